package polcell

import (
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

func (k *carrier) receive(n radio.Slot, b *polframe.Burst) {
	k.heard = n
	slot, access := k.air.accessSlot(n)
	if b.Present {
		k.note(n, b, access)
	}
	if n == k.answerAt {
		k.assembler.Reset()
	}
	switch {
	case access:
		k.randomAccess(slot, b)
		return
	case !b.Present && k.polled == nil:
		k.assembler.Reset()
	case b.OK && b.Voice:
		k.report(Event{Event: Voice, Channel: polmac.TCH, From: polmac.Nobody, Speech: b.Speech})
	case b.OK:
		k.join(&b.Frame)
	default:
		k.join(nil)
	}
	// An answer may go on while there is a signal, and step over the RACH.
	if t := k.polled; t != nil && (!b.Present && n >= k.answerAt || n >= k.answerAt+radio.Slot(polmac.MaxFrames+polmac.AccessFrames)) {
		k.polled = nil
		t.missed(k)
	}
}

// note counts a burst and shows it to the tap.
func (k *carrier) note(n radio.Slot, b *polframe.Burst, access bool) {
	t := Tapped{
		Uplink: true, At: airTime(n), Number: k.air.number(n), Channel: k.channel, OK: b.OK, Frame: b.Frame,
		Burst: Burst{Timing: b.Timing, Frequency: b.Frequency, Power: b.Power + k.fullScale, SNR: b.SNR},
	}
	if access {
		t.Channel, t.Access = polmac.RACH, k.cell.config.MAC.AccessAddress(b.Word)
	} else if b.OK && b.Voice && k.channel.Traffic() {
		t.Channel = polmac.TCH
	}
	k.cell.Quality.add(t.Burst, b.OK)
	k.cell.tap(t)
}

func (k *carrier) report(e Event) {
	e.At = airTime(k.heard + 1)
	k.cell.events = append(k.cell.events, e)
}

func (k *carrier) randomAccess(slot int, b *polframe.Burst) {
	c := k.cell
	if !b.OK {
		if b.Present {
			c.multiplexer.Answers[slot] = polmac.Collision
		}
		return
	}
	from := c.config.MAC.AccessAddress(b.Word)
	c.multiplexer.Answers[slot] = polmac.Acknowledge(from)
	if from.IsRTI() {
		k.report(Event{Event: Access, Channel: polmac.RACH, From: from})
		return
	}
	t := c.terminal(from)
	t.heardOn(k)
	t.more, t.due = true, k.heard
}

func (k *carrier) join(frame *polframe.Frame) {
	message, ok := k.assembler.Add(frame, polmac.Sealed)
	if !ok {
		return
	}
	f, err := pollink.Parse(message.Octets)
	switch t := k.polled; {
	case err != nil:
	case f.Command == pollink.UIVCH:
		k.report(Event{Event: Signal, Channel: k.channel, From: f.Address, Signal: pollink.Signal(f.Info[0])})
	case t != nil && f.Address == t.TTI && k.heard >= k.answerAt:
		k.polled = nil
		t.answered(k, f)
	}
}
