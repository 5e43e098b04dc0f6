package mcptt

import (
	"errors"
	"fmt"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// memory is what one step leaves for a later one.
type memory struct {
	bye           *mcsip.Transaction
	request       floor.Message // the client's latest Floor Request
	release       floor.Message
	releasedEarly bool
	pttDown       bool
}

var (
	invite = action{"The server calls, with automatic commencement: INVITE", func(t *tester) {
		call, err := t.server.Invite()
		if err != nil {
			t.Inconclusivef("the server cannot call: %v", err)
		}
		t.call = call
	}}

	maybeTrying = action{"The client may send 100 Trying", func(t *tester) {
		offer := t.call.Offer
		t.Until(t.PIXIT.ResponseTime, func() bool { return len(offer.Provisional) > 0 || offer.Done() })
		if !slices.Contains(offer.Provisional, sip.StatusTrying) {
			t.row.Outcome = notTaken
		}
	}}

	answersInvite = action{"The client answers with 200 OK", func(t *tester) {
		answer := t.expectOK("INVITE", t.call.Offer.Transaction)
		t.checkAnswer()
		tag := mcsip.MissingTag(answer, "Contact")
		t.warnIf(tag != "", "the Contact lacks %s", tag)
		t.warnIf(!mcsip.Lists(answer, "Require", "timer"), "the answer lacks Require: timer")
	}}

	// answersReinvite is TS 24.379, 10.1.1.2.1.6, 6 to 9.
	answersReinvite = action{"The client answers with 200 OK", func(t *tester) {
		answer := t.expectOK("re-INVITE", t.call.Offer.Transaction)
		tag := mcsip.MissingTag(answer, "Contact")
		t.failIf(tag != "", "the Contact of the 200 lacks %s", tag)
		t.checkAnswer()
	}}

	sipAck = action{"The server sends ACK", (*tester).pause} // which it did as the 200 came

	showsCall = action{"The user is told of the call", func(t *tester) {
		t.shows(upper.ShowsCall{}, true, "the user is not told that the call is established")
	}}

	hangUp = action{"The user ends the call", func(t *tester) {
		t.finishAction()
		if t.call.Ended {
			t.Inconclusivef("the call ended before the user was asked to end it")
		}
		t.act(upper.HangUp{})
	}}

	// sendsBye is TS 24.379, 6.2.5.1.
	sendsBye = action{"The client sends BYE", func(t *tester) {
		if limit, ok := t.await(func() bool { return t.call.Bye != nil }); !ok {
			t.halt("%s", sentences(fmt.Sprintf("no BYE for the call within %v", limit), t.unreadable))
		}
		target := t.call.Bye.Recipient
		t.failIf(!mcsip.SameURI(target, t.call.Identity), "Request-URI of BYE: got %.80q, want the MCPTT session identity", target.String())
	}}

	acceptBye = action{"The server sends 200 OK", (*tester).pause} // which it did as the BYE came

	sendBye = action{"The server ends the call: BYE", func(t *tester) {
		if t.bye = t.call.Release(); t.bye == nil {
			t.Inconclusivef("the call has ended already")
		}
	}}

	answersBye = action{"The client answers with 200 OK", func(t *tester) {
		t.expectOK("BYE", t.bye)
		t.pause()
	}}

	leavesCall = action{"The client has left the session", func(t *tester) {
		t.shows(upper.ShowsCall{}, false, "the client still shows the call")
	}}
)

func reinvite(title string, kind mcsip.Kind) action {
	return action{title + ": re-INVITE", func(t *tester) {
		if t.call.Ended {
			t.Inconclusivef("the call has ended")
		}
		t.call.Change(kind)
	}}
}

// pause lets the client take in what the server has sent.
func (t *tester) pause() {
	t.stimulus = t.bench.Now()
	t.Wait(t.PIXIT.StepPause)
}

func (t *tester) expectOK(request string, sent *mcsip.Transaction) *sip.Response {
	limit, _ := t.await(sent.Done)
	switch {
	case sent.Final == nil && slices.Contains(sent.Provisional, sip.StatusRinging):
		t.halt("the client rings, and does not answer %s by itself within %v", request, limit)
	case sent.Final == nil:
		t.halt("%s", sentences(fmt.Sprintf("no final answer to %s within %v", request, limit), t.unreadable))
	case sent.Final.StatusCode != sip.StatusOK:
		t.halt("answer to %s: got %d %.40q, want 200", request, sent.Final.StatusCode, sent.Final.Reason)
	}
	return sent.Final
}

// checkAnswer is TS 24.379, 6.2.2.
func (t *tester) checkAnswer() {
	offer := t.call.Offer
	switch {
	case errors.Is(offer.Err, mcserver.ErrElsewhere):
		t.Inconclusivef("%v, and the tester sends nowhere else", offer.Err) // as it may be behind a NAT
	case offer.Answer == nil && offer.Err != nil:
		t.halt("the body of the 200: %.200s", offer.Err.Error())
	case offer.Answer == nil:
		t.halt("the 200 has no SDP answer")
	}
	speech, ok := offer.Answer.Speech()
	t.failIf(!ok, "the SDP answer does not accept the speech stream")
	t.failIf(ok && speech.Title != sdp.SpeechTitle, "i= of the speech stream: got %.40q, want %q", speech.Title, sdp.SpeechTitle)
	_, amr := speech.AMRWB()
	t.warnIf(ok && !amr, "the SDP answer does not name AMR-WB")
	control, ok := offer.Answer.Floor()
	if !ok {
		t.halt("the SDP answer does not accept the floor control entity")
	}
	t.warnIf(control.FloorOptions().Priority > t.PIXIT.FloorPriority, "mc_priority is higher than offered")
}
