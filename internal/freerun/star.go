package freerun

import (
	"math"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// The levels of the virtual air in dBm, as in a run.
const (
	level     = -70.0
	fullScale = -30.0
)

// star is a cell's radio on the virtual air. Each handset has an air of its own to
// the cell, whose uplinks are summed here, so they collide as they should. On one
// common air, the paths between handsets would grow with the square of their number.
type star struct {
	*virtual.Radio // alone on its air: it gives the noise
	rays           []ray
	heard          []complex64
}

type ray struct {
	*virtual.Radio
	far *keyed
}

// keyed is a handset's radio, and the end of what it has sent.
type keyed struct {
	radio.Device
	sentTo radio.Index
}

func (k *keyed) Write(samples []complex64, at radio.Index) error {
	k.sentTo = at + radio.Index(len(samples))
	return k.Device.Write(samples, at)
}

// newStars gives a radio for each of the network's carriers, and one for each handset.
func (n Network) newStars(air tp.Air, seed uint64) (cell, handsets []radio.Device) {
	port := virtual.Port{Name: "cell", Level: level, FullScale: fullScale, Noise: level - air.SNR - 10*math.Log10(n.symbolRate)}
	newAir := func() *virtual.Air {
		seed++
		return virtual.New(virtual.Config{Rate: n.Rate, Seed: seed})
	}
	stars := make([]star, len(n.carriers))
	for i := range stars {
		stars[i].Radio = newAir().Open(port)
		cell = append(cell, &stars[i])
	}
	near, far := port, port
	near.Noise, far.Name, far.Delay, far.FrequencyError = math.Inf(-1), "handset", air.Delay, air.FrequencyError
	for range n.handsets {
		own := newAir()
		handset := &keyed{Device: own.Open(far)}
		for i := range stars {
			stars[i].rays = append(stars[i].rays, ray{own.Open(near), handset})
		}
		handsets = append(handsets, handset)
	}
	return cell, handsets
}

func (s *star) Tune(rx, tx radio.Hz) error {
	for _, r := range s.rays {
		if err := r.Tune(rx, tx); err != nil {
			return err
		}
	}
	return nil
}

func (s *star) Read(buf []complex64) (at radio.Index, n int, err error) {
	const echoTime = 256 // samples: more than the longest path and its filter
	if at, n, err = s.Radio.Read(buf); len(s.heard) < n {
		s.heard = make([]complex64, n)
	}
	for _, r := range s.rays {
		if err != nil || r.far.sentTo+echoTime < at {
			r.Skip(at + radio.Index(n))
		} else if _, _, err = r.Read(s.heard[:n]); err == nil {
			vec.Add(buf[:n], s.heard[:n], 1)
		}
	}
	return at, n, err
}

func (s *star) Write(samples []complex64, at radio.Index) error {
	for _, r := range s.rays {
		if err := r.Write(samples, at); err != nil {
			return err
		}
	}
	return nil
}
