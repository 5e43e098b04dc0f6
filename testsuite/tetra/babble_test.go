package tetra

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/babble/tetrapeer"
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var rounds = flag.Int("rounds", 0, "how often each purpose meets a babbling handset; 0 is once for every third")

// babbleOnAir adds a transmitter that sends arbitrary bursts under the handset's address.
func babbleOnAir(t *tester, s tetrapeer.Peer) {
	network, slot := t.cell.Network(), t.bench.onSlot
	device, mux, transmitter := t.bench.site.OpenHandset(), mac.NewMux(network.Cell), modem.NewUplinkTransmitter()
	err, odds := device.Tune(network.Frequencies().TX, network.Frequencies().RX), babble.Pick(s.Source, 2, 8, 30)
	t.bench.onSlot = func(uplink []cell.Uplink) {
		slot(uplink)
		if device.Skip(t.cell.ReadTo()); err == nil && s.OneIn(odds) {
			blocks, subslot := s.Uplink(t.issi), 0
			if len(blocks) == 1 {
				subslot = int(blocks[0].Half)
			}
			start := t.cell.ReadTo() - modem.UplinkMargin + modem.SlotSamples
			samples, first := transmitter.Modulate(mux.Uplink(nil, blocks), subslot, float64(start), 0)
			err = device.Write(samples, radio.Index(first))
		}
		if err != nil {
			panic(err)
		}
	}
}

// garble changes some of the handset's own PDUs, which reaches deeper into a purpose.
func garble(t *tester, s tetrapeer.Peer) {
	slot, odds := t.bench.onSlot, babble.Pick(s.Source, 1, 2, 5)
	t.bench.onSlot = func(uplink []cell.Uplink) {
		for i, u := range uplink {
			if u.LLC == nil || !s.OneIn(odds) {
				continue
			}
			if payload, _ := llc.PayloadOf(u.LLC); u.L3 != nil && !s.OneIn(5) {
				uplink[i].L3, _ = nwk.DecodeUplink(s.Layer3Like(payload.SDU, nwk.DecodeUplink))
			} else {
				uplink[i].Message = monitor.Dissect(monitor.Uplink, u.MAC, s.Mutate(u.SDU))
			}
		}
		slot(uplink)
	}
}

func TestNoHandsetCausesAnError(t *testing.T) {
	c := DefaultConfig()
	c.PIXIT.GuardTime = 20 * time.Second
	forEachPurpose(t, func(t *testing.T, p purpose, first uint64) {
		if *rounds == 0 && first%3 != 0 {
			return
		}
		for round := range uint64(max(*rounds, 1)) {
			s, spoilt := tetrapeer.New(first+round), p
			spoil, phase := garble, babble.Pick(s.Source, &spoilt.Initial, &spoilt.Body, &spoilt.Body, &spoilt.Body)
			if s.OneIn(4) {
				spoil = babbleOnAir
			}
			steps := *phase
			*phase = func(t *tester) {
				spoil(t, s)
				steps(t)
			}
			if got := runOn(t, c, spoilt, first+round, ""); got.Verdict == tp.Error {
				t.Errorf("round %d, in the %s: %s", round, got.Phase, got.Reason)
			}
		}
	})
}

// The answers that the tester gives by itself repeat parts of the request.
func TestAnyDemandCanBeAccepted(t *testing.T) {
	s := tetrapeer.New(1)
	many := slices.Repeat([]mm.GroupUplink{{AddressType: mm.ByGTSI}}, 37) // the most that an element holds
	demands := []mm.ULocationUpdateDemand{{GroupDemand: &mm.GroupDemand{Groups: many}}}
	sdu := encoded(nwk.Encode(mm.ULocationUpdateDemand{EnergySaving: new(mm.StayAlive), GroupDemand: &mm.GroupDemand{Groups: many[:2]}}))
	for range 1000 {
		pdu, _ := nwk.DecodeUplink(s.Layer3Like(sdu, nwk.DecodeUplink))
		if d, ok := pdu.(mm.ULocationUpdateDemand); ok {
			demands = append(demands, d)
		}
	}
	for _, d := range demands {
		encoded(nwk.Encode(d))
		if _, err := nwk.Encode(acceptOf(d)); err != nil {
			t.Fatalf("%s: %v", codec.Format(d), err)
		}
	}
}
