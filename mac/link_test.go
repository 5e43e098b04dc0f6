package mac_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const ssi ident.SSI = 1001

var testBroadcast = mac.Broadcast{
	SyncSDU:    make(bits.String, 29),
	SysInfo:    mac.SysInfo{Access: mac.AccessRules{IMM: 15, WT: 5, Nu: 5}},
	SysInfoSDU: make(bits.String, 42),
}

var ignoreBlanks = cmp.FilterPath(func(p cmp.Path) bool { return p.Last().String() == "._" }, cmp.Ignore())

// link joins a BS and an MS block by block. The BS hears the uplink late, as it
// does behind a radio.
type link struct {
	bs       *mac.BS
	ms       *mac.MS
	now      tdma.Time
	latency  tdma.Span
	inFlight map[tdma.Time][]mac.Block
	lose     func(mac.Block) bool

	sent     []mac.Block
	up, down []string
}

func newMS(ssi ident.SSI, seed uint64) *mac.MS {
	return mac.NewMS(mac.MSConfig{SSI: ssi, MinimumMode: true, T205: 20 * tdma.Multiframe, Rand: rand.New(rand.NewPCG(seed, 0))})
}

func newLink(ssi ident.SSI, seed uint64, latency tdma.Span) *link {
	l := &link{
		bs: mac.NewBS(testBroadcast, ssi), ms: newMS(ssi, seed), now: tdma.Time(seed % 288), latency: latency,
		inFlight: map[tdma.Time][]mac.Block{}, lose: func(mac.Block) bool { return false },
	}
	l.run(6 * tdma.Frame) // to hear access code A
	return l
}

func (l *link) run(span tdma.Span) {
	for range span {
		for _, d := range l.ms.Receive(l.bs.Transmit(l.now)) {
			if !d.Broadcast {
				l.down = append(l.down, d.SDU.String())
			}
		}
		blocks := l.ms.Transmit()
		l.sent = append(l.sent, blocks...)
		l.inFlight[l.now] = slices.DeleteFunc(blocks, l.lose)
		heard := l.now.Add(-l.latency)
		for _, h := range l.bs.Receive(heard, l.inFlight[heard]) {
			if h.SDU != nil {
				l.up = append(l.up, h.SDU.String())
			}
		}
		l.now++
	}
}

func pattern(n int) bits.String {
	s, r := make(bits.String, n), rand.New(rand.NewPCG(uint64(n), 1))
	for i := range s {
		s[i] = byte(r.IntN(2))
	}
	return s
}

func TestEverySDULengthArrives(t *testing.T) {
	for n := 1; n <= mac.MaxSDU; n += 1 + n/600*6 {
		l := newLink(ssi, uint64(n), 5)
		want := []string{pattern(n).String()}
		l.ms.Send(&mac.Request{SDU: pattern(n)})
		l.bs.Send(&mac.Request{SDU: pattern(n), Route: mac.Route{To: mac.To(ssi)}})
		l.run(2 * tdma.Multiframe)
		if !slices.Equal(l.up, want) || !slices.Equal(l.down, want) {
			t.Fatalf("%d bits: %d SDUs came up and %d down, or they differ", n, len(l.up), len(l.down))
		}
	}
}

func TestQueuesKeepTheirOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := newLink(ssi, rapid.Uint64().Draw(t, "seed"), tdma.Span(rapid.IntRange(0, 11).Draw(t, "latency")))
		lengths := rapid.SliceOfN(rapid.IntRange(1, 700), 1, 6)
		var up, down []string
		for _, n := range lengths.Draw(t, "up") {
			l.ms.Send(&mac.Request{SDU: pattern(n)})
			up = append(up, pattern(n).String())
		}
		for _, n := range lengths.Draw(t, "down") {
			l.bs.Send(&mac.Request{SDU: pattern(n), Route: mac.Route{To: mac.To(ssi)}})
			down = append(down, pattern(n).String())
		}
		l.run(8 * tdma.Multiframe)
		if !slices.Equal(l.up, up) || !slices.Equal(l.down, down) {
			t.Fatalf("up: %d of %d; down: %d of %d", len(l.up), len(up), len(l.down), len(down))
		}
	})
}

func TestLostFragmentDeliversNothing(t *testing.T) {
	l := newLink(ssi, 1, 5)
	slots := 0
	l.lose = func(b mac.Block) bool {
		if b.Channel == lmac.SCHF {
			slots++
		}
		return slots == 2
	}
	l.ms.Send(&mac.Request{SDU: pattern(1000)})
	l.run(2 * tdma.Multiframe)
	if slots != 4 || len(l.up) != 0 {
		t.Errorf("%d slots sent and %d SDUs delivered, want 4 and none", slots, len(l.up))
	}
}

func TestCellServesOnlyItsHandsets(t *testing.T) {
	l := newLink(ssi, 1, 5)
	l.bs = mac.NewBS(testBroadcast, ssi+1)
	r := &mac.Request{SDU: pattern(20)}
	l.ms.Send(r)
	l.run(3 * tdma.Multiframe)
	if r.Outcome != mac.RandomAccessFailed || len(l.sent) != 5 || len(l.up) != 0 {
		t.Errorf("outcome %d after %d tries and %d deliveries, want a failure after 5 and none", r.Outcome, len(l.sent), len(l.up))
	}
}

