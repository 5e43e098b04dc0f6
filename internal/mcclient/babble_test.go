package mcclient

import (
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

func TestParticipantTakesAnyOrderOfMessages(t *testing.T) {
	var clock mcnet.SimulatedClock
	s, tables, states := babble.New(1), babble.Tables{}, map[floorState]bool{}
	p := newParticipant(&clock, func(m floor.Message) {
		if _, err := m.Append(nil); err != nil {
			t.Fatalf("%v cannot be sent: %v", m, err)
		}
	})
	receive := func() {
		fields := []floor.Field{floor.Indicator(s.Uint32()), floor.SequenceNumber(s.Uint32())}
		p.receive(floor.Message{Type: floor.Type(s.IntN(16)), AckRequired: s.OneIn(2), Fields: fields[:s.IntN(3)]})
	}
	for range 10_000 {
		babble.Pick(s, p.press, p.letGo, p.askPosition, p.hearSpeech, receive, receive, receive)()
		clock.Advance(time.Duration(s.IntN(700)) * time.Millisecond)
		p.tick()
		states[p.state] = true
	}
	tables.Measure(p)
	if tables.AtMost(t, 10, 100); len(states) != 5 {
		t.Errorf("it was in %d states, want all 5", len(states))
	}
}
