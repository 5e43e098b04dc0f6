package runner

import "github.com/pmrbench/pmrbench/testsuite/report"

// Event is one of Planned, Started, Finished, Checked and Warning. Events come
// one at a time, on the goroutine that called Run or SelfTest.
type Event interface{ event() }

// Planned comes before the first task starts. A task is one run of one purpose,
// and tasks are numbered from 0 in the order of the list.
type Planned struct {
	Tasks int
	Kept  int  // results taken over from an earlier run
	Real  bool // a real handset takes part, so its user may be prompted
}

// Started says that a task has begun.
type Started struct {
	Task int
	ID   string
}

// Finished says that a task of Run has ended, and that its result is on disk.
type Finished struct {
	Task int
	report.Result
}

// Checked says that a task of SelfTest has ended.
type Checked struct {
	Task    int
	ID      string
	Fault   string // empty for the sound handset
	Problem string // empty if the purpose did as it must
}

// Warning is something that the user should know, but that stops nothing.
type Warning struct{ Text string }

func (Planned) event()  {}
func (Started) event()  {}
func (Finished) event() {}
func (Checked) event()  {}
func (Warning) event()  {}
