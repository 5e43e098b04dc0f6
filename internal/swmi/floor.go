package swmi

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	// muteTime is how long a talker may go unheard before it loses the floor.
	muteTime = 3 * time.Second
	// talkBackPause lets the grant reach the handset before the speech, and the
	// speech before D-TX CEASED.
	talkBackPause = (copies + 2) * tdma.Frame
)

// request is a handset's wish to talk, or only to take part.
type request struct {
	from     *subscriber
	priority cmce.TxPriority
	talks    bool
}

// floor is the state of transmission control (14.5.1.2.1, 14.5.2.2.1).
type floor struct {
	talker   request // from is nil if no handset talks
	heardBy  tdma.Time
	waiting  []request // at most one for each handset
	attended bool      // someone besides the caller has spoken up

	// A lone talker hears its speech again. TalkTime bounds the recording.
	recording []bits.String
	playing   bool
	playAt    tdma.Time
}

func (f *floor) free() bool { return f.talker.from == nil && !f.playing }

// grantFor is what a party, or with nil the group, is told of the floor.
func (c *call) grantFor(s *subscriber) cmce.TxGrant {
	switch {
	case c.floor.free():
		return cmce.NotGranted
	case s != nil && s == c.floor.talker.from:
		return cmce.Granted
	}
	return cmce.GrantedToAnother
}

// talking is who has the floor, or 0.
func (n *SwMI) talking(c *call) ident.SSI {
	switch f := &c.floor; {
	case f.playing:
		return n.config.Echo
	case f.talker.from != nil:
		return f.talker.from.ssi
	}
	return 0
}

// setTalker gives the floor to a request that talks, and else to nobody.
func (n *SwMI) setTalker(c *call, r request) {
	f, limit := &c.floor, n.config.TalkTime
	if !r.talks {
		if r, limit = (request{}), n.config.IdleTime; c.group() {
			limit = n.config.HangTime
		}
	}
	if slices.ContainsFunc(c.notices, func(r *mac.Request) bool { return r.Outcome == mac.Pending && r.Channel == mac.MCCH }) {
		c.remindAt = n.now() // the group may not have been called yet
	}
	c.cancelNotices()
	f.talker, f.heardBy, f.recording, f.playing, c.deadline = r, n.after(muteTime), nil, false, n.after(limit)
	n.cell.MAC.Assign(c.slot, mac.Use{Marker: c.marker(), Downlink: r.talks, Uplink: r.talks})
}

// demand takes U-TX DEMAND. It waits its turn, unless it pre-empts the talker.
func (n *SwMI) demand(c *call, r request) {
	f := &c.floor
	f.attended = f.attended || r.from != c.caller
	f.waiting = slices.DeleteFunc(f.waiting, func(other request) bool { return other.from == r.from })
	switch talker := f.talker; {
	case talker.from == nil || talker.from == r.from:
		n.grant(c, r)
	case r.priority >= cmce.PreemptivePriority && r.priority > talker.priority:
		n.grant(c, r)
		interrupt := cmce.DTxInterrupt{Call: c.id, Grant: cmce.GrantedToAnother, Transmitting: new(cmce.From(r.from.ssi))}
		n.notify(c, interrupt, route(talker.from.ssi, c.slot), copies)
	default:
		f.waiting = append(f.waiting, r)
		slices.SortStableFunc(f.waiting, func(a, b request) int { return int(b.priority) - int(a.priority) })
		n.notify(c, cmce.DTxGranted{Call: c.id, Grant: cmce.RequestQueued}, route(r.from.ssi, c.slot), 1)
	}
}

func (n *SwMI) grant(c *call, r request) {
	n.setTalker(c, r)
	n.note(r.from.ssi, "talks in call %d", c.id)
	// A stolen slot holds one PDU, and the listeners must not wait for the talker's copies.
	granted := cmce.DTxGranted{Call: c.id, Grant: cmce.Granted}
	n.notify(c, granted, route(r.from.ssi, c.slot), 1)
	n.announceTalker(c)
	n.notify(c, granted, route(r.from.ssi, c.slot), copies-1)
}

