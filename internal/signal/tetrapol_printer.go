package signal

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// polPrinter writes TETRAPOL frames. docs/tetrapol-air.md describes its lines.
// It leaves errors to flush: a bufio.Writer keeps its first.
type polPrinter struct {
	*printer
	bits   bits.String
	told   bool // the coding has been named, to people
	coding polframe.Coding
}

// polPlace is where in its file a frame starts.
type polPlace struct {
	member string // of the JSON line: the unit of index
	index  float64
	at     time.Duration
	taken  float64 // the Hz of frequency error that the tuning took out
}

func (p *polPrinter) frame(f polmonitor.Placed, r *polmonitor.Reading, where polPlace) {
	if p.json == nil {
		p.frameText(f, r, where)
		return
	}
	line := p.begin(r.Channel.String(), f.OK)
	if f.Numbered {
		line = strconv.AppendUint(member(line, "frame"), uint64(f.Number), 10)
	}
	if where.member != "" {
		line = strconv.AppendFloat(member(line, where.member), where.index, 'f', -1, 64)
	}
	if where.member == "sample" {
		line = strconv.AppendInt(member(line, "freq_error_hz"), int64(math.Round(f.Offset+where.taken)), 10)
	}
	line = appendWord(line, "band", f.Band.String())
	line = strconv.AppendUint(member(line, "scrambling"), uint64(f.Scrambling), 10)
	line = strconv.AppendInt(member(line, "corrected"), int64(f.Errors), 10)
	if p.bits = f.AppendBits(p.bits[:0]); f.Access {
		p.bits = p.bits[:0].AppendUint(uint64(f.Word), polframe.AccessBits)
	}
	p.end(line, r, p.bits)
}

func (p *polPrinter) frameText(f polmonitor.Placed, r *polmonitor.Reading, where polPlace) {
	if !p.told || p.coding != f.Coding {
		p.told, p.coding = true, f.Coding
		fmt.Fprintf(p.out, "# %v\n", f.Coding)
	}
	text := p.out.AvailableBuffer()
	if where.member != "" {
		text = append(appendSeconds(text, where.at), "  ---  "...)
		if n := byte(f.Number); f.Numbered {
			copy(text[len(text)-5:], []byte{'0' + n/100, '0' + n/10%10, '0' + n%10})
		}
	}
	p.endText(text, r.Channel.String(), r)
}

// block prints what pdu was given, which is less or more than a frame on air.
func (p *polPrinter) block(channel string, r *polmonitor.Reading, data bits.String) {
	if p.json == nil {
		p.endText(p.out.AvailableBuffer(), channel, r)
	} else {
		p.end(p.begin(channel, r.Content != polmonitor.Damaged), r, data)
	}
}

func (p *polPrinter) endText(text []byte, channel string, r *polmonitor.Reading) {
	text = append(append(text, channel...), blanks[:6-len(channel)]...)
	_, _ = p.out.Write(append(r.AppendText(text), '\n'))
}

func (p *polPrinter) begin(channel string, ok bool) []byte {
	line := append(append(p.out.AvailableBuffer(), `{"channel":"`...), channel...)
	return strconv.AppendBool(append(line, `","ok":`...), ok)
}

func (p *polPrinter) end(line []byte, r *polmonitor.Reading, data bits.String) {
	if r.Content == polmonitor.Voice {
		line = append(member(line, "voice"), "true"...)
	}
	line = r.AppendJSON(append(line, ','))
	if r.Repaired {
		line = append(member(line, "repaired"), "true"...)
	}
	if len(r.TPDU.TSDU) > 0 {
		line = append(hex.AppendEncode(append(member(line, "tsdu"), '"'), r.TPDU.TSDU), '"')
	}
	if r.Err != nil {
		errors, _ := json.Marshal([]string{r.Err.Error()})
		line = append(member(line, "errors"), errors...)
	}
	line, _ = data.AppendText(append(member(line, "bits"), '"'))
	_, _ = p.out.Write(append(line, "\"}\n"...))
}

func member(line []byte, name string) []byte {
	return append(append(append(line, `,"`...), name...), `":`...)
}

func appendWord(line []byte, name, word string) []byte {
	return append(append(append(member(line, name), '"'), word...), '"')
}
