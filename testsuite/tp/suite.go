// Package tp is what all test suites share: what a test purpose is, how its
// preamble, body and postamble run on air time, and the verdict it ends with.
package tp

import (
	"context"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// Suite is the purposes of one standard, as the runner sees them.
type Suite struct {
	Name    string
	Options []*Option
	Faults  []Fault
	Cases   []Case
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
	// Select says which handsets the purpose applies to; nil means all.
	Select Condition
	// Prefer is what a reference handset is built with beyond Select, as far
	// as the declared PICS allows.
	Prefer Condition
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
	// Record, if not nil, opens a file for one direction ("downlink",
	// "uplink") of the tester's samples. The case closes it.
	Record func(direction string, rate, centre radio.Hz) (SampleWriter, error)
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
