package tetra

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/llc"
)

// The checks on segments and their acknowledgement.

// alEqual checks a field of a segment.
func alEqual[V comparable](t *tester, h alHeard, what string, got, want V) {
	if got != want {
		t.FailAtf(h.where, "%s: got %s, want %s", what, quote(got), quote(want))
	}
}

// kind is the name of the segment's PDU, with or without -AR.
func (h alHeard) kind() string { return llc.ALData{Final: h.Final}.Name() }

// alExpectKinds checks that the segment with the highest number, and no other, is AL-FINAL.
func (t *tester) alExpectKinds(s alUplink) {
	last := slices.MaxFunc(s.segments, func(a, b alHeard) int { return int(a.SS) - int(b.SS) }).SS
	for _, h := range s.segments {
		alEqual(t, h, fmt.Sprintf("PDU of segment %d of %d", int(h.SS)+1, int(last)+1), h.kind(), llc.ALData{Final: h.SS == last}.Name())
	}
}

// alExpectNumber checks the N(S) of every segment.
func (t *tester) alExpectNumber(s alUplink, want uint8) {
	for _, h := range s.segments {
		alEqual(t, h, "N(S)", h.NS, want)
	}
}

// alExpectSequence checks that S(S) counts up from 0. A gap is a lost block if
// the handset fills it when asked, and a request to acknowledge may repeat any segment.
func (t *tester) alExpectSequence(s alUplink) {
	for i, h := range s.segments {
		earlier := s.segments[:i]
		same := slices.IndexFunc(earlier, func(e alHeard) bool { return e.SS == h.SS })
		late := slices.ContainsFunc(earlier, func(e alHeard) bool { return e.SS > h.SS })
		switch {
		case same >= 0 && !slices.Equal(earlier[same].Segment, h.Segment):
			t.FailAtf(h.where, "S(S): got %d for two different segments", h.SS)
		case same < 0 && late && !h.askedFor && !h.AckRequest:
			t.FailAtf(h.where, "S(S): got %d after %d, want them in rising order", h.SS, earlier[i-1].SS)
		}
	}
	if !s.complete {
		t.failOnLastf("S(S): got no segment %d, though it was asked for", s.assembly.Block(0).SR)
	}
}

// alRestarted reports whether the handset polled again and again before the
// segment at i: it then sent that only because N.274 ran out.
func (s alUplink) alRestarted(i int) bool {
	last := s.segments[max(i-1, 0)]
	polls := slices.DeleteFunc(slices.Clone(s.segments[:i]), func(h alHeard) bool { return h.SS != last.SS })
	return len(polls) > alTries
}

// alReportWrongFCS asks for an SDU again, and returns when the handset starts on
// it. A bare request to acknowledge means that the report was lost.
func (t *tester) alReportWrongFCS(s alUplink) {
	t.wait(frames(2)) // segments may be on their way
	t.forget()
	for range 2 {
		t.alSend(llc.ALAck{Ready: true, Blocks: []llc.AckBlock{{NR: s.ns(), Length: llc.AckWrongFCS}}})
		if p := t.expect(alSegment).LLC.(llc.ALData); p.SS == 0 || !p.AckRequest {
			t.cursors[layerLLC]-- // it is the first of the SDU
			return
		}
	}
	t.failOnLastf("got only segment %d again, want the whole SDU", t.last.LLC.(llc.ALData).SS)
}

// alExpectWindowTaken fills the window with unsegmented SDUs, asks once, and
// checks that all are acknowledged. What is not may have been lost, so it is
// delivered on its own, and a fresh window follows.
func (t *tester) alExpectWindowTaken() {
	size := t.data.agreed.QoS().Window
	for try := 1; ; try++ {
		var open []llc.ALData
		for range size {
			open = append(open, t.alSDU(alShort, llc.GoodFCS)...)
		}
		for m, ok := t.alAsk(alAck, alPolled(open)...), true; ok; m, ok = t.await(alAck, frames(llc.T252).Duration()) {
			for _, b := range m.LLC.(llc.ALAck).Blocks {
				open = slices.DeleteFunc(open, func(p llc.ALData) bool { return b.NR == p.NS && b.Length == llc.AckWhole })
			}
		}
		switch {
		case len(open) == 0:
			return
		case try == alTries:
			t.failOnLastf("got no acknowledgement of SDU %d, want one of all %d in the window", open[0].NS, size)
		}
		for i := range open {
			t.alExpectAcknowledged(open[i : i+1])
		}
	}
}
