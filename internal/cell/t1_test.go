package cell

import (
	"errors"
	"testing"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// A handset that is not in test mode reads the PRBS of types 2 and 3 as signalling.
func TestT1NeverAddressesTheHandset(t *testing.T) {
	network, err := NewNetwork(ident.Cell{Colour: 1}, 1, StandInFrequency)
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range []t1.Type{t1.SCHF, t1.BSCHAndSCHHD} {
		signal, err := t1.NewSignal(network.Cell, t1.Info{Type: kind})
		if err != nil {
			t.Fatal(err)
		}
		var named ident.SSI
		for at := tdma.At(2, 1, 1); named == 0; at = at.Add(tdma.Frame) {
			blocks := signal.Slot(at).Blocks
			if pdus, _ := mac.ParseDownlink(blocks[len(blocks)-1]); len(pdus) > 0 {
				header, _ := pdus[0].Header.(mac.Resource)
				named = header.SSI
			}
		}
		for ssi, want := range map[ident.SSI]error{1001: nil, named: ErrRefused} {
			c, err := New(Config{Network: network, Served: []ident.SSI{ssi}, Lead: 1}, virtual.New(virtual.Config{Rate: modem.Rate}).Open(virtual.Port{}))
			for err == nil && t1.Number(c.Next()) < 520 { // the whole sequence
				err = c.StepT1(signal, func(tdma.Time, *burst.Received) {})
			}
			if !errors.Is(err, want) {
				t.Errorf("type %d, serving %d: got %v, want %v", kind, ssi, err, want)
			}
		}
	}
}
