package rig

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	// clearance keeps the radio's DC spike, and each carrier's IQ image, out of a
	// channel filter.
	clearance radio.Hz = 25_000
	// widest is how far from the centre a HackRF's baseband filter lets a carrier lie.
	widest radio.Hz = 800_000
)

// centres says where to tune a radio of this rate for these carriers.
func centres(rate radio.Hz, carriers []radio.Carrier) (radio.Carrier, error) {
	if len(carriers) == 0 {
		return radio.Carrier{}, errors.New("no carrier is asked for")
	}
	rx, tx := frequencies(carriers)
	if slices.Min(rx) <= 0 || slices.Min(tx) <= 0 {
		return radio.Carrier{}, errors.New("a rig has no default frequency, and none is set")
	}
	var c radio.Carrier
	var err error
	if c.RX, err = centre(rate, rx); err == nil {
		c.TX, err = centre(rate, tx)
	}
	return c, err
}

func frequencies(carriers []radio.Carrier) (rx, tx []radio.Hz) {
	for _, c := range carriers {
		rx, tx = append(rx, c.RX), append(tx, c.TX)
	}
	return rx, tx
}

// centre prefers to lie well below all the carriers, and else moves up among them.
func centre(rate radio.Hz, carriers []radio.Hz) (radio.Hz, error) {
	low, high := slices.Min(carriers), slices.Max(carriers)
	reach := min(rate*2/5, widest) - clearance/2
	for c := max(low-max(rate/32, 2*clearance), high-reach); c <= low+reach && c <= high; c += clearance / 4 {
		if !slices.ContainsFunc(carriers, func(f radio.Hz) bool { return disturbs(2*c-f, carriers) || disturbs(c, carriers) }) {
			return c, nil
		}
	}
	return 0, fmt.Errorf("carriers from %d to %d Hz do not fit off centre in the ±%d Hz that the radio has at %d S/s: see rig.rate",
		low, high, reach, rate)
}

func disturbs(spur radio.Hz, carriers []radio.Hz) bool {
	return slices.ContainsFunc(carriers, func(f radio.Hz) bool { return max(f-spur, spur-f) < clearance })
}