func (n *SwMI) announceTalker(c *call) {
	talker := n.talking(c)
	for _, to := range c.addresses() {
		if to != talker {
			n.notify(c, cmce.DTxGranted{Call: c.id, Grant: cmce.GrantedToAnother, Transmitting: new(cmce.From(talker))}, route(to, c.slot), copies)
		}
	}
}

// withdraw takes U-TX CEASED, which ends a transmission or the wait for one.
func (n *SwMI) withdraw(c *call, s *subscriber) {
	f := &c.floor
	f.waiting = slices.DeleteFunc(f.waiting, func(r request) bool { return r.from == s })
	switch {
	case f.talker.from != s:
	case len(f.recording) > 0 && len(f.waiting) == 0 && s.registered:
		n.talkBack(c)
	default:
		n.cease(c)
	}
}

// cease passes the floor on, or frees it.
func (n *SwMI) cease(c *call) {
	if f := &c.floor; len(f.waiting) > 0 {
		next := f.waiting[0]
		f.waiting = slices.Delete(f.waiting, 0, 1)
		n.grant(c, next)
		return
	}
	n.setTalker(c, request{})
	for _, to := range c.addresses() {
		n.notify(c, cmce.DTxCeased{Call: c.id}, route(to, c.slot), copies)
	}
}

// alone reports whether nobody is known to hear the talker.
func (n *SwMI) alone(c *call) bool {
	if !c.group() {
		return c.called == nil
	}
	listens := func(s *subscriber) bool { return s != c.floor.talker.from && s.member(c.to) }
	return !c.floor.attended && !slices.ContainsFunc(n.subscribers, listens)
}

func (n *SwMI) talkBack(c *call) {
	f := &c.floor
	speech := f.recording
	n.note(f.talker.from.ssi, "hears %d slots of its own speech in call %d", len(speech), c.id)
	n.setTalker(c, request{})
	f.recording, f.playing, f.playAt = speech, true, n.now().Add(talkBackPause)
	n.cell.MAC.Assign(c.slot, mac.Use{Marker: c.marker(), Downlink: true})
	n.announceTalker(c)
}

// relaySpeech passes each talker's frames to its call's downlink, undecoded.
func (n *SwMI) relaySpeech() {
	for _, burst := range n.cell.Traffic() {
		c := n.activeOn(burst.Time.TN())
		if c == nil || c.floor.talker.from == nil {
			continue
		}
		c.floor.heardBy = n.after(muteTime)
		if n.cell.MAC.Speak(c.slot, burst.Speech); len(burst.Speech) > 0 && n.alone(c) {
			c.floor.recording = append(c.floor.recording, slices.Clone(burst.Speech))
		}
	}
}

func (n *SwMI) runFloor(c *call) {
	switch f, now := &c.floor, n.now(); {
	case f.playing:
		n.play(c)
	case f.talker.from != nil && (now >= c.deadline || now >= f.heardBy):
		talker := f.talker.from
		n.note(talker.ssi, "loses the floor of call %d: it has talked too long, or is no longer heard", c.id)
		n.cease(c)
		// A talker heeds only what is addressed to itself.
		n.notify(c, cmce.DTxInterrupt{Call: c.id, Grant: c.grantFor(nil)}, route(talker.ssi, c.slot), copies)
	case now >= c.deadline:
		n.release(c, cmce.ExpiryOfTimer)
	}
}

func (n *SwMI) play(c *call) {
	switch f := &c.floor; {
	case n.now() < f.playAt:
	case len(f.recording) == 0:
		n.cease(c)
	case n.cell.MAC.Speak(c.slot, f.recording[0]):
		if f.recording = f.recording[1:]; len(f.recording) == 0 {
			f.playAt = n.now().Add(2 * talkBackPause) // the MAC holds some slots yet
		}
	}
}
