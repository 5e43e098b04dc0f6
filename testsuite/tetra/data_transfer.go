package tetra

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The steps that carry SDUs over the advanced link.

// alShort is the length in octets of an SDU that one segment holds.
const alShort = 3

// alLong is the length in octets of an SDU that no slot holds.
func (t *tester) alLong() int { return min(t.data.agreed.QoS().MaxSDU()/8, 92) }

// alSDU is the tester's next SDU: one segment if it is short, and else four.
func (t *tester) alSDU(octets int, check llc.Check) []llc.ALData {
	ns, size := t.data.ns, max(8*(octets+4)/4, 64)
	t.data.ns = (ns + 1) % llc.SDUNumbers
	return llc.Segments(llc.Payload{SDU: nwk.Filler(octets, ns), Check: check}, ns, size, size)
}

// alPolled is the segments with a request for an acknowledgement on the last.
func alPolled(segments []llc.ALData) []llc.PDU {
	var pdus []llc.PDU
	for i, p := range segments {
		p.AckRequest = i == len(segments)-1
		pdus = append(pdus, p)
	}
	return pdus
}

// alPoll sends segments, and returns what the handset says of the SDU of the
// last. It passes over acknowledgements that the handset sends unasked.
func (t *tester) alPoll(segments ...llc.ALData) llc.AckBlock {
	last := segments[len(segments)-1]
	covers := func(b llc.AckBlock) bool {
		return b.NR == last.NS && (b.Missing() == nil || len(segments) == 1 || int(b.SR)+int(b.Length) > int(last.SS))
	}
	want := alWhere(fmt.Sprintf("AL-ACK or AL-RNR with N(R) = %d", last.NS), func(p llc.ALAck) bool { return slices.ContainsFunc(p.Blocks, covers) })
	blocks := t.alAsk(want, alPolled(segments)...).LLC.(llc.ALAck).Blocks
	return blocks[slices.IndexFunc(blocks, covers)]
}

// alDeliver sends an SDU, and again the segments that the handset has missed. It
// returns the handset's last word on it.
func (t *tester) alDeliver(segments []llc.ALData) llc.AckBlock {
	block := t.alPoll(segments...)
	for range alTries - 1 {
		missed := slices.DeleteFunc(slices.Clone(segments), func(p llc.ALData) bool { return !slices.Contains(block.Missing(), int(p.SS)) })
		if len(missed) > 0 {
			block = t.alPoll(missed...)
		}
	}
	return block
}

// alExpectBlock checks what an acknowledgement says of an SDU.
func (t *tester) alExpectBlock(got llc.AckBlock, length uint8) {
	equal(t, fmt.Sprintf("acknowledgement of SDU %d", got.NR), got.Meaning(), llc.AckBlock{Length: length}.Meaning())
}

// alExpectAcknowledged sends an SDU, and checks that the handset takes all of it.
// It returns when the handset is ready for more, or its AL-RNR has lapsed.
func (t *tester) alExpectAcknowledged(segments []llc.ALData) {
	t.alExpectBlock(t.alDeliver(segments), llc.AckWhole)
	for range alTries * llc.T271 / llc.T272 {
		if t.last.LLC.(llc.ALAck).Ready {
			return
		}
		t.await(alAck, frames(llc.T271).Duration())
	}
}

// alUplink is an SDU of the handset, as the tester heard it.
type alUplink struct {
	llc.Payload
	complete bool
	assembly llc.Assembly
	segments []alHeard // in the order heard, repeats included
	askedFor []int     // the S(S) that the tester has reported missing
}

// alHeard is a segment of the handset.
type alHeard struct {
	llc.ALData
	where    string
	askedFor bool // the tester had reported it missing
}

func (s alUplink) ns() uint8 { return s.segments[0].NS }

// holds goes by content too, so that a wrong N(S) cannot hide a new SDU.
func (s alUplink) holds(p llc.ALData) bool {
	return slices.ContainsFunc(s.segments, func(h alHeard) bool { return h.NS == p.NS && slices.Equal(h.Segment, p.Segment) })
}

// alNewSegment is a template for any segment but those last acknowledged.
func (t *tester) alNewSegment() template {
	want, d := alSegment, t.data
	want.match = func(m cell.Uplink) bool { return alSegment.match(m) && (d.answer == nil || !d.answerTo.match(m)) }
	return want
}

