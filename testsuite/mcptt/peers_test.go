package mcptt

import (
	"encoding/hex"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// human acts and replies each some time after being asked.
type human struct {
	upper.Tester
	clock         mcnet.Clock
	acts, replies time.Duration
	asked         time.Duration
	request       upper.Request
}

func (h *human) Begin(r upper.Request) { h.request, h.asked = r, h.clock.Now() }

func (h *human) tick() {
	delay := h.acts
	if h.request != nil && strings.HasSuffix(h.request.String(), "?") {
		delay = h.replies
	}
	if h.request != nil && h.clock.Now() >= h.asked+delay {
		h.Tester.Begin(h.request)
		h.request = nil
	}
}

func (h *human) Poll() upper.Reply {
	if h.tick(); h.clock.Now() < h.asked+h.replies {
		return upper.Reply{}
	}
	return h.Tester.Poll()
}

func TestSlowHumanOutlastsTheClientsTimers(t *testing.T) {
	tester := prepare(t, DefaultConfig(), tp.Env{})
	b := tester.bench
	h, poll := &human{Tester: b.user, clock: b.clock, acts: 3 * time.Second, replies: 12 * time.Second}, b.reference.poll
	b.user, b.reference.poll = h, func() { h.tick(); poll() }
	if r := tester.walkAll(); r.verdicts() != allPass || !strings.Contains(r.step("40").Detail, "T132") {
		t.Errorf("%s: %s; step 40: %+v", r.verdicts(), r.Reason, r.step("40"))
	}
}

// blind can act, but answers no question.
type blind struct {
	upper.Tester
	asked bool
}

func (b *blind) Begin(r upper.Request) {
	b.asked = strings.HasSuffix(r.String(), "?")
	b.Tester.Begin(r)
}

func (b *blind) Poll() upper.Reply {
	if b.asked {
		return upper.Reply{Done: true, Err: errors.New("no camera")}
	}
	return b.Tester.Poll()
}

func TestUnansweredQuestionsAreInconclusive(t *testing.T) {
	tester := prepare(t, DefaultConfig(), tp.Env{})
	tester.bench.user = &blind{Tester: tester.bench.user}
	if got := tester.walkAll().verdicts(); got != "iiipippipi" {
		t.Errorf("got %s", got)
	}
}

type dialogueStep struct {
	Step         int
	User, DL     string
	UL, Notified []string
}

// replay is the reference client's SIP with the recorded floor participant of another make.
type replay struct {
	*simulatedUser
	t        *testing.T
	bench    *bench
	steps    []dialogueStep
	notified []string
}

func (r *replay) play() {
	s := r.steps[0]
	r.steps, r.notified = r.steps[1:], s.Notified
	for _, text := range s.UL {
		data, _ := hex.DecodeString(text)
		flow := mcnet.Flow{Channel: mcnet.Floor, Remote: r.bench.host.Address(mcnet.Floor)}
		if err := r.bench.reference.host.Send(mcnet.Packet{Flow: flow, Data: data}); err != nil {
			r.t.Error(err)
		}
	}
}

func (r *replay) Begin(request upper.Request) {
	act := map[upper.Request]string{upper.PressPTT{}: "press", upper.ReleasePTT{}: "release", upper.MCPTTAskPosition{}: "ask queue position"}[request]
	notice := map[upper.Request]string{upper.MCPTTShowsGranted{}: "granted", upper.MCPTTShowsDenied{}: "denied", upper.MCPTTShowsQueued{}: "queued"}[request]
	r.reply = upper.Reply{Done: true, Yes: slices.Contains(r.notified, notice)}
	if act == "" && notice == "" {
		r.simulatedUser.Begin(request)
	} else if act != "" && len(r.steps) > 0 && r.steps[0].User == act {
		r.play()
	}
}

func (r *replay) poll() {
	for _, p := range r.bench.reference.host.Receive() {
		if p.Channel != mcnet.Floor {
			r.client.Receive(p)
		} else if len(r.steps) > 0 && strings.HasPrefix(r.steps[0].DL, hex.EncodeToString(p.Data[:1])) {
			r.play()
		}
	}
	r.client.Tick()
}

func TestDialoguesOfAnIndependentClient(t *testing.T) {
	dialogues := map[string][]dialogueStep{}
	for _, d := range vectors.Rows[struct {
		Name  string
		Steps []dialogueStep
	}](t, "mcptt/floor-dialogues-mcop.jsonl") {
		dialogues[d.Name] = d.Steps
	}
	walk := func(indicated []string, steps ...[]dialogueStep) *record {
		c := DefaultConfig()
		c.PIXIT.IndicatorIn = append([]string{"granted", "taken", "idle"}, indicated...)
		tester := prepare(t, c, tp.Env{})
		b := tester.bench
		r := &replay{simulatedUser: b.user.(*simulatedUser), t: t, bench: b, steps: slices.Concat(steps...)}
		b.user, b.reference.poll = r, r.poll
		return tester.walk(registered, planOf(firstCall|floorControl|queueHandling, true))
	}

	// The press that it ignores in "U: pending Release" is left out: step 32+ ends that state.
	cancel := dialogues["queue-cancel-then-press"]
	r := walk(nil, dialogues["grant-revoke-taken"], dialogues["deny"], cancel[:len(cancel)-1], dialogues["queue-grant-release"])
	if i := slices.IndexFunc(r.rows, func(r row) bool { return r.reason != "" }); i >= 0 || r.step("42+").Outcome != "pass" {
		t.Fatalf("%s: %+v", r.Reason, r.rows[max(i, 0)])
	}
	if !strings.Contains(r.step("13").Detail, "warning: Message Type is 17") || !strings.Contains(r.step("23").Detail, "Floor Ack that nothing asked for") {
		t.Errorf("its departures are not reported: %q", r.Notes)
	}

	o, _ := walk([]string{"revoke"}, dialogues["revoke-with-indicator-ignored"]).verdict(purposes[1])
	wantOutcome(t, o, tp.Fail, "last sent Floor Revoke with Reject Cause, Floor Indicator (step 17)")
	o, _ = walk([]string{"deny"}, dialogues["grant-revoke-taken"], dialogues["deny-with-indicator-ignored"]).verdict(purposes[1])
	wantOutcome(t, o, tp.Fail, "not told that the floor request is denied")
}

// meddle has another socket send to the server once in each step, and waits until each packet is ignored.
func meddle(t *testing.T, tester *tester, packets map[mcnet.Channel][]string) {
	t.Helper()
	stranger, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(loopback, 0)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { stranger.Close() })
	b, last := tester.bench, ""
	poll := b.reference.poll
	b.reference.poll = func() {
		for channel, texts := range packets {
			for i := 0; last != b.where && i < len(texts); i++ {
				if _, err := stranger.WriteToUDPAddrPort([]byte(texts[i]), b.host.Address(channel)); err != nil {
					t.Error(err)
					return
				}
				for before := tester.recorder.ignored; tester.recorder.ignored == before; b.server.Poll() {
					b.host.Wait(t.Context(), tick)
				}
			}
		}
		last = b.where
		poll()
	}
}

