// Package tp is what all test suites share: what a test purpose is, how its
// preamble, body and postamble run on air time, and the verdict it ends with.
package tp

import (
	"context"
	"time"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Suite is the purposes of one standard, as the runner sees them.
type Suite struct {
	Name    string
	Options []*Option
	Faults  []Fault
	Cases   []Case
	// Caveat, if not empty, is what a user must know before a run against a real
	// handset. It is said at the start and in the report.
	Caveat string
	// External says that the suite reaches a real handset by its own means, such as
	// a socket. Its cases get an Env.User and no Env.Radio, and run one at a time.
	External bool
	// Radioless says that its cases never open a radio, so a rig changes nothing.
	Radioless bool
}

// Fault is a firmware bug that a reference handset can be built with.
type Fault struct {
	Name string
	Help string
}

// Case is one test purpose, ready to run.
type Case struct {
	ID    string
	Ref   string // the clause of the base standard that it checks
	Title string
	// Description says how the purpose reads its document, where that is not plain.
	Description string
	// Groups names the lists that it is on, besides those that its ID spells.
	Groups []string
	// Unlisted keeps the case out of every selection that does not give its whole ID.
	Unlisted bool
	// Select says which handsets the purpose applies to; nil means all.
	Select Condition
	// Prefer is what a reference handset is built with beyond Select, as far
	// as the declared PICS allows.
	Prefer Condition
	// Free lists options that a reference handset answers by the seed, unless the
	// declared PICS, Select or Prefer has answered them.
	Free []*Option
	// Faults names the faults that must make the body fail.
	Faults []string
	// Run sets up a bench of its own, so cases may run at the same time.
	Run func(context.Context, Env) Outcome
}

// Env is everything that varies between two runs of a case.
type Env struct {
	Seed  uint64
	PICS  PICS   // complete: every option of the suite has a value
	Fault string // of the reference handset; empty for a sound one
	// Radio carries the case to a real handset. If it is nil, a reference handset
	// stands in, on the virtual air.
	Radio Radio
	// User works a real handset. It is nil for a reference handset.
	User upper.Tester
	// Attempt counts the earlier attempts at the case. Each has the same handset,
	// and other noise.
	Attempt int
	// Named says that the user asked for this case by its whole identifier.
	Named bool
	// Record, if not nil, opens a file for one direction ("downlink",
	// "uplink") of the tester's samples. The case closes it.
	Record func(direction string, rate, centre radio.Hz) (SampleWriter, error)
	// Watcher, if not nil, follows the case while it runs.
	Watcher Watcher
}

// Watcher is told what happens as it happens. It must return at once, and has no
// effect on the verdict.
type Watcher interface {
	Entry(Entry)
	// Block takes a block from the handset, by its logical channel.
	Block(channel string, bad bool)
	// Tap wraps one of the tester's devices, which hears the signal that air names
	// as the option --air does.
	Tap(device radio.Device, air string) radio.Device
}

// Radio is a rig of real radios.
type Radio interface {
	// Open aligns the rig and puts the carriers on air. It gives a real-time device
	// for each, at that sample rate and on one sample index. Closing them all stops
	// the transmitter.
	Open(ctx context.Context, rate radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error)
}

// Air describes the virtual air between the tester and a reference handset. The
// tags give each value's name, range and help in a configuration file.
type Air struct {
	SNR            float64       `toml:"snr" range:"-30,100" help:"Es/N0 in dB at both receivers."`
	Delay          time.Duration `toml:"delay" range:"0s,100us" help:"Path delay, one way."`
	FrequencyError float64       `toml:"frequency_error" range:"-3000,3000" help:"How many Hz the reference handset's oscillator is off before it locks to the cell."`
	Lead           int           `toml:"lead" range:"1,7" help:"How many slots ahead of the air the tester works, as it must with a real radio."`
	BlockLoss      float64       `toml:"block_loss" range:"0,0.5" help:"The share of bursts that is lost in each direction, such as 0.02. Half of them vanish, and half fail their CRC."`
	Fading         string        `toml:"fading" choices:"static TU5 TU50 BU50 RA200 HT200 EQ200" help:"The propagation model of both directions. With fading, a purpose that would fail is inconclusive."`
	FadeRig        bool          `toml:"fade_rig" help:"With a rig, fade the downlink that it sends by that model. Its mean level drops by 12 dB, to leave room for the peaks."`
}

// Static is the propagation model that does not fade.
const Static = "static"

// DefaultAir is the virtual air of a run with no configuration file.
func DefaultAir() Air {
	return Air{SNR: 30, Delay: 10 * time.Microsecond, FrequencyError: 400, Lead: 2, Fading: Static}
}

// SampleWriter takes consecutive samples.
type SampleWriter interface {
	Write(samples []complex64) error
	Close() error
}

// Verdict is the judgement on one purpose.
type Verdict string

// The verdicts. Only the handset can Fail: trouble on the bench is Inconclusive.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive"
	Skipped      Verdict = "skipped" // deselected by the PICS
	Error        Verdict = "error"   // a defect of pmrbench
)

// Basis is what a verdict rests on.
type Basis string

// The bases, from firmest to weakest.
const (
	Standard    Basis = "standard"
	Adapted     Basis = "adapted"     // the document's expectation, moved to today's edition
	Provisional Basis = "provisional" // uses a layout or rule that had to be invented or recalled
)

// Phase is a part of a purpose.
type Phase string

// The phases, in the order in which they run.
const (
	Preamble  Phase = "preamble"
	Body      Phase = "body"
	Postamble Phase = "postamble"
)

// Outcome is what one run of a case gave.
type Outcome struct {
	Verdict Verdict
	Reason  string // empty for a pass
	Phase   Phase  // where a verdict other than pass was reached
	Basis   Basis
	Notes   []string // how it was adapted, or what is provisional
	AirTime time.Duration
	Log     []Entry
	Trace   []Packet
	// Steps is set by a purpose whose document numbers its steps.
	Steps []Step
	// Disturbed says that the bench lost signal, so another attempt may do better.
	Disturbed bool
	// Unsure, if not empty, is why a lost block could explain the verdict.
	Unsure string
	// AirErrors says that the air has shown such a loss.
	AirErrors bool
	// Check is the same in two attempts that have failed the same check.
	Check string
	// Final forbids another attempt.
	Final bool
}

// AttemptName is the Name of the entry that starts an attempt, after so many others.
func AttemptName(earlier int) string {
	ordinals := [...]string{"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "further"}
	return ordinals[min(earlier, len(ordinals)-1)] + " attempt"
}

// Step is one row of a document's table of steps, and what became of it.
type Step struct {
	Number  string `json:"number"`
	Title   string `json:"title"`
	Outcome string `json:"outcome"`
	Detail  string `json:"detail"`
}

// Party is a side of the bench.
type Party string

// The parties of a log.
const (
	Tester  Party = "tester"
	Handset Party = "handset"
	User    Party = "user" // the upper tester
)

// Entry is one line of a purpose's log: a message, or a step without a sender.
type Entry struct {
	At     time.Duration // air time since the purpose began
	Where  string        // the same in the air interface's own numbers
	Phase  Phase
	From   Party
	Name   string
	Detail string
}

// Packet is one IPv4 packet of a trace for Wireshark.
type Packet struct {
	At      time.Duration // air time since the purpose began
	Data    []byte
	Comment string
}
