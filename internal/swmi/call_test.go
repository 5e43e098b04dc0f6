package swmi

import (
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
)

func TestIndividualCalls(t *testing.T) {
	for name, direct := range map[string]bool{"hook": false, "direct": true} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			a, c := b.register(1, group), b.register(2, group)
			b.must(a.Call(handset.CallRequest{To: 2, Direct: direct, Talk: true}))
			if !direct {
				await[cmce.DAlert](b, 1)
				if b.wait(3 * time.Second); a.connected() || !c.shows().Ringing || c.shows().Party != 1 {
					t.Fatalf("before the answer, the handsets show %+v and %+v", a.shows(), c.shows())
				}
				b.must(c.Answer())
			}
			b.hears(a, c)
			a.ReleasePTT()
			await[cmce.DTxCeased](b, 2)
			b.must(c.PressPTT(cmce.LowPriority))
			b.hears(c, a)
			a.HangUp()
			b.until("release", func() bool { return a.idle() && c.idle() && b.calls() == 0 })
			if got := sent[cmce.DRelease](b, 2); len(got) == 0 || got[0].Cause != cmce.UserRequested {
				t.Errorf("the called party got %v", got)
			}
		})
	}
}

func TestGroupCall(t *testing.T) {
	b := newBench(t)
	a, c, outsider := b.register(1, group), b.register(2, group), b.register(3, otherGroup)
	b.must(a.PressPTT(cmce.LowPriority))
	b.hears(a, c)

	late := b.register(4, group)
	b.hears(a, late)
	if late.shows().Talker != 1 || !outsider.idle() {
		t.Errorf("the late member shows %+v, and the outsider %+v", late.shows(), outsider.shows())
	}

	b.must(c.PressPTT(cmce.LowPriority))
	if got := await[cmce.DTxGranted](b, 2); got.Grant != cmce.RequestQueued || !a.talking() {
		t.Fatalf("a second demand is answered with %v", got.Grant)
	}
	a.ReleasePTT()
	b.hears(c, a, late)

	b.must(late.PressPTT(cmce.EmergencyPriority))
	b.hears(late, a, c)
	c.ReleasePTT()
	late.ReleasePTT()
	await[cmce.DTxCeased](b, group)
	if hang := b.until("release", a.idle); (hang - 5*time.Second).Abs() > 300*time.Millisecond {
		t.Errorf("the hang time is %v, want 5s", hang)
	}
	b.until("a free timeslot", func() bool { return c.idle() && late.idle() && b.calls() == 0 })
	if b.noted("own speech") {
		t.Error("a talker with listeners got talk-back")
	}
}

func TestTwoCallersOfAGroupShareACall(t *testing.T) {
	b := newBench(t)
	a, c := b.register(1, group), b.register(2, group)
	b.must(a.PressPTT(cmce.LowPriority))
	b.wait(60 * time.Millisecond)
	b.must(c.PressPTT(cmce.LowPriority))
	if b.hears(a, c); b.calls() != 1 || !b.noted("2 calls 900: call 1") {
		t.Errorf("%d calls: %q", b.calls(), b.notes)
	}
}

func TestTalkBack(t *testing.T) {
	for name, request := range map[string]handset.CallRequest{
		"echo":       {To: echo, Talk: true},
		"lone group": {To: group, Group: true, Talk: true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			a := b.register(1, group)
			b.register(2, otherGroup)
			b.must(a.Call(request))
			b.until("the floor", a.talking)
			b.wait(3 * time.Second)
			a.ReleasePTT()
			b.until("talk-back", a.Playing)
			for last := -1; a.shows().Listening; b.step() {
				n := int(a.Speech().Last[24:40].Uint())
				if n < last || a.Speech().Last[:24].Uint() != 1 {
					t.Fatalf("frame %d of %d follows frame %d", n, a.Speech().Last[:24].Uint(), last)
				}
				last = n
			}
			if s := a.Speech(); s.Sent < 90 || s.Heard < s.Sent-4 || !a.connected() {
				t.Errorf("it said %d frames and heard %d, and shows %+v", s.Sent, s.Heard, a.shows())
			}
		})
	}
}

func TestThreeCallsAndNoFourth(t *testing.T) {
	b := newBench(t)
	var p []*phone
	for ssi := range lastServed {
		p = append(p, b.register(ssi+1, group))
	}
	for i := 0; i < 6; i += 2 {
		b.must(p[i].Call(handset.CallRequest{To: p[i+1].ssi, Direct: true, Talk: true}))
		b.until("the call", p[i+1].connected)
	}
	for i := 0; i < 6; i += 2 {
		b.hears(p[i], p[i+1])
	}
	refused := func(to ident.SSI, want cmce.DisconnectCause) {
		t.Helper()
		b.must(p[6].Dial(to))
		if got := await[cmce.DRelease](b, 7).Cause; got != want {
			t.Errorf("a call to %d ends with %q, want %q", to, got, want)
		}
		b.until("an idle handset", p[6].idle)
	}
	refused(8, cmce.Congestion)
	refused(2, cmce.CalledPartyBusy)
	p[1].HangUp()
	b.until("a free timeslot", func() bool { return b.calls() == 2 })
	b.must(p[6].Call(handset.CallRequest{To: 8, Direct: true, Talk: true}))
	b.hears(p[6], p[7])
}

