package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.2.3.2: taking part in group communications.

// role is one of the groups that the tests use.
type role uint16

const (
	own      role = iota // is delivered to the terminal
	second               // is too, for a change of talkgroup
	foreign              // is not
	multiple             // is made up of others
)

func (t *tester) group(r role) tsdu.GroupID { return tsdu.GroupID(t.pixit.Group + uint16(r)) }

func (t *tester) coverage() tsdu.CoverageID { return tsdu.CoverageID(t.pixit.Coverage) }

// delivered hands the terminal one list of D_INFORMATION_DELIVERY.
func delivered(listType uint8) step {
	return func(t *tester) {
		list := tsdu.Delivery{Type: listType}
		if listType == tsdu.NetworkGroups || listType == tsdu.LocalGroups {
			list.Groups = []tsdu.GroupID{t.group(own)}
		} else {
			list.Talkgroups = []tsdu.Talkgroup{{GroupID: t.group(own), CoverageID: t.coverage()}, {GroupID: t.group(second), CoverageID: t.coverage()}}
		}
		t.send(tsdu.DInformationDelivery{Lists: []tsdu.Delivery{list}})
	}
}

// given leaves an idle terminal with a network's list, or with a local one if it takes only that.
func given(network, local uint8) step {
	return func(t *tester) {
		listType := network
		if !t.takes(network) && t.takes(local) {
			listType = local
		}
		seq(idle, delivered(listType), sends(tsdu.UAck{}), emptied)(t)
	}
}

var (
	hasGroup      = given(tsdu.NetworkGroups, tsdu.LocalGroups)
	hasTalkgroups = given(tsdu.NetworkTalkgroups, tsdu.LocalTalkgroups)
)

func (t *tester) list(run tsdu.GroupRun) {
	t.send(tsdu.DGroupList{Revision: 1, Runs: []tsdu.GroupRun{run}})
}

func talkgroupListed(t *tester) {
	t.list(tsdu.GroupRun{Type: tsdu.TalkgroupRun, Talkgroups: []tsdu.TalkgroupEntry{{CoverageID: t.coverage()}}})
}

func channelListed(p tsdu.Priority, r role) step { return listedWith(p, r, false) }

func listedWith(p tsdu.Priority, r role, additional bool) step {
	return func(t *tester) {
		entry := tsdu.OpenChannelEntry{CoverageID: t.coverage(), Priority: p, GroupID: t.group(r), Add: additional}
		t.list(tsdu.GroupRun{Type: tsdu.OpenChannelRun, OpenChannels: []tsdu.OpenChannelEntry{entry}})
	}
}

func composedOf(r role) step {
	return func(t *tester) {
		t.send(tsdu.DGroupComposition{GroupID: t.group(multiple), Groups: []tsdu.GroupID{t.group(second), t.group(r)}})
	}
}

func namedAsParticipant(t *tester) {
	t.send(tsdu.DAdditionalParticipants{CoverageID: t.coverage(), Participants: tsdu.Terminals(t.peer, t.terminal)})
}

func crisisNotified(t *tester) {
	t.send(tsdu.DCrisisNotification{CoverageID: t.coverage(), Groups: []tsdu.GroupID{t.group(foreign), t.group(own)}})
}

// The user selects once the terminal has had time to show what it was sent.
func selectsChannel(t *tester) {
	seq(tunes, user(upper.PolSelectChannel{Coverage: t.pixit.Coverage}))(t)
}

func selectsTalkgroup(r role) step {
	return func(t *tester) { seq(tunes, user(upper.PolSelectTalkgroup{Group: uint16(t.group(r))}))(t) }
}

// notifiedOnce and notifiedFourTimes start the timer under test with the first notification.
func notifiedOnce(notification step) step { return seq(notification, setsTimer) }

func notifiedFourTimes(notification step) step {
	return seq(notification, setsTimer, notification, notification, notification)
}

var (
	selectsInTime = before(polprofile.T779, selectsChannel)
	onControl     = participates("COM_PARTICIPANT_ON_CCH", tsdu.UGroupActivation{}, func(t *tester) {
		t.need("coverage_id")
		equal(t, "coverage", t.last.TSDU.(tsdu.UGroupActivation).CoverageID, t.coverage())
	})
)

func joins(only tp.Condition, initial step, what string, steps step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.5.4", Title: "Joins " + what, Select: only, Initial: initial,
		Body: seq(steps, onControl), Faults: append(bugs, polfault.SelectsWrongCoverage),
	}
}

