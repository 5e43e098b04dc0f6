// Package site gives a purpose its radios: a rig that leads to a real handset, or
// the virtual air with room for a reference handset.
package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Level is how strong a transmission of mean power 1 arrives on the virtual air, in dBm.
const Level = -70.0

const fullScale = -30.0 // dBm

// Plan is what a purpose needs of the air.
type Plan struct {
	Air        tp.Air
	Seed       uint64
	Rate       radio.Hz
	SymbolRate float64
	Carriers   []radio.Carrier // the tester's
}

// heard names the signal that the tester receives.
func (p Plan) heard() string {
	switch {
	case p.SymbolRate == gmsk.BitRate:
		return "tetrapol-ul"
	case p.Carriers[0].RX == p.Carriers[0].TX:
		return "dmo"
	}
	return "tetra-ul"
}

// Site is the radios of one purpose.
type Site struct {
	// Tester has a tuned device for each carrier.
	Tester []radio.Device
	// Air is nil with a real handset.
	Air *virtual.Air

	plan       Plan
	faded      uint64 // ports so far
	lossy      uint64 // the same
	recordings []tp.SampleWriter
}

// Open puts the tester's carriers on air.
func Open(ctx context.Context, env tp.Env, plan Plan) (s *Site, err error) {
	plan.Seed += uint64(env.Attempt) << 32
	s = &Site{plan: plan}
	if env.Radio != nil {
		s.Tester, err = env.Radio.Open(ctx, plan.Rate, plan.Carriers...)
		s.fadeRig(s.Tester)
	} else {
		err = s.openVirtual()
	}
	for i := 0; err == nil && env.Watcher != nil && i < len(s.Tester); i++ {
		s.Tester[i] = env.Watcher.Tap(s.Tester[i], plan.heard())
	}
	for i := 0; err == nil && env.Record != nil && i < len(s.Tester); i++ {
		err = s.record(i, env)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Unopened is the outcome of a purpose whose bench could not be set up.
func Unopened(env tp.Env, err error) tp.Outcome {
	outcome := tp.Outcome{Verdict: tp.Error, Basis: tp.Standard, Phase: tp.Preamble, Reason: err.Error()}
	if env.Radio != nil {
		outcome.Verdict, outcome.Disturbed = tp.Inconclusive, errors.Is(err, radio.ErrDisturbed)
	}
	return outcome
}

// Closed is the outcome of a purpose once its bench has been closed, with that error.
func Closed(outcome tp.Outcome, err error) tp.Outcome {
	if err != nil {
		outcome.Verdict, outcome.Phase, outcome.Reason = tp.Error, tp.Postamble, err.Error()
	}
	return outcome
}

func (s *Site) openVirtual() error {
	s.Air = virtual.New(virtual.Config{Rate: s.plan.Rate, Seed: s.plan.Seed})
	for _, c := range s.plan.Carriers {
		device := s.Air.Open(s.port("tester"))
		s.Tester = append(s.Tester, device)
		if err := device.Tune(c.RX, c.TX); err != nil {
			return err
		}
	}
	return nil
}

func (s *Site) port(name string) virtual.Port {
	return s.lose(s.fade(virtual.Port{Name: name, Level: Level, FullScale: fullScale, Noise: Level - s.plan.Air.SNR - 10*math.Log10(s.plan.SymbolRate)}))
}

// OpenHandset adds a reference handset's radio to the virtual air.
func (s *Site) OpenHandset() *virtual.Radio {
	port := s.port("handset")
	port.Delay, port.FrequencyError = s.plan.Air.Delay, s.plan.Air.FrequencyError
	return s.Air.Open(port)
}

// record keeps the samples of the tester's carrier i.
func (s *Site) record(i int, env tp.Env) error {
	carrier, suffix := s.plan.Carriers[i], ""
	if i > 0 {
		suffix = fmt.Sprint("-", i+1)
	}
	downlink, err := env.Record("downlink"+suffix, s.plan.Rate, carrier.TX)
	if err != nil {
		return err
	}
	s.recordings = append(s.recordings, downlink)
	uplink, err := env.Record("uplink"+suffix, s.plan.Rate, carrier.RX)
	if err != nil {
		return err
	}
	s.recordings = append(s.recordings, uplink)
	s.Tester[i] = radio.Record(s.Tester[i], uplink, downlink)
	return nil
}

// Close stops the transmitter and ends the recordings. Stop the schedulers first.
func (s *Site) Close() (err error) {
	for _, device := range s.Tester {
		err = cmp.Or(err, device.Close())
	}
	for _, recording := range s.recordings {
		err = cmp.Or(err, recording.Close())
	}
	return err
}
