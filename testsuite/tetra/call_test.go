package tetra

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func callPurposes(suffixes ...string) []purpose {
	return slices.DeleteFunc(slices.Clone(purposes), func(p purpose) bool {
		return !strings.HasPrefix(p.ID, "TP/NWK/CMCE/") ||
			!slices.ContainsFunc(suffixes, func(s string) bool { return strings.HasSuffix(p.ID, s) })
	})
}

func TestSpeechGoesBothWaysAroundStolenSignalling(t *testing.T) {
	mustPass(t, func(t *tester) {
		h := t.bench.handset
		t.newCall(cmce.PointToMultipoint, direct)
		t.callGroup()
		before := h.Speech().Heard
		t.send(harmless) // costs one frame of the two in a slot, or none in frame 18
		t.wait(tdma.Multiframe)
		heard := h.Speech().Heard - before
		equal(t, "a multiframe of speech was heard", heard == 33 || heard == 34, true)
		equal(t, "last frame heard", h.Speech().Last.String(), handset.SpeechFrame(0, 1).String())

		var said []cell.Traffic
		t.everySlot = func() { said = append(said, t.cell.Traffic()...) }
		transmitsOnGrant(t)
		t.prompt(upper.ReleasePTT{}, layer3PDU[cmce.UTxCeased]())
		t.wait(tdma.Multiframe)
		for i, burst := range said {
			want := handset.SpeechFrame(t.issi, 2*i).String() + handset.SpeechFrame(t.issi, 2*i+1).String()
			equal(t, "the speech is the handset's, in order", len(burst.Speech) > 0 && strings.HasSuffix(want, burst.Speech.String()), true)
		}
		equal(t, "frames sent", h.Speech().Sent, 2*len(said))
	})
}

func TestEntersAGroupCallLateButNotOneThatItHasLeft(t *testing.T) {
	mustPass(t, func(t *tester) {
		t.newCall(cmce.PointToMultipoint, direct).group = t.pixit.OtherGSSI
		t.callGroup()
		equal(t, "in another group's call", t.do(upper.ShowsCall{}), false)

		t.call.group, t.link.Channel = t.gssi, mac.MCCH
		t.callGroup()
		shown, _ := t.bench.handset.CurrentCall()
		equal(t, "display", shown, handset.CallDisplay{Party: t.gssi, Group: true, Connected: true, Listening: true, Talker: t.pixit.PeerISSI})

		t.do(upper.HangUp{})
		t.link.Channel = mac.MCCH
		t.callGroup()
		equal(t, "back in the call that it left", t.do(upper.ShowsCall{}), false)
	})
}

func TestLeavesACallWhoseChannelIsTakenAway(t *testing.T) {
	mustPass(t, func(t *tester) {
		t.newCall(cmce.PointToMultipoint, direct)
		t.callGroup()
		t.expectHearing("in the call")
		t.call.leaveChannel()
		t.wait(6 * tdma.Frame)
		t.expectIdle("without its channel")
	})
}

func TestGoesOnTalkingAfterWaitAndContinue(t *testing.T) {
	mustPass(t, func(t *tester) {
		t.dialGroup(t.gssi, talking)
		t.connect(cmce.Granted)
		t.repeat(cmce.DTxWait{Call: t.call.id}, t.toGroup())
		t.expectNoTraffic("while it waits")
		t.setTalker(theHandset)
		t.repeat(cmce.DTxContinue{Call: t.call.id, Continue: true}, t.toGroup())
		t.expectTraffic()
	})
}