func TestBSKnowsAHandsetByItsLabel(t *testing.T) {
	bs := mac.NewBS(testBroadcast, ssi)
	bs.Send(&mac.Request{Route: mac.Route{To: mac.Address{Type: mac.BySSIAndLabel, SSI: ssi, Label: 77}}})
	bs.Transmit(0)
	for label, want := range map[mac.EventLabel]ident.SSI{77: ssi, 78: 0} {
		b, err := mac.Pack(lmac.SCHHU, mac.PDU{Header: mac.Access{Source: mac.Source{Type: mac.FromLabel, Label: label}}, SDU: pattern(9)})
		if err != nil {
			t.Fatal(err)
		}
		if h := bs.Receive(4, []mac.Block{b})[0]; h.From != want || (h.SDU != nil) != (want != 0) {
			t.Errorf("label %d: heard %+v, want it from %d", label, h, want)
		}
	}
}

func TestMinimumModeKeepsToFrame18(t *testing.T) {
	l := newLink(ssi, 1, 5)
	l.bs.Assign(mac.MCCH, mac.Use{Marker: 9, Downlink: true, Uplink: true})
	l.run(tdma.Frame)
	up, down := &mac.Request{SDU: pattern(600)}, &mac.Request{SDU: pattern(100), Route: mac.Route{To: mac.To(ssi)}}
	l.ms.Send(up)
	l.bs.Send(down)
	l.run(10 * tdma.Multiframe)
	if len(l.up) != 1 || len(l.down) != 1 || up.At.FN() != 18 || down.At.FN() != 18 {
		t.Errorf("%d SDUs came up (%v) and %d down (%v), want one each in frame 18", len(l.up), up.At, len(l.down), down.At)
	}
}

func TestSignallingOnATrafficChannel(t *testing.T) {
	for _, n := range []int{20, 70, 150} { // one half slot, then two
		l := newLink(ssi, 0, 5)
		l.bs.Assign(3, mac.Use{Marker: 9, Downlink: true, Uplink: true})
		l.bs.Send(&mac.Request{Route: mac.Route{
			To:         mac.Address{Type: mac.BySSIAndMarker, SSI: ssi, Marker: 9},
			Allocation: &mac.Allocation{Timeslots: mac.Only(3), Directions: mac.BothDirections, Monitoring: 3},
		}})
		l.run(2 * tdma.Frame)
		l.ms.Talking = true
		l.ms.Send(&mac.Request{SDU: pattern(n)})
		l.bs.Send(&mac.Request{SDU: pattern(n), Route: mac.Route{To: mac.To(ssi), Channel: 3, Steal: true}})
		l.run(3 * tdma.Frame)
		want := []string{pattern(n).String()}
		if !slices.Equal(l.up, want) || !slices.Equal(l.down, want) || l.sent[0].Channel != lmac.STCH || l.sent[2].Channel != lmac.TCHS {
			t.Errorf("%d bits: up %v, down %v, sent %v then %v", n, l.up, l.down, l.sent[0].Channel, l.sent[2].Channel)
		}

		l.bs.Assign(3, mac.Use{})
		l.run(5 * tdma.Frame)
		if !l.ms.Listens(tdma.At(2, 1, mac.MCCH)) {
			t.Error("the handset stays on a channel that has been taken away")
		}
	}
}

func FuzzMachines(f *testing.F) {
	babble.Add(f, []byte{0x20, 0x31, 0x00, 0x03, 0xE9, 0x60, 0xFF}, uint8(0))
	babble.Add(f, []byte{0x00, 0x00, 0x3E, 0x9F, 0xF0}, uint8(1))
	channels := []lmac.Channel{lmac.SCHF, lmac.SCHHU, lmac.STCH, lmac.SCHHD, lmac.BSCH}
	f.Fuzz(func(t *testing.T, octets []byte, channel uint8) {
		b := mac.Block{Channel: channels[int(channel)%len(channels)], Half: mac.Half(channel / 8 % 3)}
		b.Bits = append(bits.Unpack(octets), make(bits.String, 268)...)[:b.Channel.Bits()]
		l := newLink(ssi, 0, 0)
		l.ms.Send(&mac.Request{SDU: pattern(400)})
		l.run(tdma.Frame)
		l.bs.Receive(l.now, []mac.Block{b})
		l.ms.Receive(mac.Slot{Time: l.now, Blocks: []mac.Block{b}})
		l.run(14 * tdma.Multiframe)

		// Whatever the block did to them, both ends must recover.
		l.down = nil
		l.bs.Send(&mac.Request{SDU: pattern(30), Route: mac.Route{To: mac.To(ssi)}})
		l.run(tdma.Multiframe)
		if len(l.down) != 1 {
			t.Errorf("%d SDUs arrived afterwards, want 1", len(l.down))
		}
	})
}
