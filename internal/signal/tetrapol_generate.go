package signal

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// polCell reads --cell as COUNTRY/NETWORK/SCRAMBLING, with /vhf for that variant.
// Of an MCC and an MNC, only the low bits fit.
func (o Options) polCell() (info tsdu.DSystemInfo, coding polframe.Coding, err error) {
	text := strings.ToLower(cmp.Or(o.Cell, "1/1/1"))
	if rest, vhf := strings.CutSuffix(text, "/vhf"); vhf {
		text, coding.Band = rest, polframe.VHF
	}
	parts, n := strings.Split(strings.TrimSuffix(text, "/uhf"), "/"), [3]uint64{}
	for i, width := range [len(n)]int{10, 14, 7} {
		if len(parts) == len(n) {
			n[i], err = strconv.ParseUint(parts[i], 10, width)
		}
		if len(parts) != len(n) || err != nil {
			return info, coding, fmt.Errorf("--cell %q is not COUNTRY/NETWORK/SCRAMBLING with a scrambling from 0 to 127, such as 2/1/67 or 2/1/67/vhf", o.Cell)
		}
	}
	coding.Scrambling = polframe.Scrambling(n[2])
	const version = 6
	return tsdu.DSystemInfo{Atta: true, CountryCode: uint8(n[0]), Network: uint8(n[1] & 15), Version: version, UChScrambling: uint8(n[2])}, coding, nil
}

func (g Generation) tetrapol(stdout io.Writer) error {
	info, coding, err := g.polCell()
	if err != nil {
		return err
	}
	systemInfo, err := g.profile().Codec.Encode(info)
	if err != nil {
		return err
	}
	next := polIdle(systemInfo, coding)
	if g.isBits(g.Out) {
		sliced := make(bits.String, polframe.Length)
		var last uint8
		return g.writeBits(stdout, gmskWaveform, func() bits.String {
			f := next()
			sliced, last = f.Sliced(sliced[:0], last), f.Bit(polframe.Length-1)
			return sliced
		})
	}
	// The modulator's delay is left out, so that frame 0 starts at sample 0.
	modulator, samples, delay := gmsk.NewModulator(false, 0), []complex64(nil), polframe.TransmitDelay
	return g.writeIQ(stdout, gmskWaveform, fmt.Sprintf("TETRAPOL cell, %v", coding), func() (frame []complex64) {
		samples = polframe.Modulate(samples[:0], &modulator, next())
		frame, delay = samples[delay:], 0
		return frame
	})
}

// polIdle gives the frames of a control channel with no terminals, from frame 0 on.
func polIdle(info polmac.SystemInfo, coding polframe.Coding) func() polframe.Bits {
	multiplexer, count := polmac.NewMultiplexer(), int64(-1)
	return func() polframe.Bits {
		count++
		_, f := multiplexer.Frame(polmac.Number(0).Add(count), func() ([]byte, polmac.Mux) {
			info.Stamp(count)
			return pollink.AppendBCH(nil, info), info.Mux()
		})
		return coding.Encode(&f)
	}
}