// crisisJoined is the four ways in which a terminal learns of a crisis open channel, after first.
func crisisJoined(only tp.Condition, first step, when string) (notified, repeated, both, listedOnly purpose) {
	join := func(how string, steps step, bugs ...polfault.Bug) purpose {
		return joins(only, hasGroup, "a crisis open channel that is "+how+when, seq(first, steps), bugs...).as("", ref("5.5.3.1, 5.5.5.1"))
	}
	inList, early := channelListed(tsdu.Crisis, own), polfault.Early(polprofile.T779)
	return join("notified", seq(notifiedOnce(crisisNotified), selectsInTime), early),
		join("notified four times", seq(notifiedFourTimes(crisisNotified), selectsInTime), early, polfault.RepeatWithdrawsOffer),
		join("notified and listed", seq(notifiedOnce(crisisNotified), inList, selectsInTime), polfault.ListWithdrawsOffer),
		join("listed", seq(inList, selectsChannel), polfault.SkipsCrisisChannels)
}

var (
	crisisOnce, crisisFourTimes, crisisBoth, crisisInList             = crisisJoined(crisisChannels, seq(), "")
	ownCrisisOnce, ownCrisisFourTimes, ownCrisisBoth, ownCrisisInList = crisisJoined(crisisSetup, emergencyAcknowledged, " after its own emergency")

	noComposition  = ignores(tsdu.DGroupComposition{}, terminal.Idle)
	noParticipants = ignores(tsdu.DAdditionalParticipants{}, terminal.Idle)
)

const groupFirst = "Its initial state has no group, but its text has a delivered one, so one is delivered first, as in GCP-09."

var participations = []purpose{
	joins(talkgroups, hasTalkgroups, "a talkgroup whose coverage is listed",
		seq(talkgroupListed, selectsTalkgroup(own)), polfault.SkipsTalkgroups).as("GCP-01", listed(onBoth)),
	joins(openChannels, hasGroup, "a routine open channel of its group",
		seq(channelListed(tsdu.Routine, own), selectsChannel), polfault.SkipsOpenChannels).as("GCP-02", listed(onBoth)),
	joins(crisisChannels, hasGroup, "a crisis open channel of its group",
		seq(channelListed(tsdu.Crisis, own), selectsChannel), polfault.SkipsCrisisChannels).as("GCP-03", listed(onBIT)),
	joins(openChannels, hasGroup, "a routine open channel of a multiple group that holds its own",
		seq(channelListed(tsdu.Routine, multiple), composedOf(own), selectsChannel), noComposition).as("GCP-04"),
	joins(openChannels, hasGroup, "a crisis open channel of a multiple group that holds its own",
		seq(channelListed(tsdu.Crisis, multiple), composedOf(own), selectsChannel), noComposition, polfault.SkipsCrisisChannels).as("GCP-05"),
	joins(openChannels, idle, "a routine open channel as an additional participant",
		seq(listedWith(tsdu.Routine, foreign, true), namedAsParticipant, selectsChannel), noParticipants).as("GCP-06"),
	joins(crisisChannels, idle, "a crisis open channel as an additional participant",
		seq(listedWith(tsdu.Crisis, foreign, true), namedAsParticipant, selectsChannel), noParticipants, polfault.SkipsCrisisChannels).as("GCP-07"),
	joins(openChannels, idle, "the open channel of a foreign multiple group as an additional participant",
		seq(listedWith(tsdu.Routine, multiple, true), composedOf(foreign), namedAsParticipant, selectsChannel), noParticipants).as("GCP-08"),
	crisisOnce.as("GCP-09", also(ignores(tsdu.DCrisisNotification{}, terminal.Idle))),
	crisisFourTimes.as("GCP-10", readAs(groupFirst)),
	crisisBoth.as("GCP-11", readAs(groupFirst)),
	crisisInList.as("GCP-12", readAs(groupFirst)),
	ownCrisisOnce.as("GCP-13", also(ignores(tsdu.DEmergencyAck{}, terminal.EmergencyRequest)),
		readAs("The scan puts its last line before its heading. It ends as GCP-09. "+groupFirst)),
	ownCrisisFourTimes.as("GCP-14", readAs("The scan has lost which TSDU comes. GCP-13 to GCP-16 mirror GCP-09 to GCP-12, so it is "+
		"D_CRISIS_NOTIFICATION, four times. "+groupFirst)),
	ownCrisisBoth.as("GCP-15", readAs("The scan shuffles its words. Its second half is read as GCP-11. "+groupFirst)),
	ownCrisisInList.as("GCP-16", readAs("Without a notification T779 does not run, so the user selects at once. "+groupFirst)),
}
