package hardware

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

const (
	// A handset sends a slot, 14.17 ms, after the end of the one that it answers. Its
	// receiver has to hear past that end, and works in steps.
	handsetLead = 11500 * time.Microsecond
	handsetStep = modem.Rate / 2000
	// lingerTime lets the last command reach the cell before the handset detaches.
	lingerTime = modem.Rate
)

// Handset runs the TETRA reference handset on the rig, for so many seconds or, with
// 0, until its commands end. It reports whether it ever had service.
func (b Bench) Handset(ctx context.Context, env tp.Env, seconds float64) (served bool, err error) {
	b.MaxLead = handsetLead
	r, network, length, err := b.tetraRig(seconds)
	if err != nil {
		return false, err
	}
	defer func() { err = finish(r, err) }()
	if _, err := r.Describe(modem.Rate); err != nil {
		return false, fmt.Errorf("the rig cannot be a handset, which answers within a slot: %w", err)
	}
	cell := network.Frequencies()
	channels, err := r.Open(ctx, modem.Rate, radio.Carrier{RX: cell.TX, TX: cell.RX})
	if err != nil {
		return false, err
	}
	s := station{Bench: b, lines: lines(ctx, b.In), untilInputEnds: seconds == 0, patience: b.Config.TETRA.PIXIT.StartupTime}
	if s.handset, s.user, err = b.Config.TETRA.Reference(env, channels[0]); err != nil {
		return false, err
	}
	b.log("Handset %d looks for the cell %v on %d Hz. Commands: %s.", b.Config.TETRA.Handset.ISSI, network.Cell, cell.TX, commands)
	err = s.run(ctx, channels[0], length)
	if l := channels[0].Losses(); l != (radio.Losses{}) {
		b.log("pmrbench: warning: the rig had %d overruns, %d underruns and %d clipped samples", l.Overruns, l.Underruns, l.Clipped)
	}
	return s.served, err
}

// station is the reference handset and its keyboard.
type station struct {
	Bench
	handset        *handset.Handset
	user           upper.Tester
	lines          <-chan string
	untilInputEnds bool
	patience       time.Duration // with a cell that is not found

	now, end           radio.Index
	keysFrom, waitsFor radio.Index // the ends of a wait command, and of the wait for service
	shown              string
	served             bool
}

func (s *station) run(ctx context.Context, device radio.Device, length radio.Index) (err error) {
	if s.now, _, err = device.Read(make([]complex64, 1)); err != nil {
		return err
	}
	s.end = s.now + length
	s.powerOn()
	for ending := false; !ending || !s.handset.IsOff(); {
		s.now += handsetStep
		if err := s.handset.Run(s.now); err != nil {
			return err
		}
		if !ending && (s.now >= s.end || ctx.Err() != nil) {
			ending, s.lines = true, nil
			s.handset.PowerOff()
		}
		s.display()
		if s.now >= max(s.keysFrom, s.waitsFor) {
			s.pollKeys()
		}
	}
	return nil
}

// display prints the handset's state when it changes.
func (s *station) display() {
	state := "no service"
	if s.handset.IsOff() {
		state = "switched off"
	} else if s.handset.ShowsService() {
		state = "in service"
	}
	if state == s.shown {
		return
	}
	if s.shown = state; s.handset.ShowsService() {
		s.served, s.waitsFor = true, 0
	}
	s.say("%s", state)
}

// powerOn holds commands back until there is service, so that a script can give them.
func (s *station) powerOn() {
	s.handset.PowerOn()
	if !s.handset.ShowsService() {
		s.waitsFor = s.now + radio.Hz(modem.Rate).Samples(s.patience)
	}
}

func (s *station) pollKeys() {
	select {
	case line, open := <-s.lines:
		if open {
			s.obey(strings.Fields(line))
		} else if s.lines = nil; s.untilInputEnds {
			s.end = s.now + lingerTime
		}
	default:
	}
}

// lines reads on a goroutine of its own, since the handset cannot wait.
func lines(ctx context.Context, in io.Reader) <-chan string {
	out := make(chan string)
	go func() {
		defer close(out)
		for scanner := bufio.NewScanner(in); scanner.Scan(); {
			select {
			case out <- scanner.Text():
			case <-ctx.Done():
				return
			}
		}
	}()
	return out
}
