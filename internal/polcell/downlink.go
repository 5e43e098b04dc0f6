package polcell

import (
	"slices"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

func (k *carrier) transmit(n radio.Slot, tx *downlinkSlot) {
	compose := k.controlFrame
	if k.channel.Traffic() {
		compose = k.trafficFrame
	}
	if k.on {
		channel, f := compose(n)
		k.air.encode(&f, tx)
		k.cell.tap(Tapped{At: airTime(n), Number: k.air.number(n), Channel: channel, OK: true, Frame: f})
	}
}

func (k *carrier) controlFrame(n radio.Slot) (polmac.Channel, polframe.Frame) {
	c, number := k.cell, k.air.number(n)
	channel, f := c.multiplexer.Frame(number, func() ([]byte, polmac.Mux) {
		c.systemInfo.Stamp(c.config.Epoch + int64(n))
		return pollink.AppendBCH(k.octets[:0], c.systemInfo), c.systemInfo.Mux()
	})
	switch {
	case channel == polmac.SDCH:
		k.signal(n, &f)
	case channel == polmac.PCH && number%2 == 1:
		c.wake(c.multiplexer.Paged(), n)
	}
	return channel, f
}

func (k *carrier) trafficFrame(n radio.Slot) (polmac.Channel, polframe.Frame) {
	c, f := k.cell, channelFree
	if c.speech != nil {
		f = polframe.Frame{Voice: true, X: 1, Speech: *c.speech}
	}
	if !k.signal(n, &f) && c.closing && k.polled == nil {
		k.on, c.closing = false, false
		c.publish()
	}
	return polmac.TrafficDownlink(&f), f
}

// signal puts the next frame of signalling in f, if there is any.
func (k *carrier) signal(n radio.Slot, f *polframe.Frame) bool {
	if len(k.frames) == 0 {
		if !k.choose(n) {
			return false
		}
		k.frames = polmac.AppendFrames(k.store[:0], k.sending.Append(k.octets[:0]))
	}
	if *f, k.frames = k.frames[0], k.frames[1:]; len(k.frames) == 0 {
		k.sending.Sent(airTime(n + 1))
		if k.sending.Poll {
			k.answerAt = n + k.answerDelay(n)
		}
	}
	return true
}

func (k *carrier) answerDelay(n radio.Slot) radio.Slot {
	if k.channel.Traffic() {
		return radio.Slot(k.cell.config.MAC.ResponseDelay)
	}
	return radio.Slot(k.cell.config.MAC.AnswerDelay(k.air.number(n)))
}

// never is where an answer is due while its poll is still being sent.
const never radio.Slot = 1 << 62

// choose finds the next HDLC frame: a datagram, or else the poll that has waited longest.
func (k *carrier) choose(n radio.Slot) bool {
	c := k.cell
	if head := k.datagrams.Head(); head != nil && (k != c.control || c.reach(head.Address, n)) {
		k.sending = k.datagrams.Pop()
		return true
	}
	if k.polled != nil {
		return false
	}
	for _, t := range c.terminals {
		if t.carrier() == k && t.wantsPoll(n) && (k != c.control || c.reach(t.TTI, n)) && (k.polled == nil || t.due < k.polled.due) {
			k.polled = t
		}
	}
	if k.polled != nil {
		k.sending, k.answerAt = k.polled.poll(n), never
	}
	return k.polled != nil
}

// reach reports whether all who have an address are listening to the control
// channel. If not, it pages them.
func (c *Cell) reach(a polmac.Address, n radio.Slot) bool {
	if a.Collective() {
		a = polmac.All
	}
	dozes := func(t *Terminal) bool { return (a == polmac.All || a == t.TTI) && n >= t.awakeUntil }
	if c.config.MAC.AwakeTime == 0 || !slices.ContainsFunc(c.terminals, dozes) {
		return true
	}
	c.Page(a)
	return false
}

// wake notes who has heard the PCH that ends in slot n.
func (c *Cell) wake(p polmac.Paging, n radio.Slot) {
	for _, t := range c.terminals {
		if p.Wakes(t.TTI) {
			t.paged = t.paged || n >= t.awakeUntil
			t.stayAwake(n)
		}
	}
}
