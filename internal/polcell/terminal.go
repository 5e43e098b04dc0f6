package polcell

import (
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/radio"
)

// maxTerminals is how many TTIs the cell remembers. A further one takes the place
// of the one that has been silent longest, strangers first.
const maxTerminals = 64

// Terminal is the cell's end of the link to one TTI. Connect and Datagram send to it wherever it is.
type Terminal struct {
	*pollink.Endpoint
	TTI polmac.Address

	cell       *Cell
	served     bool
	assignment *pollink.Request // its TTI, while that is on its way
	probe      *pollink.Request

	last       *carrier // where it was last heard
	lastAt     radio.Slot
	onTraffic  bool // where it is polled next
	awakeUntil radio.Slot
	paged      bool // it is taken to be awake, but has not answered since

	due     radio.Slot
	polling bool
	asked   pollink.Command // in the latest poll
	more    bool            // it is likely to have something to send
	settled bool            // the latest exchange gave it no cause to change channel
	misses  int
}

// AssignTTI answers an Access event with D_TTI_ASSIGNMENT, and then sets up the link.
func (c *Cell) AssignTTI(rti polmac.Address) (*Terminal, *pollink.Request) {
	var tti polmac.Address
	for taken := true; taken; taken = c.find(tti) != nil {
		c.assigned++
		tti = c.config.MAC.TTI(uint16(c.config.Epoch + c.assigned))
	}
	t := c.terminal(tti)
	t.more = true
	t.heardOn(c.control)
	t.assignment = c.Send(polmac.SDCH, rti, pollink.TSAP(c.config.Link.TTITSAP), 0, binary.BigEndian.AppendUint16(nil, uint16(tti)))
	return t, t.assignment
}

func (c *Cell) find(tti polmac.Address) *Terminal {
	if i := slices.IndexFunc(c.terminals, func(t *Terminal) bool { return t.TTI == tti }); i >= 0 {
		return c.terminals[i]
	}
	return nil
}

// terminal is the one with a TTI, which is new if the cell does not know it.
func (c *Cell) terminal(tti polmac.Address) *Terminal {
	if t := c.find(tti); t != nil {
		return t
	}
	if len(c.terminals) == maxTerminals {
		worth := func(t *Terminal) radio.Slot {
			if t.served {
				return t.lastAt
			}
			return t.lastAt - never
		}
		slices.MinFunc(c.terminals, func(a, b *Terminal) int { return cmp.Compare(worth(a), worth(b)) }).Drop()
	}
	t := &Terminal{Endpoint: pollink.NewEndpoint(c.config.Link, pollink.Cell, tti), TTI: tti, cell: c, last: c.control}
	c.terminals = append(c.terminals, t)
	return t
}

// Drop makes the cell forget the TTI. Its requests and connections end.
func (t *Terminal) Drop() {
	t.giveUp()
	t.cell.terminals = slices.DeleteFunc(t.cell.terminals, func(other *Terminal) bool { return other == t })
}

// Where is the channel (SDCH or SCH) on which the terminal last answered a poll, and when.
func (t *Terminal) Where() (polmac.Channel, time.Duration) {
	return t.last.channel, airTime(t.lastAt + 1)
}

// Probe polls the terminal until it answers, so that Where is fresh.
func (t *Terminal) Probe() *pollink.Request {
	if t.cell.find(t.TTI) != t {
		return pollink.Failed(pollink.ErrLinkLost)
	}
	if t.probe == nil {
		t.probe = new(pollink.Request)
	}
	return t.probe
}

func (t *Terminal) carrier() *carrier {
	if c := t.cell; t.onTraffic && c.TrafficOpen() && !c.closing {
		return c.traffic
	}
	return t.cell.control
}

// wantsPoll: a traffic channel has no random access, so while one is open
// every terminal is polled.
func (t *Terminal) wantsPoll(n radio.Slot) bool {
	switch {
	case t.polling, t.assignment != nil && !t.assignment.Done:
		return false
	case t.Pending(), t.probe != nil:
		return true
	}
	return n >= t.due && (t.more || t.Connected() || t.served && t.cell.TrafficOpen())
}

func (t *Terminal) poll(n radio.Slot) pollink.Outgoing {
	o := t.Next(t.settled && n < t.lastAt+polmac.AccessPeriod)
	t.polling, t.asked, t.due = true, o.Command, n
	return o
}

func (t *Terminal) heardOn(k *carrier) {
	t.last, t.lastAt, t.onTraffic, t.misses, t.paged = k, k.heard, k.channel.Traffic(), 0, false
	t.stayAwake(k.heard)
}

// stayAwake counts on less than the terminal's AwakeTime, so that a long frame still fits.
func (t *Terminal) stayAwake(n radio.Slot) {
	t.awakeUntil = n + radio.Slot(t.cell.config.MAC.AwakeTime) - 2*polmac.AccessPeriod
}

func (t *Terminal) answered(k *carrier, f pollink.Frame) {
	t.heardOn(k)
	t.polling, t.settled = false, t.asked == pollink.RR
	if t.more = f.Command != pollink.RR || !t.settled; !t.more {
		t.due = k.heard + radio.Slot(t.cell.config.MAC.PollInterval)
	}
	if t.probe != nil {
		t.probe.Done, t.probe = true, nil
	}
	for _, indication := range t.Receive(f) {
		if t.served = t.served || t.cell.config.Serves(indication.TSDU); t.served {
			k.report(Event{Event: Message, Channel: k.channel, From: t.TTI, Terminal: t, Indication: indication})
		} else if indication.Connection != nil {
			indication.Connection.Forget()
		}
	}
}

// missed looks for the terminal on the other channel, and in the end gives up.
func (t *Terminal) missed(k *carrier) {
	const pollsToAPage = 4
	t.polling, t.settled, t.onTraffic = false, false, !k.channel.Traffic()
	if t.misses++; t.paged && t.misses%pollsToAPage == 0 {
		t.awakeUntil = 0
	}
	if t.misses < t.cell.config.MAC.PollAttempts {
		return
	}
	if t.giveUp(); !t.served {
		t.Drop()
	}
}

func (t *Terminal) giveUp() {
	k := t.cell.control
	t.more, t.misses, t.due = false, 0, k.heard+polmac.Superframe
	if t.probe != nil {
		t.probe.Done, t.probe.Err, t.probe = true, pollink.ErrLinkLost, nil
	}
	for _, indication := range t.Fail() {
		k.report(Event{Event: Message, Channel: t.last.channel, From: t.TTI, Terminal: t, Indication: indication})
	}
}
