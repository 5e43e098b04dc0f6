package dmo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// template says which messages a step waits for, and what to call them.
type template struct {
	name    string
	matches func(message) bool
}

// begins reports whether a block is, or starts, a message.
func begins(m message) bool { return m.Part == dmmac.Whole || m.Part == dmmac.First }

// a matches the first copy of a message of one of the types.
func a(types ...dmmac.MessageType) template {
	names := make([]string, len(types))
	for i, kind := range types {
		names[i] = kind.String()
	}
	return template{strings.Join(names, " or "), func(m message) bool {
		return begins(m) && !m.Repeat && slices.Contains(types, m.Message.Type)
	}}
}

// inDSB matches any copy of such a message in a DMAC-SYNC.
func inDSB(types ...dmmac.MessageType) template {
	return template{a(types...).name + " in a DSB", func(m message) bool {
		return begins(m) && m.Block.Channel == dmmac.SCHH && slices.Contains(types, m.Message.Type)
	}}
}

var (
	setUps   = []dmmac.MessageType{dmmac.Setup, dmmac.SetupPres}
	data     = []dmmac.MessageType{dmmac.SDSData, dmmac.SDSUData}
	openings = slices.Concat(setUps, data)

	request = a(dmmac.Preempt, dmmac.TxRequest, dmmac.TimingRequest)
	routine = a(dmmac.Occupied, dmmac.Reserved, dmmac.SDSOccupied, dmmac.Info)
	// news is what a handset does not send merely because it holds the channel.
	news = template{"a message", func(m message) bool { return begins(m) && !m.Repeat && !routine.matches(m) }}

	fragment = template{"DMAC-FRAG or DMAC-END", func(m message) bool { _, ok := m.Header.(dmmac.Frag); return ok }}
	macEnd   = template{"DMAC-END", func(m message) bool { f, ok := m.Header.(dmmac.Frag); return ok && f.Last }}
)

// name is what a verdict calls a message.
func name(m message) string {
	switch {
	case !begins(m):
		return m.Header.Name()
	case m.Block.Channel == dmmac.SCHH:
		return m.Message.Type.String()
	}
	return m.Message.Type.String() + " in a DNB"
}

// forget passes over everything heard so far.
func (t *tester) forget() { t.cursor = len(t.heard) }

// await reports whether a matching message comes within the limit. It passes over
// others, since a handset may have business of its own.
func (t *tester) await(want template, limit time.Duration) (message, bool) {
	found := t.Until(limit, func() bool {
		for t.cursor < len(t.heard) {
			m := t.heard[t.cursor]
			if t.cursor++; want.matches(m) {
				t.last = m
				return true
			}
		}
		return false
	})
	return t.last, found
}

// require fails unless a matching message, readable or not, comes within the limit.
func (t *tester) require(want template, limit time.Duration) message {
	start := t.cursor
	m, ok := t.await(want, limit)
	if !ok && t.unfinished != nil { // what was heard may not have been the user's doing
		t.awaitUser()
		m, ok = t.await(want, limit)
	}
	if !ok {
		var got []string
		for _, other := range t.heard[start:] {
			if !other.Repeat && !slices.Contains(got, name(other)) {
				got = append(got, name(other))
			}
		}
		t.failf("got %s, want %s within %v", cmp.Or(strings.Join(got, " and "), "nothing"), want.name, rounded(limit))
	}
	return m
}

// expectWithin is require for a message that can be read.
func (t *tester) expectWithin(want template, limit time.Duration) message {
	m := t.require(want, limit)
	if m.Err != nil {
		t.failOnLastf("%s cannot be read: %v", name(m), m.Err)
	}
	return m
}

// expect is expectWithin the handset's response time.
func (t *tester) expect(want template) message { return t.expectWithin(want, t.pixit.ResponseTime) }

// expectNext is expect for a message that must be the very next news.
func (t *tester) expectNext(want template) message {
	m := t.expect(template{want.name, news.matches})
	if !want.matches(m) {
		t.failOnLastf("got %s, want %s", name(m), want.name)
	}
	return m
}

// expectWhole is expect for a message that may be fragmented. It returns its last block.
func (t *tester) expectWhole(want template) message {
	m := t.expect(want)
	if m.Part == dmmac.First {
		m = t.expect(macEnd)
	}
	if m.PDU == nil {
		t.failOnLastf("%s lacks a fragment", want.name)
	}
	return m
}

// expectPDU is expectWhole for the content of a message.
func expectPDU[P dmcc.PDU](t *tester) P {
	var p P
	return pduOf[P](t, t.expectWhole(a(p.Type())))
}

// pduOf is the content of a message whose header has named its type. A handset can
// still cut it short, or flag it as fragmented and go on with another.
func pduOf[P dmcc.PDU](t *tester, m message) P {
	p, ok := m.PDU.(P)
	if !ok {
		t.last = m
		t.failOnLastf("got no whole %v", p.Type())
	}
	return p
}

// expectNone fails if a matching message comes before the limit has passed since
// the end of what is on air.
func (t *tester) expectNone(unwanted template, limit time.Duration, when string) {
	t.settle()
	if m, ok := t.await(unwanted, limit); ok {
		t.failOnLastf("got %s, want none %s", name(m), when)
	}
	t.TrustSilence()
}

// expectSilence is expectNone for any burst at all.
func (t *tester) expectSilence(limit time.Duration, when string) {
	t.settle()
	t.wait(tdma.Slot) // for the last of those bursts
	bursts := t.station.Quality.Bursts
	// A master may release its call more than once, and in more than one way.
	other := func(m message) bool { return !m.Repeat && m.Message.Type != dmmac.Release }
	start := len(t.heard)
	t.expectNone(template{matches: other}, limit, when)
	if t.station.Quality.Bursts-bursts > len(t.heard)-start {
		t.failf("got traffic, want none %s", when)
	}
}

// count counts matching messages until none has come for the limit, or there have been most.
func (t *tester) count(want template, limit time.Duration, most int) int {
	t.Blind("a lost burst would change the count")
	for n := range most {
		if _, ok := t.await(want, limit); !ok {
			t.TrustSilence()
			return n
		}
	}
	return most
}

// equal checks a value of the message last expected.
func equal[V comparable](t *tester, what string, got, want V) {
	if got != want {
		t.failOnLastf("%s: got %v, want %v", what, got, want)
	}
}

// between checks a time that ended with the message last expected.
func (t *tester) between(what string, got, least, most time.Duration) {
	if got < least || got > most {
		t.failOnLastf("%s: got %v, want %v to %v", what, rounded(got), rounded(least), rounded(most))
	}
}

// timedOut checks that the message last expected came a timer's length after the
// end of another. A message waits for the start of a frame.
func (t *tester) timedOut(timer string, length time.Duration, after message) {
	t.between(timer, t.last.At-after.Ends, length-frames(1).Duration(), length+frames(1+t.pixit.FrameSlack).Duration())
}

func (t *tester) failOnLastf(format string, args ...any) {
	t.FailAtf(where(t.last.At, t.last.Time), format, args...)
}

// failf is Failf for something that did not come. A handset that has never been
// heard may only be out of range, so it first gets the chance to show that it is not.
func (t *tester) failf(format string, args ...any) {
	at := t.bench.Where()
	if t.inBody {
		if t.station.Quality.Bursts == 0 {
			t.soundOut()
		}
		t.Blind("what did not come may have been lost")
	}
	t.FailAtf(at, "%s", fmt.Sprintf(format, args...))
}

// rounded keeps a time readable in a verdict.
func rounded(d time.Duration) time.Duration { return d.Round(time.Millisecond) }
