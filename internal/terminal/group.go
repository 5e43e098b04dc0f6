package terminal

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// groups is what a terminal knows of group communications (PAS 0001-3-1, 5.5).
type groups struct {
	// What was delivered, by type of list.
	delivered [tsdu.LocalTalkgroups + 1]tsdu.Delivery
	// What the cell broadcasts.
	listed    []communication
	multiples map[tsdu.GroupID]bool // of 4096 at most: whether it holds one of the terminal's groups
	admits    [256]bool             // by coverage: whether the terminal is an additional participant

	offered    communication // by a notification
	offerUntil time.Duration

	selected communication
	active   bool // the selected one is on its traffic channel
}

type kind uint8

const (
	nothing kind = iota
	talkgroup
	openChannel
	emergencyChannel
)

// communication is named by its coverage, or in an emergency by its cell.
type communication struct {
	kind     kind
	coverage tsdu.CoverageID
	cell     tsdu.CellID
	group    tsdu.GroupID
}

func (c communication) is(other communication) bool {
	c.group = other.group
	return c == other
}

// SetUpChannel sets an open channel up (5.5.2).
func (t *Terminal) SetUpChannel(coverage tsdu.CoverageID, priority tsdu.Priority, groups []tsdu.GroupID) error {
	if len(groups) > 0 && t.has(polfault.DropsLastGroup) {
		groups = groups[:len(groups)-1]
	}
	return t.start(ChannelSetup, tsdu.UOCHSetup{Priority: priority, CoverageID: coverage, Groups: groups})
}

// ReleaseChannel releases one (5.5.10).
func (t *Terminal) ReleaseChannel(coverage tsdu.CoverageID, priority tsdu.Priority) error {
	return t.start(ChannelRelease, tsdu.UOCHRelease{Priority: priority, CoverageID: coverage})
}

// SelectChannel takes part in an open channel, if the terminal may (5.5.4).
func (t *Terminal) SelectChannel(coverage tsdu.CoverageID) {
	t.choose(func(c communication) bool {
		return c.kind == openChannel && c.coverage == coverage && (t.belongsTo(c.group) || t.multiples[c.group] || t.admits[coverage])
	})
}

// SelectTalkgroup takes part in one of the terminal's talkgroups, if the cell covers it.
func (t *Terminal) SelectTalkgroup(group tsdu.GroupID) {
	for _, d := range t.delivered {
		for _, own := range d.Talkgroups {
			if c := (communication{kind: talkgroup, coverage: own.CoverageID, group: group}); own.GroupID == group && slices.ContainsFunc(t.listed, c.is) {
				t.join(c)
			}
		}
	}
}

// choose joins the first communication on offer that is wanted.
func (t *Terminal) choose(wanted func(communication) bool) {
	onOffer := t.listed
	if t.now() < t.offerUntil {
		onOffer = append([]communication{t.offered}, onOffer...)
	}
	if i := slices.IndexFunc(onOffer, wanted); i >= 0 {
		t.join(onOffer[i])
	}
}

func (t *Terminal) join(c communication) {
	if t.phase == awaiting && t.procedure != CallSwitch {
		t.finish()
	}
	if t.procedure != Idle {
		return
	}
	if t.has(polfault.SelectsWrongCoverage) {
		c.coverage++
	}
	t.leaveTraffic()
	changes := t.selected.kind != nothing
	t.selected = c
	if t.attach(tsdu.CommunicationChange); changes && t.has(polfault.BusyAfterChange) {
		t.begin(Attachment)
	}
}

func (t *Terminal) belongsTo(group tsdu.GroupID) bool {
	return slices.ContainsFunc(t.delivered[:], func(d tsdu.Delivery) bool { return slices.Contains(d.Groups, group) })
}

// PTT presses or releases the key. Without a traffic channel, a participant asks for one (5.5.5, 5.6.10).
func (t *Terminal) PTT(down bool) {
	if t.ptt = down; !down || t.procedure != Idle || t.active {
		return
	}
	// A terminal that cannot start has nothing to show but silence.
	switch c := t.selected; c.kind {
	case talkgroup, openChannel:
		_ = t.start(GroupActivation, tsdu.UGroupActivation{GroupID: c.group, CoverageID: c.coverage})
	case emergencyChannel:
		_ = t.start(EmergencyActivation, tsdu.UECHActivation{Cell: c.cell})
	}
}

