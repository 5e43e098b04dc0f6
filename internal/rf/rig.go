package rf

import (
	"fmt"
	"slices"
)

// Rig is what is known of the receiver. The zero value knows nothing, as of a recording.
type Rig struct {
	Simulated bool // the virtual air, which has no faults of its own
	Bits      int  // of the converter; 0 if not known
	// Reference is set if the radio is locked to a frequency standard.
	Reference bool
	// LoopDelay is set if the delay from the transmitter to the receiver has been measured.
	LoopDelay   bool
	Calibration Calibration
}

// Shortcoming is a demand of the standard that a measurement is not known to meet.
type Shortcoming struct {
	Demand  string     `json:"demand"`
	Reason  string     `json:"reason"`
	Affects []Quantity `json:"affects"` // the figures that it makes indicative
}

var (
	accuracy = []Quantity{EVMRMS, EVMPeak, Carrier, PhaseRMS, PhasePeak}
	emission = []Quantity{Idle, Adjacent25, Adjacent50, Adjacent75, AdjacentRamp}
	averaged = slices.Concat([]Quantity{Power, RampUp, RampDown}, emission)
)

// Shortcomings lists the demands on a test receiver (EN 300 394-1 annex B) that
// the rig is not known to meet.
func (r Rig) Shortcomings() (list []Shortcoming) {
	add := func(short bool, demand, reason string, affects ...Quantity) {
		if short && !r.Simulated {
			list = append(list, Shortcoming{demand, reason, affects})
		}
	}
	converter := fmt.Sprintf("the converter has %d bits", r.Bits)
	if r.Bits == 0 {
		converter = "the receiver is not known"
	}
	add(!r.Reference, "frequency within 0.02 ppm", "the receiver is not known to have an external reference", Frequency)
	add(!r.LoopDelay && r.Calibration.Delay == 0, "timing within 1/16 symbol", "the delay of the path is not calibrated", Timing)
	add(!r.Calibration.HasPower(), "power within 0.75 dB", "the level of the path is not calibrated", Power)
	add(r.Bits < 12, "own vector error under 1 %", converter, accuracy...)
	add(r.Bits < 14, "own floor of -80 dBc, idle and in the adjacent channels", converter, emission...)
	return list
}

// shortcomings adds what the readings themselves show, and keeps what bears on a
// figure that has a reading.
func (s *Summary) shortcomings(rig Rig, figures []Figure) []Shortcoming {
	const standardBursts = 200
	list := rig.Shortcomings()
	if noise := decibels(s.noise.mean()); s.noise.count > 0 && noise > -80 {
		c := Shortcoming{"noise under -80 dBc", fmt.Sprintf("it is %.0f dBc between bursts", noise), emission}
		if noise > -40 {
			c.Demand, c.Affects = "noise under -40 dBc for vector error, and -80 dBc for the rest", slices.Concat(accuracy, emission)
		}
		list = append(list, c)
	}
	switch {
	case s.air.GMSK():
		list = append(list, Shortcoming{"TETRAPOL's own limits", "these are pmrbench's", []Quantity{Timing, Frequency, PhaseRMS, PhasePeak, Deviation}})
	case s.Bursts() < standardBursts:
		list = append(list, Shortcoming{"a mean over 200 bursts", fmt.Sprintf("there are %d", s.Bursts()), averaged})
	}
	if s.air == Direct {
		list = append(list, Shortcoming{"direct mode's own mask and timing", "these are the trunked mode's", []Quantity{Timing, RampUp, RampDown, Idle}})
	}
	return slices.DeleteFunc(list, func(c Shortcoming) bool {
		return !slices.ContainsFunc(figures, func(f Figure) bool { return f.Bursts > 0 && slices.Contains(c.Affects, f.Quantity) })
	})
}
