package polradio

import (
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// uplink is what the terminal has to send.
type uplink struct {
	sending pollink.Outgoing
	answer  []polframe.Frame // what is left of it
	from    int64            // the count of frames from which that may be sent
	store   [polmac.MaxFrames]polframe.Frame
	octets  [polmac.MaxBlocks * polmac.BlockSize]byte
	access  access
	talk    talk
}

// access is the state of random access. Times are counts of frames.
type access struct {
	rti       polmac.Address // 0 unless the terminal wants a TTI
	attempts  int
	waitUntil int64 // for the RCH, a poll or a TTI
	slot      int   // of the latest burst
	drawn     bool
	skip      int // how many access frames it lets pass, once drawn
}

// target is the downlink frame that the next uplink frame to be decided goes with.
func (r *Radio) target() polframe.Lock {
	l := r.downlink.lock
	l.Start += float64(r.config.MAC.ResponseDelay * polframe.Length)
	return l
}

func (r *Radio) answerPoll() {
	r.expectPoll()
	if u := &r.uplink; !r.moving && len(u.answer) == 0 && r.air.inTime(r.target().Start) {
		u.sending = r.endpoint.Next(true)
		u.answer = polmac.AppendFrames(u.store[:0], u.sending.Append(u.octets[:0]))
		if u.from = r.downlink.count; !r.downlink.traffic {
			u.from += r.config.MAC.AnswerDelay(r.cell.numberAt(r.downlink.lock.Start)) - int64(r.config.MAC.ResponseDelay)
		}
	}
}

// expectPoll ends random access: the cell is attending to the terminal.
func (r *Radio) expectPoll() {
	r.uplink.access = access{waitUntil: r.downlink.count + polmac.AccessPeriod + int64(r.config.MAC.PollInterval)}
}

func (r *Radio) transmit() {
	l := r.target()
	if r.air.inTime(l.Start) {
		if f, ok := r.nextBits(l); ok {
			r.air.send(l, f)
			return
		}
	}
	r.air.unkey()
}

func (r *Radio) nextBits(l polframe.Lock) (polframe.Bits, bool) {
	u, coding := &r.uplink, polframe.Coding{Band: l.Band, Scrambling: r.cell.uplink}
	if r.downlink.traffic {
		coding.Scrambling = r.downlink.uplink
	} else if slot, ok := r.config.MAC.AccessSlot(r.cell.numberAt(l.Start)); ok {
		from, ok := r.randomAccess(slot)
		if !ok {
			return polframe.Bits{}, false
		}
		return r.config.MAC.Burst.EncodeAccess(polmac.AccessWord(from), coding.Scrambling), true
	}
	var f polframe.Frame
	if len(u.answer) > 0 && r.downlink.count >= u.from {
		if f, u.answer = u.answer[0], u.answer[1:]; len(u.answer) == 0 {
			u.sending.Sent(clock(l.Start + polframe.Length))
		}
	} else if !r.downlink.traffic || r.moving || !u.talk.next(&f, r.config.MAC.SpeechStarts) {
		return polframe.Bits{}, false
	}
	return coding.Encode(&f), true
}

func (r *Radio) accessAddress() polmac.Address {
	if r.endpoint == nil {
		return r.uplink.access.rti
	}
	return r.tti
}

// randomAccess reports whether the terminal uses an access frame, and as whom.
func (r *Radio) randomAccess(slot int) (polmac.Address, bool) {
	a, p := &r.uplink.access, &r.config.MAC
	if a.rti == 0 && !r.pending() || r.moving || r.downlink.count < a.waitUntil {
		return 0, false
	}
	if a.attempts == p.AccessAttempts {
		*a = access{}
		r.failLink()
		r.report(Event{Event: NoAccess, Channel: polmac.RACH})
		return 0, false
	}
	if !a.drawn {
		choices := polmac.AccessFrames - slot
		if a.attempts > 0 {
			choices = p.AccessBackoff
		}
		a.drawn, a.skip = true, r.random.IntN(choices)
	}
	if a.skip--; a.skip >= 0 {
		return 0, false
	}
	a.attempts++
	a.drawn, a.slot, a.waitUntil = false, slot, r.downlink.count+int64(p.AccessTimeout)
	return r.accessAddress(), true
}

func (r *Radio) readAnswers(answers polmac.Answers) {
	if a := &r.uplink.access; a.attempts > 0 && answers[a.slot] == polmac.Acknowledge(r.accessAddress()) {
		a.waitUntil = r.downlink.count + int64(r.config.MAC.GrantTimeout)
	}
}

// talk is a talk spurt: U_START_SPEECH, voice frames, and three U_END_SPEECH.
type talk struct {
	speech *polframe.Speech // nil once the user lets go
	starts int
	ends   pollink.Signal
}

func (t *talk) next(f *polframe.Frame, starts int) bool {
	signal := pollink.StartSpeech
	switch {
	case t.ends > 0 || t.speech == nil && t.starts > 0:
		signal += t.ends + 1
		if t.ends++; signal == pollink.EndSpeech3 {
			t.starts, t.ends = 0, 0
		}
	case t.speech == nil:
		return false
	case t.starts < starts:
		t.starts++
	default:
		*f = polframe.Frame{Voice: true, X: 1, Speech: *t.speech}
		return true
	}
	signal.Frame().Append(f.Block[:0])
	return true
}
