// Package hardware is what the commands do with a rig: connect a run to a real
// handset, list and check the radios, and put the reference handset on air.
package hardware

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/control"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

// Bench is a configuration, what the command line allows, and the user's terminal.
type Bench struct {
	Config *config.Config
	rig.Options
	In       io.Reader
	Out, Log io.Writer
	// OnUser, if not nil, is given the upper tester of a real handset.
	OnUser func(*control.Tester)
}

func (b Bench) say(format string, args ...any) {
	fmt.Fprintln(b.Out, console.Line(fmt.Sprintf(format, args...)))
}

func (b Bench) log(format string, args ...any) {
	fmt.Fprintln(b.Log, console.Line(fmt.Sprintf(format, args...)))
}

// Connection is what leads a run to real handsets.
type Connection struct {
	Links map[string]runner.Link
	Rig   *rig.Rig        // nil if no case needs a radio
	User  *control.Tester // nil if no case meets a real handset

	info radio.Info // of the rig
}

// MeetsRealHandset reports whether any of these cases would.
func (b Bench) MeetsRealHandset(cases []runner.Case) bool {
	return slices.ContainsFunc(cases, b.isReal)
}

func (b Bench) isReal(c runner.Case) bool {
	return c.Suite.External || b.Config.Rig.Present() && !c.Suite.Radioless
}

// Connect finds what these cases need of the rig and the upper tester, and refuses
// what is unsafe or cannot work. It transmits nothing.
func (b Bench) Connect(cases []runner.Case) (*Connection, error) {
	c := &Connection{Links: map[string]runner.Link{}}
	var onRadio []string
	for _, each := range cases {
		suite := each.Suite
		if _, seen := c.Links[suite.Name]; seen || !b.isReal(each) {
			continue
		}
		if c.Links[suite.Name] = (runner.Link{Through: "the network"}); !suite.External {
			onRadio = append(onRadio, suite.Name)
		}
	}
	if len(onRadio) > 0 {
		if err := b.connectRig(c, onRadio); err != nil {
			return nil, err
		}
	} else if b.Transmit && !b.Config.Rig.Present() {
		b.log("pmrbench: warning: --transmit has no effect, since no rig is configured")
	}
	if len(c.Links) == 0 {
		return c, nil
	}
	user, err := control.Open(b.Config.Upper, control.IO{In: b.In, Out: b.Log})
	if err != nil {
		return nil, err
	}
	if c.User = user; b.OnUser != nil {
		b.OnUser(user)
	}
	for name, link := range c.Links {
		link.User = user
		c.Links[name] = link
	}
	return c, nil
}

func (b Bench) connectRig(c *Connection, suites []string) (err error) {
	if c.Rig, err = b.transmitter(suites...); err != nil {
		return err
	}
	info, err := c.Rig.Describe(modem.Rate)
	if err != nil {
		return err
	}
	b.log("Rig: %s. Loop time %s.", info.Name, loopText(info))
	if slices.Contains(suites, "tetra") {
		b.noteLateAnswers(info)
	}
	doubt, err := judgeLoop(info)
	if doubt != "" {
		b.log("pmrbench: warning: %s, so no purpose can fail; lower rig.margin or raise rig.rate", doubt)
	}
	c.info = info
	for _, name := range suites {
		c.Links[name] = runner.Link{Through: info.Name, Rig: c.Rig, Doubt: doubt}
	}
	return err
}

// transmitter gives a rig that may transmit on these suites' frequencies.
func (b Bench) transmitter(suites ...string) (*rig.Rig, error) {
	if !b.Config.Rig.Present() {
		return nil, rig.ErrNoRig
	}
	for _, name := range suites {
		if err := b.Config.CheckFrequency(name); err != nil {
			return nil, err
		}
	}
	if !b.Transmit {
		return nil, rig.ErrNotAllowed
	}
	return rig.New(b.Config.Rig, b.Options)
}

// Close stops the transmitter first. Whatever went wrong with the rig, the run has
// reported it.
func (c *Connection) Close() {
	if c.Rig != nil {
		_ = c.Rig.Close()
	}
	if c.User != nil {
		_ = c.User.Close()
	}
}

// judgeLoop refuses a rig that a handset would not wait for: T.251 is four frames.
// Beyond two, an answer may still miss its slot in the last of them.
func judgeLoop(info radio.Info) (doubt string, err error) {
	switch frames := loopFrames(info); {
	case frames > 4.01:
		return "", fmt.Errorf("the rig's loop time is %s, and a handset waits only 4 for an answer: lower rig.margin", loopText(info))
	case frames > 2.01:
		return "the rig's loop time is over 2 frames", nil
	}
	return "", nil
}

// noteLateAnswers reports a rig whose answers on air miss the second frame.
func (b Bench) noteLateAnswers(info radio.Info) {
	if after, frames := cell.AnswerTime(info); frames > 2 {
		b.log("On its own timeslot a TETRA handset is answered after %s, in frame %d; it waits for 4. A loop time of up to 70.8 ms reaches frame 2.",
			milliseconds(after), frames)
	}
}

func loopFrames(info radio.Info) float64 {
	return cell.LoopTime(info).Seconds() / tdma.Frame.Duration().Seconds()
}

func loopText(info radio.Info) string {
	return fmt.Sprintf("%s, or %.2f frames", milliseconds(cell.LoopTime(info)), loopFrames(info))
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", 1000*d.Seconds()) }

// airTime turns --seconds into samples. 0 is without end.
func airTime(seconds float64) (radio.Index, error) {
	const year = 365 * 24 * 3600
	switch {
	case !(seconds >= 0 && seconds <= year):
		return 0, fmt.Errorf("--seconds: got %v, want 0 or more, up to a year", seconds)
	case seconds == 0:
		seconds = 100 * year
	}
	return radio.Index(seconds * modem.Rate), nil
}

// finish closes a rig, and gives the first cause of trouble. Being interrupted is none.
func finish(r *rig.Rig, err error) error {
	if closeErr := r.Close(); err == nil || errors.Is(err, context.Canceled) {
		return closeErr
	}
	return err
}
