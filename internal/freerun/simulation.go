package freerun

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/watch"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Simulation is a cell and its reference handsets on the virtual air. It has no
// goroutine, and what happens in it follows from its seed, however it is paced.
type Simulation struct {
	network Network
	hub     *live.Hub
	devices []radio.Device
	station station
	mobiles []mobile
}

// Simulate puts the network on the virtual air.
func (n Network) Simulate(air tp.Air, seed uint64, out Output) (s *Simulation, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	devices, far := n.newStars(air, random.Uint64())
	s = &Simulation{network: n, hub: out.Feed.Hub, devices: n.instrument(devices, out.Feed), mobiles: make([]mobile, len(far))}
	s.station, err = n.start(s.devices, out)
	for i := 0; i < len(far) && err == nil; i++ {
		s.mobiles[i], err = n.handset(i, random.Uint64(), far[i])
	}
	return s, err
}

// Now is the air time so far.
func (s *Simulation) Now() time.Duration { return s.station.now() }

// Step lets one slot pass, at once.
func (s *Simulation) Step() error {
	err := s.station.step()
	to, now := s.station.readTo(), s.Now()
	for i := 0; i < len(s.mobiles) && err == nil; i++ {
		err = s.mobiles[i].run(to, now)
	}
	return err
}

// Close publishes the last measurements.
func (s *Simulation) Close() {
	for _, d := range s.devices {
		_ = d.Close() // the virtual air cannot fail
	}
}

// Pace steps by the wall clock, for length or until ctx ends. The virtual air waits
// for the computer, so nothing is ever lost. But a slot counts as late if it is
// done more than stall after its time, as it would be on a rig with that margin.
func (s *Simulation) Pace(ctx context.Context, length, stall time.Duration) (sum Summary, err error) {
	margins := watch.Margins{Hub: s.hub, State: live.Rig{Name: "the virtual air"}}
	for start := time.Now().Add(-s.Now()); s.Now() < length && ctx.Err() == nil && err == nil; {
		due := start.Add(s.Now() + s.network.slot)
		time.Sleep(time.Until(due))
		err = s.Step()
		margin := stall - time.Since(due)
		margins.State.LoopTime = s.station.loop()
		margins.Add(margin)
		sum.Margin.add(margin)
		sum.Loop.add(s.station.loop())
		if margin < 0 {
			sum.LateSlots++
			s.hub.Count(live.Counts{LateSlots: 1})
		}
		if margin < -time.Second { // as after a suspend: there is no sense in catching up
			start = time.Now().Add(-s.Now())
		}
	}
	sum.AirTime = s.Now()
	sum.add(s.devices)
	return sum, err
}
