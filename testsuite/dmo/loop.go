package dmo

import (
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// answers is a set of messages that the tester has to answer in time. The loop
// time of each runs from the start of its first burst to the start of the answer.
type answers uint8

const (
	toSetup     answers = 1 << iota // DM-SETUP PRES
	toData                          // DM-SDS DATA
	toFragments                     // DM-SDS DATA that ends in DMAC-END
	toConnect                       // DM-CONNECT
	toRequest                       // DM-PREEMPT, DM-TX REQUEST or DM-TIMING REQUEST
	toOwnCall                       // toSetup, if every call of the handset's has a presence check
)

// tightest is the shortest of the loop times, and what needs it. It is 0 if the
// tester need not answer.
func (a answers) tightest(p PIXIT) (loop tdma.Span, what string) {
	// DSBs are repeated for two frames or more, while DMAC-END goes once. The last
	// chance is then slot 3 of the last frame for answers, unless a timer ends first.
	window := func(timer time.Duration) tdma.Span {
		return min(frames(p.AnswerFrames)-2*tdma.Slot, slots(timer)-tdma.Frame)
	}
	for _, need := range []struct {
		of   answers
		loop tdma.Span
		what string
	}{
		{toSetup, frames(2) + window(p.DT303), "DM-SETUP PRES"},
		{toData, frames(2) + window(p.DT316), "DM-SDS DATA"},
		{toFragments, frames(1) + window(p.DT316), "DMAC-END"},
		{toConnect, slots(p.DT307) - tdma.Frame, "DM-CONNECT"},
		// A request is in slot 3, and the answer begins in slot 1.
		{toRequest, frames(p.DT211) - 2*tdma.Slot, "a request to the master"},
	} {
		if a&need.of != 0 && (loop == 0 || need.loop < loop) {
			loop, what = need.loop, need.what
		}
	}
	return loop, what
}

func (a answers) describe(p PIXIT) string {
	text := "It needs no particular loop time"
	if loop, what := a.tightest(p); loop > 0 {
		text = fmt.Sprintf("It needs a loop time of %s, to answer %s", inSlots(loop), what)
	}
	if loop, _ := (a | toSetup).tightest(p); a&toOwnCall != 0 {
		text += fmt.Sprintf("; but %s if every call of the handset's has a presence check", inSlots(loop))
	}
	if loop, _ := (a | toFragments).tightest(p); a&toData != 0 {
		text += fmt.Sprintf("; but %s if the handset's shortest message is fragmented", inSlots(loop))
	}
	return text + "."
}

// tooSlowFor says why the rig cannot give the answers in time, or is empty.
func (t *tester) tooSlowFor(a answers) string {
	if a&toOwnCall != 0 && t.has(initiatesCall) && t.ownCall().PresenceCheck {
		a |= toSetup
	}
	if a&toData != 0 && (t.has(sendsFCS) || t.shortest() >= upper.DMData32) {
		a |= toFragments
	}
	loop, what := a.tightest(t.pixit)
	if has := t.station.Loop(); loop > 0 && has > loop {
		return fmt.Sprintf("not run: %s must be answered within %s, and this rig takes %s", what, inSlots(loop), inSlots(has))
	}
	return ""
}

func inSlots(s tdma.Span) string {
	return fmt.Sprintf("%d slots (%v)", s, s.Duration().Round(time.Millisecond))
}

// frames is a number of frames as air time.
func frames(n int) tdma.Span { return tdma.Span(n) * tdma.Frame }

// slots is the whole slots in a time.
func slots(d time.Duration) tdma.Span { return tdma.Span(d * 6 / (85 * time.Millisecond)) }