// alCollect follows one SDU of the handset until it is complete, or the handset
// gives up. It asks for missing segments, and leaves the SDU unacknowledged. With
// loseFirst it takes segment 0 only after it has asked for it.
func (t *tester) alCollect(loseFirst bool) (s alUplink) {
	const most = 4 * 256 // an SDU has up to 256 segments
	want := t.alNewSegment()
	for m, ok := t.expect(want), true; ok && len(s.segments) < most; {
		p := m.LLC.(llc.ALData)
		s.add(alHeard{p, m.At.String(), slices.Contains(s.askedFor, int(p.SS))}, loseFirst)
		switch {
		case s.complete && (p.AckRequest || s.Check == llc.GoodFCS):
			return s
		case p.AckRequest:
			t.alAskForMissing(&s)
		}
		// A sender should ask for an acknowledgement when it pauses, but need not.
		if m, ok = t.await(want, t.pixit.ResponseTime); !ok && !p.AckRequest && !s.complete {
			t.alAskForMissing(&s)
			m, ok = t.await(want, t.pixit.ResponseTime)
		}
	}
	return s
}

func (s *alUplink) add(h alHeard, loseFirst bool) {
	s.segments = append(s.segments, h)
	if !loseFirst || h.SS > 0 || h.askedFor {
		s.assembly.Add(h.ALData)
	}
	s.Payload, s.complete = s.assembly.Payload()
}

func (t *tester) alAskForMissing(s *alUplink) {
	block := s.assembly.Block(s.segments[len(s.segments)-1].NS)
	s.askedFor = append(s.askedFor, block.Missing()...)
	t.alSend(llc.ALAck{Ready: true, Blocks: []llc.AckBlock{block}})
}

// alProvoke has the handset send an SDU, and collects it.
func (t *tester) alProvoke(octets int, loseFirst bool) (s alUplink) {
	t.doUntil(upper.DataSend{Octets: octets}, t.alNewSegment())
	t.Assume(noStimulus, func() { s = t.alCollect(loseFirst) })
	return s
}

// alProvokeWhole is alProvoke for a purpose that needs all of the SDU.
func (t *tester) alProvokeWhole(octets int) alUplink {
	s := t.alProvoke(octets, false)
	if !s.complete {
		t.Inconclusivef("%s a whole SDU: %s", noStimulus, s.assembly.Block(s.ns()).Meaning())
	}
	return s
}

// alNeedSegments ends a purpose whose long SDU came in one piece.
func (t *tester) alNeedSegments(s alUplink) {
	if !slices.ContainsFunc(s.segments, func(h alHeard) bool { return !slices.Equal(h.Segment, s.segments[0].Segment) }) {
		t.Inconclusivef("%s a segmented SDU: it sent one segment", noStimulus)
	}
}

// alAcknowledge acknowledges a whole SDU, with AL-ACK if ready and else AL-RNR.
// It covers the window's older SDUs too, whose acknowledgement may have been lost.
func (t *tester) alAcknowledge(s alUplink, ready bool) {
	taken := slices.DeleteFunc(slices.Clone(t.data.taken), func(o alUplink) bool { return o.ns() == s.ns() })
	taken = append(taken[max(len(taken)+1-int(t.data.agreed.QoS().Window), 0):], s)
	ack := llc.ALAck{Ready: ready}
	for _, o := range taken {
		ack.Blocks = append(ack.Blocks, llc.AckBlock{NR: o.ns()})
	}
	t.data.taken = taken
	t.alAnswer(alWhere("an acknowledged segment", func(p llc.ALData) bool {
		return slices.ContainsFunc(taken, func(o alUplink) bool { return o.holds(p) })
	}), ack)
}

// alExpectAckTaken acknowledges an SDU, and checks that the handset is done with it.
func (t *tester) alExpectAckTaken(s alUplink, ready bool) {
	t.alAcknowledge(s, ready)
	t.wait(frames(llc.T252 - 2)) // segments may be on their way
	t.forget()
	poll := alWhere("a request to acknowledge", func(p llc.ALData) bool { return p.AckRequest })
	t.alExpectTaken(poll, int(t.data.agreed.N273+t.data.agreed.N274))
}
