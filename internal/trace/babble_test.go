package trace_test

import (
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/babble/tetrapeer"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// follow reads a block and writes it down in every way.
func follow(t *testing.T, m *monitor.Monitor, at tdma.Time, b mac.Block) {
	t.Helper()
	reading := m.Read(at.TN(), b)
	for _, message := range reading.Messages {
		if text := message.Name() + strings.Join(message.Details(), ""); strings.ContainsAny(text, "\r\n\x1b") {
			t.Fatalf("%v prints as %q", b.Bits, text)
		}
	}
	for _, p := range trace.Packets(at, reading) {
		if len(p.Data) == 0 || len(p.Data) > 1500 {
			t.Fatalf("%v gives a packet of %d octets", b.Bits, len(p.Data))
		}
	}
}

func TestAnyBlocksCanBeFollowed(t *testing.T) {
	peer, tables := tetrapeer.New(1), babble.Tables{}
	monitors := [...]monitor.Monitor{{Direction: monitor.Downlink}, {Direction: monitor.Uplink}}
	for at := range tdma.Time(3000) {
		ssi := ident.SSI(peer.IntN(1000))
		follow(t, &monitors[0], at, peer.Downlink(babble.Pick(peer.Source, lmac.SCHF, lmac.SCHHD, lmac.STCH), ssi))
		for _, b := range peer.Uplink(ssi) {
			follow(t, &monitors[1], at, b)
		}
	}
	tables.Measure(&monitors)
	tables.AtMost(t, 2*64*256, 1<<20)
}

func FuzzBlocks(f *testing.F) {
	peer := tetrapeer.New(2)
	babble.Add(f, false, append([]byte{0}, peer.Downlink(lmac.SCHF, 1).Bits.Pack()...))
	babble.Add(f, true, append([]byte{0}, peer.Uplink(1)[0].Bits.Pack()...))
	channels := []lmac.Channel{lmac.SCHF, lmac.SCHHU, lmac.STCH, lmac.SCHHD, lmac.BNCH, lmac.BSCH, lmac.AACH, lmac.TCHS}
	f.Fuzz(func(t *testing.T, uplink bool, octets []byte) {
		var m monitor.Monitor
		if uplink {
			m.Direction = monitor.Uplink
		}
		for len(octets) > 0 {
			b := mac.Block{Channel: channels[int(octets[0])%len(channels)], Half: mac.Half(octets[0] / 8 % 3)}
			n := min(1+(b.Channel.Bits()+7)/8, len(octets))
			b.Bits = append(bits.Unpack(octets[1:n]), make(bits.String, b.Channel.Bits())...)[:b.Channel.Bits()]
			follow(t, &m, 0, b)
			octets = octets[n:]
		}
	})
}
