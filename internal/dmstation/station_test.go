package dmstation

import (
	"math"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// pair is stations 1 and 2 on one air. Both hear themselves.
type pair struct {
	*testing.T
	a, b  *Station
	heard map[*Station][]Message // first copies
}

func newPair(t *testing.T, lead radio.Slot, offset float64) *pair {
	air := virtual.New(virtual.Config{Rate: modem.Rate})
	open := func(ssi ident.SSI, offset float64) *Station {
		s, err := New(Config{SSI: ssi, Lead: lead, Epoch: tdma.Time(29 * ssi), Offset: offset, AnswerFrames: 2, RequestFrame: 2, Tap: func(Message, bool) {}},
			air.Open(virtual.Port{Noise: -75, FrequencyError: 1000 * float64(ssi)}))
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	p := &pair{T: t, a: open(1, offset), b: open(2, 333), heard: map[*Station][]Message{}}
	air.Leak("", 40)
	p.run(1)
	return p
}

func (p *pair) run(frames int) {
	for range 4 * frames {
		for _, s := range []*Station{p.a, p.b} {
			heard, err := s.Step()
			if err != nil {
				p.Fatal(err)
			}
			for _, m := range heard {
				if !m.Repeat {
					p.heard[s] = append(p.heard[s], m)
				}
			}
		}
	}
}

// last is the last message of a type that s has heard.
func (p *pair) last(s *Station, kind dmmac.MessageType) (found Message) {
	p.Helper()
	for _, m := range p.heard[s] {
		if m.Message.Type == kind {
			found = m
		}
	}
	if found.PDU == nil {
		p.Fatalf("no %v was heard", kind)
	}
	return found
}

const sample = time.Second / modem.Rate

func TestAnswersOnTheCallersTimingAtAnyOffset(t *testing.T) {
	// The worst are those at which a burst ends just after a slot of the scheduler.
	for _, offset := range []float64{0, 0.5, 12, 255.25, 510, 765, 980, 990, 994, 996, 998, 1000, 1002, 1010, 1019.5} {
		p := newPair(t, 5, offset)
		p.a.Call(Call{To: 2, PresenceCheck: true})
		p.run(12)
		setup, connect := p.last(p.b, dmmac.SetupPres), p.last(p.a, dmmac.Connect)
		if loop := p.b.Loop(); loop != 2*tdma.Frame || (connect.At-setup.At-loop.Duration()).Abs() > sample {
			t.Errorf("offset %v: DM-CONNECT comes %v after DM-SETUP PRES, and the loop is %d slots", offset, connect.At-setup.At, loop)
		}
		if connect.Sync.Time() != connect.Time%72 || p.a.State() != Occupying {
			t.Errorf("offset %v: DM-CONNECT is numbered %v in %v; state %v", offset, connect.Sync.Time(), connect.Time, p.a.State())
		}
	}
}

func TestDropsItsOwnBursts(t *testing.T) {
	p := newPair(t, 2, 100)
	p.a.Call(Call{To: 9, Group: true})
	p.run(20)
	if own, other := p.a.Quality, p.b.Quality; own.Bursts != 0 || len(p.heard[p.a]) != 0 || own.Echoes != other.Bursts || other.Bursts < 25 {
		t.Errorf("the sender: %+v; the listener: %+v", own, other)
	}
}

func TestAGrantedTimingChangeMovesTheNextTransaction(t *testing.T) {
	p := newPair(t, 2, 100)
	p.a.Call(Call{To: 2})
	p.run(6)
	before := p.last(p.b, dmmac.Setup)
	p.b.Request(2, dmcc.TimingRequest{Adjustment: 1000})
	p.run(12)
	p.a.Cease()
	p.run(6)
	p.a.Call(Call{To: 2})
	p.run(12)

	want := dmcc.Announcement{Announced: true, Adjustment: 1000}
	ack, ceased := p.last(p.b, dmmac.TimingAck).PDU.(dmcc.TimingAck), p.last(p.b, dmmac.TxCeased).PDU.(dmcc.TxCeased)
	if !ack.Accepted || ack.Announcement != want || ceased.Announcement != want {
		t.Errorf("got %+v and %+v", ack, ceased)
	}
	after := p.last(p.b, dmmac.Setup)
	moved := after.At - before.At - after.Sync.Time().Sub(before.Sync.Time()).Duration()
	symbols := math.Mod(moved.Seconds()*18_000+72*255, 72*255)
	if math.Abs(symbols-5000) > 0.25 {
		t.Errorf("the timing moved by %.2f symbols, want 5000", symbols)
	}
}

func TestTheRealTimePathAllocatesNothing(t *testing.T) {
	air := &airInterface{receiver: modem.NewDirectReceiver()}
	link := dmmac.NewLink(0, 0)
	if _, err := link.Send(dmmac.Transmission{}); err != nil {
		t.Fatal(err)
	}
	tx, rx, samples := &outgoing{n: 1}, &incoming{}, make([]complex64, modem.SlotSamples)
	link.Compose(tx.bits[0][:0])
	var n radio.Slot
	bursts := 0
	allocations := testing.AllocsPerRun(50, func() {
		tx.bursts[0].SlotStart, rx.n = float64(n)*modem.SlotSamples+400, 0
		air.Modulate(n, tx, samples)
		air.Demodulate(n, samples, rx)
		n, bursts = n+1, bursts+rx.n
	})
	if allocations > 0 || bursts != 50 {
		t.Errorf("%v allocations a slot, for %d bursts", allocations, bursts)
	}
}