func TestCallsThatFail(t *testing.T) {
	for name, c := range map[string]struct {
		request handset.CallRequest
		arrange func(b *bench, other *phone)
		then    func(b *bench, other *phone)
		want    cmce.DisconnectCause
	}{
		"unknown":        {request: handset.CallRequest{To: 77}, want: cmce.UnknownTETRAIdentity},
		"unknown group":  {request: handset.CallRequest{To: 77, Group: true}, want: cmce.UnknownTETRAIdentity},
		"not registered": {request: handset.CallRequest{To: 3}, want: cmce.CalledPartyNotReachable},
		"itself":         {request: handset.CallRequest{To: 1}, want: cmce.CalledPartyBusy},
		"out of range": {request: handset.CallRequest{To: 2}, want: cmce.CalledPartyNotReachable,
			arrange: func(_ *bench, other *phone) { other.radio.SetLevel(-200) }},
		"rejected": {request: handset.CallRequest{To: 2}, want: cmce.RejectedByCalledParty,
			then: func(b *bench, other *phone) { await[cmce.DAlert](b, 1); other.HangUp() }},
		"unanswered": {request: handset.CallRequest{To: 2}, want: cmce.ExpiryOfTimer,
			then: func(b *bench, _ *phone) { b.wait(ringTime - time.Second) }},
		"idle": {request: handset.CallRequest{To: 2, Direct: true}, want: cmce.ExpiryOfTimer,
			then: func(b *bench, _ *phone) { b.wait(19 * time.Second) }},
		"switched off": {request: handset.CallRequest{To: 2, Direct: true}, want: cmce.SwMIRequested,
			then: func(b *bench, other *phone) { b.until("the call", other.connected); other.PowerOff() }},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			a, other := b.register(1, group), b.register(2, group)
			if c.arrange != nil {
				c.arrange(b, other)
			}
			if b.must(a.Call(c.request)); c.then != nil {
				c.then(b, other)
			}
			if got := await[cmce.DRelease](b, 1).Cause; got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			b.until("an end", func() bool { return a.idle() && other.idle() && b.calls() == 0 })
		})
	}
}

func TestServicesThatTheCellLacks(t *testing.T) {
	b := newBench(t)
	b.register(1, group)
	b.inject(1, cmce.USetup{Service: cmce.BasicService{Mode: cmce.Unprotected}, Called: cmce.To(echo)})
	if got := await[cmce.DRelease](b, 1).Cause; got != cmce.ServiceNotAvailable {
		t.Errorf("a data call ends with %q", got)
	}
	b.inject(1, cmce.USetup{Duplex: true, Hook: true, Called: cmce.To(echo)})
	if got := await[cmce.DCallProceeding](b, 1); got.Duplex || !got.Hook {
		t.Errorf("a duplex call gets %+v, want simplex with its own hook method", got)
	}
}

func TestTheFloorIsTakenBack(t *testing.T) {
	for name, c := range map[string]struct {
		level float64
		want  time.Duration
	}{"too long": {port.Level, 8 * time.Second}, "unheard": {-200, muteTime}} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, func(c *Config) { c.TalkTime = 8 * time.Second })
			a, other := b.register(1, group), b.register(2, group)
			b.must(a.PressPTT(cmce.LowPriority))
			b.until("speech", other.Playing)
			a.radio.SetLevel(c.level)
			if got := b.until("silence", func() bool { return !a.talking() && !other.shows().Listening }); (got - c.want).Abs() > 600*time.Millisecond {
				t.Errorf("it lost the floor after %v, want %v", got, c.want)
			}
		})
	}
}

func TestCallsOutliveABreakInTheDownlink(t *testing.T) {
	for name, request := range map[string]handset.CallRequest{
		"individual": {To: 2, Direct: true, Talk: true},
		"group":      {To: group, Group: true, Talk: true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			a, c := b.register(1, group), b.register(2, group)
			b.must(a.Call(request))
			b.hears(a, c)
			b.cell.Attenuate(cell.Off)
			b.until("a break", func() bool { return !a.connected() && !c.connected() })
			b.cell.Attenuate(0)
			b.until("restoration", func() bool { return b.noted("1 is back in call 1") && a.connected() && c.connected() })
			b.hears(a, c)
		})
	}
}
