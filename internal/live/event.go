package live

import (
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Event is one of the types below. Watchers share it, and must not change it.
type Event interface{ event() }

// Planned opens a run. A free-running cell has none.
type Planned struct {
	Tasks int
	Kept  int  // results taken over from an earlier run
	Real  bool // a real handset takes part
}

// Started says that a purpose has begun. Several may run at a time.
type Started struct {
	Task int
	ID   string
}

// Finished gives a purpose's verdict.
type Finished struct {
	Task             int
	ID, Suite, Title string
	Verdict          tp.Verdict
	Reason           string
	Basis            tp.Basis
	AirSeconds       float64
}

// Ended closes a run, or says that a cell has stopped.
type Ended struct{}

// Entry is a line of the protocol log. Its text may come from a handset. Entries
// are not quite in the order of At: a cell composes a slot before it hears those
// that precede it.
type Entry struct {
	ID string // of the purpose; empty for a free-running cell
	tp.Entry
}

// Burst is the measurement of one burst from a handset.
type Burst struct {
	ID   string        // of the purpose; empty for a free-running cell
	At   time.Duration // air time since the purpose or the cell began
	Kind string        // the burst type: one of a few fixed names, fit for a label

	TimingError    float64 // symbols; positive is late
	Untimed        bool    // there is no timing error: in direct mode the tester has no slot clock
	FrequencyError float64 // Hz
	// Vector errors and the residual carrier are fractions.
	EVMRMS, EVMPeak, ResidualCarrier float64
	Level                            float64 // dBFS
	// Plots is set now and then, while a subscriber asks for it.
	Plots *Plots
}

// Plots is what can be drawn of one burst.
type Plots struct {
	Constellation []complex64 // the ideal points have magnitude 1
	// Profile is dB from the burst's mean power, against symbols from its start.
	// Mask is its upper limit, on the same axes, and NaN where there is none.
	Profile, Mask Curve
	Spectrum      Curve // dB against Hz from the channel's centre
}

// Curve is values at even steps: Y[i] belongs to X0 + i*Step.
type Curve struct {
	X0, Step float64
	Y        []float64
}

// Block is a block that the tester received and could check.
type Block struct {
	Channel string // the logical channel: one of a few fixed names
	Bad     bool   // its CRC failed
}

// Margin is how long before its deadline a write reached a real radio, or a paced
// cell finished a slot. Below 0 it was late.
type Margin time.Duration

func (Planned) event()  {}
func (Started) event()  {}
func (Finished) event() {}
func (Ended) event()    {}
func (Entry) event()    {}
func (Burst) event()    {}
func (Block) event()    {}
func (Margin) event()   {}
