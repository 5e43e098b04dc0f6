package pollink

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/ranges"
)

// Parameters are the choices of the link and transport layers that pmrbench had
// to make itself. The codes are those seen on the downlink, taken for the uplink too.
type Parameters struct {
	MaxBlocks int `toml:"max_blocks" range:"2,8" help:"The longest HDLC frame that is sent, in blocks of 8 octets. A longer TSDU is segmented."`
	QoS       int `toml:"qos" range:"0,7" help:"The quality of service in CR, CC and FCR."`
	TTITSAP   int `toml:"tti_tsap" range:"0,15" help:"The TSAP of D_TTI_ASSIGNMENT, which is sent to the RTI in a DU."`
	CR        int `toml:"cr" range:"0,24" help:"The code of a connect request, with a quality of service of 0."`
	CC        int `toml:"cc" range:"0,24" help:"The code of a connect confirm, likewise."`
	FCR       int `toml:"fcr" range:"0,24" help:"The code of a fast connect request, likewise."`
	DR        int `toml:"dr" range:"0,31" help:"The code of a disconnect request."`
	FDR       int `toml:"fdr" range:"0,31" help:"The code of a fast disconnect request."`
	DC        int `toml:"dc" range:"0,31" help:"The code of a disconnect confirm."`
	DT        int `toml:"dt" range:"0,31" help:"The code of a data TPDU."`
	DTE       int `toml:"dte" range:"0,31" help:"The code of the other data TPDU."`
}

// DefaultParameters are the built-in choices.
func DefaultParameters() Parameters {
	return Parameters{MaxBlocks: 8, TTITSAP: int(TransportManagement), CR: 0, CC: 8, FCR: 16, DR: 24, FDR: 25, DC: 26, DT: 27, DTE: 28}
}

// Validate reports the values that cannot work.
func (p Parameters) Validate() error {
	if err := ranges.Check(p); err != nil {
		return err
	}
	for a := CR; a <= DTE; a++ {
		for b := a + 1; b <= DTE; b++ {
			if p.code(a) < p.code(b)+b.codes() && p.code(b) < p.code(a)+a.codes() {
				return fmt.Errorf("the codes of %v and %v overlap: CR, CC and FCR take eight each", a, b)
			}
		}
	}
	return nil
}

func (p *Parameters) code(k Kind) int {
	return [...]int{CR: p.CR, CC: p.CC, FCR: p.FCR, DR: p.DR, FDR: p.FDR, DC: p.DC, DT: p.DT, DTE: p.DTE}[k]
}

func (p *Parameters) kind(code int) (Kind, bool) {
	for k := CR; k <= DTE; k++ {
		if first := p.code(k); code >= first && code < first+k.codes() {
			return k, true
		}
	}
	return 0, false
}