func TestRestorationOfATalker(t *testing.T) {
	for name, answer := range map[string]func(*tester){
		"under a new identifier": func(t *tester) {
			restored := cmce.DCallRestore{Call: t.call.id, NewCall: new(cmce.CallID(77)), Grant: cmce.Granted}
			t.call.id = 77
			t.moveToChannel(mle.DRestoreAck{SDU: restored}, t.link.Route(), cmce.Granted)
			t.expectTraffic()
			endsTransmission(t)
		},
		"refused": func(t *tester) {
			t.tell(mle.DRestoreFail{Cause: mle.RestorationCannotBeDone})
			t.expectIdle("after D-RESTORE-FAIL")
		},
	} {
		p := purpose{TwoCells: true, Initial: talkingInCall, Body: func(t *tester) {
			got := t.changeCell()
			equal(t, "request", got.Request, cmce.RequestToTransmit)
			equal(t, "other party", got.Other, cmce.To(t.pixit.PeerISSI))
			answer(t)
		}}
		if got := runOn(t, DefaultConfig(), p, 1, ""); got.Verdict != tp.Pass {
			t.Errorf("%s: %s: %s", name, got.Verdict, got.Reason)
		}
	}
}

func TestEitherLawfulChoicePasses(t *testing.T) {
	for _, c := range []struct {
		pics     tp.PICS
		purposes []purpose
	}{
		{tp.PICS{yieldsToIncoming.Name: true}, callPurposes("CC-01")},
		{tp.PICS{yieldsToIncoming.Name: false}, callPurposes("CC-02")},
		{tp.PICS{becomesGroupCall.Name: false}, callPurposes("CM-01")},
		{tp.PICS{incomingDirect.Name: false, outgoingGroup.Name: false}, callPurposes("CA/CD-01", "CR-01", "IC/TI-09")},
		{tp.PICS{incomingDirect.Name: false, incomingHook.Name: false}, callPurposes("CA/CD-03", "IC/TI-12")},
		{tp.PICS{sendsFCS.Name: true, groupAttachment.Name: false}, callPurposes("TC-02", "CR-01")},
	} {
		for _, p := range c.purposes {
			if got := p.run(t.Context(), DefaultConfig(), tp.Env{Seed: 1, PICS: c.pics.Complete(options)}); got.Verdict != tp.Pass {
				t.Errorf("%s with %v: %s: %s", p.ID, slices.Sorted(maps.Keys(c.pics)), got.Verdict, got.Reason)
			}
		}
	}
}

// slowUser acts some time after it is asked, and says so much later still.
type slowUser struct {
	upper.Tester
	now     func() time.Duration
	asked   time.Duration
	request upper.Request // until it acts
}

func (u *slowUser) Begin(r upper.Request) { u.request, u.asked = r, u.now() }

func (u *slowUser) Poll() upper.Reply {
	elapsed := u.now() - u.asked
	if u.request != nil && elapsed > 4*time.Second {
		u.Tester.Begin(u.request)
		u.request = nil
	}
	if elapsed < 12*time.Second {
		return upper.Reply{}
	}
	return u.Tester.Poll()
}

func TestASlowUserCostsNoVerdict(t *testing.T) {
	for _, p := range callPurposes("IC/CA/CD-01", "IC/TI-09", "IC/TI-12", "GC/BV/MA/TC-02", "GC/BV/MA/TC-06", "GC/TI-05") {
		initial := p.Initial
		p.Initial = func(t *tester) {
			t.bench.user = &slowUser{Tester: t.bench.user, now: t.bench.Now}
			initial(t)
		}
		if got := runOn(t, DefaultConfig(), p, 1, ""); got.Verdict != tp.Pass {
			t.Errorf("%s: %s: %s", p.ID, got.Verdict, got.Reason)
		}
	}
}

func TestSecondFrequencyMustBeAnotherCarrierOfTheBand(t *testing.T) {
	c := DefaultConfig()
	for _, c.PIXIT.SecondFrequency = range []radio.Hz{cell.StandInFrequency, 860_000_000, 422_112_501} {
		if _, err := Suite(c); err == nil || !strings.Contains(err.Error(), "pixit.tetra.second_frequency") {
			t.Errorf("%d Hz: got %v, want an error that names the key", c.PIXIT.SecondFrequency, err)
		}
	}
}