const floorAck = "\x8a\xcc\x00\x04\x00\x00\x00\x01MCPT\x0a\x02\x00\x00\x0c\x02\x01\x00"

func TestOtherSourcesDecideNothing(t *testing.T) {
	tester := prepare(t, DefaultConfig(), tp.Env{})
	meddle(t, tester, map[mcnet.Channel][]string{
		mcnet.SIPOverUDP: {"INVITE", strings.Repeat("x", 9000), "SIP/2.0 200 OK\r\nContent-Length: 99999999999\r\n\r\n"},
		mcnet.Floor:      {"\x84\xcc\x00\x02\x00\x00\x00\x01MCPT", "\x80\xcc\xff\xff", floorAck},
		mcnet.Speech:     {"\x80\x63" + strings.Repeat("\x00", 43)},
	})
	if r := tester.walkAll(); r.verdicts() != allPass || len(r.Log) > 500 {
		t.Errorf("%s with %d lines of log: %s", r.verdicts(), len(r.Log), r.Reason)
	}

	tester = prepare(t, DefaultConfig(), tp.Env{Fault: string(mcfault.NoFloorAck)})
	meddle(t, tester, map[mcnet.Channel][]string{mcnet.Floor: {floorAck}})
	o, _ := tester.walkAll().verdict(purposes[1])
	wantOutcome(t, o, tp.Inconclusive, "not from the port in the client's SDP")
}

func TestClientsOwnBadPackets(t *testing.T) {
	for _, c := range []struct {
		packet  string
		verdict tp.Verdict
		reason  string
	}{
		{floorAck[:18], tp.Fail, "a datagram could not be read"},
		{floorAck + "\x80\x00\x00\x01" + strings.Repeat("\x55", 10), tp.Inconclusive, "asks for protected floor control"},
	} {
		tester := prepare(t, DefaultConfig(), tp.Env{Fault: string(mcfault.NoFloorAck)})
		b := tester.bench
		poll := b.reference.poll
		b.reference.poll = func() {
			if poll(); b.where == "step 13" {
				_ = b.reference.host.Send(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Floor, Remote: b.host.Address(mcnet.Floor)}, Data: []byte(c.packet)})
			}
		}
		o, _ := tester.walkAll().verdict(purposes[1])
		wantOutcome(t, o, c.verdict, c.reason)
	}
}
