package dmo

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

type message = dmstation.Message

// usualPolicy is how the station answers unless a purpose says otherwise: it takes
// calls and short data, and keeps the channel when it has it.
var usualPolicy = dmstation.Policy{Requests: dmstation.Refuse}

// tester is what a purpose is written against.
type tester struct {
	*tp.T
	config Config
	pixit  PIXIT // in force; config has what is declared
	pics   tp.PICS

	bench   *bench
	station *dmstation.Station

	heard  []message // every copy of every message
	cursor int       // what has been expected or forgotten
	last   message   // the one last expected
	setUp  message   // the last before the handset's traffic
	sent   message   // the tester's last in the log

	inBody     bool
	needed     answers       // by the body; others are given too, but no verdict rests on them
	unfinished upper.Request // that the user has acted on, and not yet confirmed
	pttDown    bool
}

func newTester(ctx context.Context, c Config, env tp.Env) (*tester, error) {
	b, err := newBench(ctx, c, env)
	if err != nil {
		return nil, err
	}
	t := &tester{T: tp.NewT(b, env), config: c, pixit: c.PIXIT.inForce(), pics: env.PICS.Complete(options), bench: b, station: b.station}
	b.onBlock, b.onSlot, t.station.Policy = t.record, t.takeSlot, usualPolicy
	return t, nil
}

func (t *tester) beginBody(needed answers) {
	t.forget()
	t.inBody, t.needed, t.station.Used = true, needed, dmstation.Used{}
}

func (t *tester) takeSlot(heard []message) {
	t.heard = append(t.heard, heard...)
	if !t.inBody {
		return
	}
	used := t.station.Used
	if used.AnswerSlots && t.needed != 0 && t.config.PIXIT.AnswerFrames == 0 {
		t.Provisional("the slots of the tester's answers are recalled; declare pixit.dmo.answer_frames")
	}
	if used.RequestSlots && t.config.PIXIT.RequestFrame == 0 {
		t.Provisional("the slots of the tester's requests are recalled; declare pixit.dmo.request_frame")
	}
	if used.Renewal {
		t.Provisional("the tester prolonged its reservation while it waited")
	}
}

// declared is a timer or counter in force. If it is only recalled, the verdict is provisional.
func declared[V comparable](t *tester, name string, field func(PIXIT) V) V {
	var none V
	value := field(t.pixit)
	if field(t.config.PIXIT) == none {
		t.Provisional(fmt.Sprintf("%s is taken as %v; declare pixit.dmo.%s", name, value, strings.ToLower(name)))
	}
	return value
}

// record puts every signalling block in the trace, and the first copy of every
// message in the log.
func (t *tester) record(m message, own bool) {
	if !own {
		t.CountBlock(m.Block.Channel, m.Block.Bad)
	}
	if !m.Block.Channel.Signalling() {
		return
	}
	if t.inBody && (fragment.matches(m) || request.matches(m)) {
		t.Blind("a fragment or a request has only one burst")
	}
	from, direction, repeat := tp.Handset, monitor.Uplink, m.Repeat
	if own {
		from, direction = tp.Tester, monitor.Downlink
		if repeat = m.Message.Envelope == t.sent.Message.Envelope && m.End == t.sent.End; m.Part != dmmac.NoMessage {
			t.sent = m
		}
	}
	block := dmmonitor.Dissect(m.Reading)
	if p, ok := trace.DirectPacket(m.Time, direction, block); ok {
		t.Trace(tp.Packet{At: m.At, Data: p.Data, Comment: p.Comment})
	}
	switch {
	case m.Block.Bad:
		t.LogAt(m.At, where(m.At, m.Time), from, m.Block.Channel.String()+" with a wrong CRC", "")
	case block.Err != nil && len(block.Layers) == 0:
		t.LogAt(m.At, where(m.At, m.Time), from, "unreadable block", block.Err.Error())
	case !repeat && m.Block.Channel != dmmac.SCHS && len(block.Layers) > 0:
		t.LogAt(m.At, where(m.At, m.Time), from, strings.Join(block.Names(), " / "), strings.Join(block.Details(), "\n"))
	}
}

// wait lets air time pass.
func (t *tester) wait(s tdma.Span) { t.Wait(s.Duration()) }

// settle waits until what is being sent, by either side, has had its last repeat.
func (t *tester) settle() { t.Until(t.pixit.ResponseTime, t.station.Quiet) }

// do has the upper tester carry out a request. It returns as soon as the handset
// is heard to act, since the protocol does not wait for a person to confirm.
func (t *tester) do(r upper.Request) {
	t.awaitUser()
	switch r.(type) {
	case upper.DMCall, upper.PressPTT:
		t.pttDown = true
	case upper.ReleasePTT:
		t.pttDown = false
	}
	t.forget()
	t.Ask(watchedUser{t}, t.pixit.UserTime, r)
	if t.inBody && slices.ContainsFunc(t.heard, outOfTime) {
		t.Inconclusivef("DT311 ended the handset's transaction before its user had acted")
	}
}

func outOfTime(m message) bool {
	ceased, ok := m.PDU.(dmcc.TxCeased)
	return ok && ceased.Cause == dmcc.TimeLimit
}

// awaitUser waits for the confirmation that do went on without.
func (t *tester) awaitUser() {
	r := t.unfinished
	if t.unfinished = nil; r != nil && !t.Until(t.pixit.UserTime, func() bool { return t.bench.user.Poll().Done }) {
		t.Inconclusivef("no reply from the upper tester within %v to: %v", t.pixit.UserTime, r)
	}
}

// watchedUser is done when the user says so, or the air does.
type watchedUser struct{ t *tester }

func (u watchedUser) Begin(r upper.Request) {
	u.t.unfinished = r
	u.t.bench.user.Begin(r)
}

func (u watchedUser) Poll() upper.Reply {
	reply := u.t.bench.user.Poll()
	if reply.Done {
		u.t.unfinished = nil
	}
	reply.Done = reply.Done || slices.ContainsFunc(u.t.heard[u.t.cursor:], news.matches)
	return reply
}