func (t *Terminal) receiveGroup(m tsdu.TSDU) bool {
	switch m := m.(type) {
	case tsdu.DInformationDelivery:
		t.takeDelivery(m)
	case tsdu.DGroupList:
		t.readList(m)
	case tsdu.DGroupComposition:
		if t.multiples == nil {
			t.multiples = map[tsdu.GroupID]bool{}
		}
		t.multiples[m.GroupID] = slices.ContainsFunc(m.Groups, t.belongsTo)
	case tsdu.DAdditionalParticipants:
		if slices.ContainsFunc(m.Participants, func(a tsdu.Address) bool { return a.RFSI == t.config.Address }) {
			t.admits[m.CoverageID] = true
		}
	case tsdu.DCrisisNotification:
		if i := slices.IndexFunc(m.Groups, t.belongsTo); i >= 0 {
			t.notify(communication{kind: openChannel, coverage: m.CoverageID, group: m.Groups[i]}, polprofile.T779)
		}
		t.noteNotification()
	case tsdu.DGroupActivation:
		if c := t.selected; c.coverage == m.CoverageID && (c.kind == openChannel || c.kind == talkgroup && c.group == m.GroupID) {
			t.activate(m.Channel)
		}
	case tsdu.DGroupReject:
		if t.procedure == GroupActivation && m.CoverageID == t.selected.coverage {
			t.rejected(m.Cause)
		}
	case tsdu.DGroupIdle:
		if t.active {
			t.leaveTraffic()
		}
	case tsdu.DGroupEnd:
		if t.active {
			t.leaveTraffic()
			t.selected = communication{}
		}
	default:
		return false
	}
	return true
}

// takeDelivery stores groups (5.10.2). Each list replaces the last of its type.
func (t *Terminal) takeDelivery(m tsdu.DInformationDelivery) {
	if t.procedure != Idle {
		t.refuse(tsdu.CalledPartyBusy)
		return
	}
	t.begin(Delivery)
	for _, d := range m.Lists {
		if t.has(polfault.RejectsDelivery(d.Type)) {
			t.close(tsdu.UAbort{Cause: tsdu.ServiceNotImplemented})
			return
		}
		if int(d.Type) < len(t.delivered) {
			t.delivered[d.Type] = d
		}
	}
	t.send(tsdu.UAck{})
}

func (t *Terminal) readList(m tsdu.DGroupList) {
	t.listed = nil
	list := func(c communication, skip bool) {
		if t.has(polfault.ListWithdrawsOffer) && c.is(t.offered) {
			t.offerUntil = 0
		} else if !skip {
			t.listed = append(t.listed, c)
		}
	}
	for _, run := range m.Runs {
		for _, e := range run.Talkgroups {
			list(communication{kind: talkgroup, coverage: e.CoverageID}, t.has(polfault.SkipsTalkgroups))
		}
		for _, e := range run.OpenChannels {
			list(communication{kind: openChannel, coverage: e.CoverageID, group: e.GroupID},
				t.has(polfault.SkipsOpenChannels) || e.Priority == tsdu.Crisis && t.has(polfault.SkipsCrisisChannels))
		}
		for _, e := range run.Emergencies {
			list(communication{kind: emergencyChannel, cell: e.Cell}, t.has(polfault.SkipsEmergencies))
		}
	}
	// This is what an emergency procedure waits for.
	if t.phase == awaiting && t.procedure != CallSwitch {
		t.finish()
	}
}

// notify offers a communication to the user for as long as a timer runs. Repeats do not prolong that.
func (t *Terminal) notify(c communication, timer polprofile.Timer) {
	switch {
	case t.now() >= t.offerUntil || !c.is(t.offered):
		t.offered, t.offerUntil = c, t.after(timer)
	case t.has(polfault.RepeatWithdrawsOffer):
		t.offerUntil = 0
	}
}

func (t *Terminal) activate(channel tsdu.Channel) {
	if t.procedure == GroupActivation || t.procedure == EmergencyActivation {
		t.finish()
	}
	if t.procedure == Idle && !t.active {
		if t.active = true; !t.has(polfault.StaysOnControl) {
			t.goTo(channel)
		}
	}
}

func (t *Terminal) rejected(cause tsdu.Cause) {
	t.finish()
	t.traffic = t.has(polfault.MissesRefusal(cause))
}
