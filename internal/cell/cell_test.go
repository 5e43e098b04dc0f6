package cell

import (
	"math"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

var testCell = ident.Cell{MNI: ident.MNI{MCC: 901, MNC: 4321}, Colour: 23}

// onAir is a cell and a second radio that is tuned as a handset would be.
func onAir(t testing.TB) (*Cell, *virtual.Radio) {
	t.Helper()
	network, err := NewNetwork(testCell, 1, StandInFrequency)
	if err != nil {
		t.Fatal(err)
	}
	air := virtual.New(virtual.Config{Rate: modem.Rate, Seed: 1})
	port := virtual.Port{Noise: -30 - 10*math.Log10(18_000)}
	c, err := New(Config{Network: network, Epoch: tdma.At(7, 1, 1), Lead: 2}, air.Open(port))
	if err != nil {
		t.Fatal(err)
	}
	other := air.Open(port)
	uplink, _ := network.Carrier.Uplink()
	if err := other.Tune(StandInFrequency, radio.Hz(uplink)); err != nil {
		t.Fatal(err)
	}
	return c, other
}

// busiestSlot returns a step of the scheduler with the most that it can have to
// do: an uplink burst to demodulate, and an idle slot to code and modulate.
func busiestSlot(t testing.TB) (step func(), bursts *int) {
	c, other := onAir(t)
	block := mac.Block{Channel: lmac.SCHF, Bits: make([]byte, lmac.SCHF.Bits())}
	samples, first := modem.NewUplinkTransmitter().Modulate(mac.NewMux(testCell).Uplink(nil, []mac.Block{block}), 0, 0, 0)
	next, bursts := radio.Slot(1), new(int)
	step = func() {
		other.Skip(c.ReadTo())
		if err := other.Write(samples, c.scheduler.Start(next)+radio.Index(first)); err != nil {
			t.Fatal(err)
		}
		next++
		if err := c.scheduler.Step(); err != nil {
			t.Fatal(err)
		}
		if _, rx, _ := c.scheduler.Received(); rx[0].Kind == burst.Uplink {
			*bursts++
		}
		c.scheduler.Release()
	}
	for range 4 * tdma.Multiframe { // every kind of slot once
		step()
	}
	return step, bursts
}

func BenchmarkSchedulerSlot(b *testing.B) {
	step, _ := busiestSlot(b)
	b.ReportAllocs()
	for b.Loop() {
		step()
	}
}

func TestSchedulerPathAllocatesNothing(t *testing.T) {
	step, bursts := busiestSlot(t)
	allocations := testing.AllocsPerRun(5, func() {
		for range 4 * tdma.Multiframe {
			step()
		}
	})
	if allocations != 0 || *bursts < 2000 {
		t.Errorf("%v allocations in four multiframes, with %d bursts received in all", allocations, *bursts)
	}
}

func TestLateSlotsAreValidAndSpoilTheVerdict(t *testing.T) {
	c, other := onAir(t)
	receiver, mux := modem.NewDownlinkReceiver(), mac.NewMux(testCell)
	samples := make([]complex64, modem.SlotSamples)
	for range tdma.Multiframe {
		if err := c.scheduler.Step(); err != nil { // with nothing from the upper layers
			t.Fatal(err)
		}
		c.scheduler.Release()
		_, n, _ := other.Read(samples)
		receiver.Write(samples[:n])
	}
	read := 0
	for r := new(burst.Received); receiver.Next(r); read++ {
		at := tdma.At(7, 1, 1).Add(tdma.Span(r.SN1 / modem.SlotSamples))
		slot := mux.ReadDownlink(r, at)
		id, said, isSync := mac.Identify(slot.Blocks[0])
		if slot.AACH.Bad || slot.Blocks[0].Bad || isSync && (id != testCell || said != at) {
			t.Errorf("%v: not a valid slot of this cell", at)
		}
	}
	if _, err := c.Step(); read < 60 || err == nil || !strings.Contains(err.Error(), "late") {
		t.Errorf("%d slots read, and then %v; want a multiframe and an error about late slots", read, err)
	}
}
