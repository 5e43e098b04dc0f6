// Package rf measures a transmitter burst by burst, in a recording or live, and
// judges the figures against limits.
package rf

import (
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Air is an air interface and a direction.
type Air string

// The air interfaces, as --air spells them.
const (
	TETRADownlink    Air = "tetra-dl"
	TETRAUplink      Air = "tetra-ul"
	Direct           Air = "dmo"
	TETRAPOLDownlink Air = "tetrapol-dl"
	TETRAPOLUplink   Air = "tetrapol-ul"
)

// GMSK reports whether the air interface is one of TETRAPOL's.
func (a Air) GMSK() bool { return a == TETRAPOLDownlink || a == TETRAPOLUplink }

// ramped reports whether TETRA's power mask applies.
func (a Air) ramped() bool { return a == TETRAUplink || a == Direct }

// rate is that of the modem, at which bursts are found and measured.
func (a Air) rate() float64 {
	if a.GMSK() {
		return gmsk.Rate
	}
	return modem.Rate
}

// symbolSamples is the length of a symbol at that rate.
func (a Air) symbolSamples() float64 {
	if a.GMSK() {
		return gmsk.BitSamples
	}
	return symbolSamples
}

// nominalSN1 is how many symbols into its slot a burst's first data symbol is due
// (EN 300 392-2, 9.4.3.4).
func (a Air) nominalSN1() float64 {
	switch {
	case a.GMSK():
		return 0.5
	case a.ramped():
		return 18
	}
	return 1
}

// newFinder is nil for an unknown air interface.
func (a Air) newFinder() finder {
	switch a {
	case TETRADownlink:
		return &tetraFinder{receiver: modem.NewDownlinkReceiver()}
	case TETRAUplink:
		return &tetraFinder{receiver: modem.NewUplinkScanner()}
	case Direct:
		return &tetraFinder{receiver: modem.NewDirectReceiver()}
	case TETRAPOLDownlink, TETRAPOLUplink:
		return newGMSKFinder()
	}
	return nil
}

// slotSamples is the length of a slot, or of a TETRAPOL frame, at the modem's rate.
func (a Air) slotSamples() float64 {
	if a.GMSK() {
		return polframe.Samples
	}
	return modem.SlotSamples
}
