package mcclient

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

func newParticipant(clock mcnet.Clock, send func(floor.Message)) *participant {
	return &participant{
		clock: clock, send: send, options: sdp.FloorOptions{Queueing: true, Priority: 5},
		timers: body.FloorTimers{T100: time.Second, T101: 2 * time.Second, T103: 5 * time.Second, T104: 4 * time.Second, T132: 3 * time.Second},
	}
}

// The reference client sends the same octets as MCOP's, except where that departs from TS 24.380.
func TestDialoguesOfAnIndependentClient(t *testing.T) {
	type result struct {
		UL, Notified []string
		State        string
	}
	const ack, release = "8acc00040a0b0c0d4d4350540a0200000c020100", "84cc00030a0b0c0d4d4350540d028400"
	departures := map[string]result{
		"grant-revoke-taken 12":            {[]string{ack}, []string{"granted"}, "U: has permission"},
		"revoke-with-indicator-ignored 12": {[]string{ack}, []string{"granted"}, "U: has permission"},
		"revoke-with-indicator-ignored 16": {[]string{release}, []string{"revoked"}, "U: pending Release"},
		"deny 21":                          {[]string{}, []string{"denied"}, "U: has no permission"},
		"deny-with-indicator-ignored 21":   {[]string{}, []string{"denied"}, "U: has no permission"},
		"queue-grant-release 37":           {[]string{}, []string{"granted"}, "U: queued"},
	}
	states := []string{"U: has no permission", "U: pending Request", "U: has permission", "U: pending Release", "U: queued"}
	notices := []string{"granted", "denied", "queued", "revoked", "taken", "idle"}
	for _, d := range vectors.Rows[struct {
		Name  string
		Steps []struct {
			Step     int
			User, DL string
			result
		}
	}](t, "mcptt/floor-dialogues-mcop.jsonl") {
		var got result
		p := newParticipant(&mcnet.SimulatedClock{}, func(m floor.Message) {
			m.SSRC = 0x0a0b0c0d
			data, _ := m.Append(nil)
			got.UL = append(got.UL, hex.EncodeToString(data))
		})
		for _, s := range d.Steps {
			got, p.notices = result{UL: []string{}, Notified: []string{}}, nil
			if act := map[string]func(){"press": p.press, "release": p.letGo, "ask queue position": p.askPosition}[s.User]; act != nil {
				act()
			} else {
				data, _ := hex.DecodeString(s.DL)
				messages, _ := floor.Parse(data)
				p.receive(messages[0])
			}
			for _, n := range p.notices {
				got.Notified = append(got.Notified, notices[n])
			}
			got.State = states[p.state]
			want, departs := departures[fmt.Sprint(d.Name, " ", s.Step)]
			if !departs {
				want = s.result
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s, step %d (-want +got):\n%s", d.Name, s.Step, diff)
			}
		}
	}
}

func TestTimersRepeatAndGiveUp(t *testing.T) {
	hears := func(p *participant, types ...floor.Type) {
		for _, typ := range types {
			p.receive(floor.Message{Type: typ})
		}
	}
	for name, c := range map[string]struct {
		then func(*participant)
		want string
	}{
		"T101": {func(*participant) {}, "0s Request, 2s Request, 4s Request"},
		"T100": {func(p *participant) { hears(p, floor.Granted); p.letGo(); hears(p, floor.Ack) }, "0s Request, 0s Release, 1s Release, 2s Release"},
		"T132": {func(p *participant) { hears(p, floor.QueuePositionInfo, floor.Granted) }, "0s Request, 3s Release, 4s Release, 5s Release"},
		"T104": {
			func(p *participant) { hears(p, floor.QueuePositionInfo); p.askPosition() },
			"0s Request, 0s Queue Position Request, 4s Queue Position Request, 8s Queue Position Request, 12s Release, 13s Release, 14s Release",
		},
	} {
		var sent []string
		clock := &mcnet.SimulatedClock{}
		p := newParticipant(clock, func(m floor.Message) {
			sent = append(sent, fmt.Sprint(clock.Now(), strings.TrimPrefix(m.Type.String(), "Floor")))
		})
		p.press()
		for c.then(p); clock.Now() < time.Minute; p.tick() {
			clock.Advance(100 * time.Millisecond)
		}
		if got := strings.Join(sent, ", "); got != c.want || p.state != noPermission || slices.Contains(p.notices, Unanswered) != (name == "T101") {
			t.Errorf("%s: sent %s, and ended in state %d with the notices %v", name, got, p.state, p.notices)
		}
	}
}
