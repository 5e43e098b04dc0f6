package tp

import (
	"cmp"
	"fmt"
	"runtime"
	"time"
)

// Lossy is a Bench whose air may lose a block now and then. A verdict that such a
// loss could explain is marked in Outcome.Unsure, and the runner has it repeated.
type Lossy interface {
	// Errors says what has shown a lost block since that air time, or is empty.
	Errors(since time.Duration) string
}

// exposure is what a purpose has done that a lost block could falsify.
type exposure struct {
	bodyStart time.Duration
	blind     string // see Blind
	silence   bool   // the body has taken silence for an answer
}

// Blind says that the phase rests on a block whose loss would leave no trace, such
// as a PDU that is sent once and not acknowledged.
func (t *T) Blind(why string) { t.exposure.blind = cmp.Or(t.exposure.blind, why) }

// weigh marks the verdict as unsure if the air has shown errors since that time, or
// there is another reason.
func (t *T) weigh(since time.Duration, reason string) {
	if air, lossy := t.bench.(Lossy); lossy && t.bench.Doubt() == "" {
		t.outcome.AirErrors = air.Errors(0) != ""
		t.outcome.Unsure = cmp.Or(air.Errors(since), reason)
	}
}

// undecided reports whether a verdict reached now would be the purpose's.
func (t *T) undecided() bool { return t.outcome.Verdict == Pass && t.phase != Postamble }

// callPath tells one check of a purpose from another, even if they share a step.
func callPath() string {
	var callers [32]uintptr
	return fmt.Sprintf("%x", callers[:runtime.Callers(2, callers[:])])
}
