package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// PAS 0001-9-3, 6.2.3.3: activating a group communication, and ending that.

// communication is what the purposes about one kind of group communication share.
type communication struct {
	name      string
	only      tp.Condition
	selected  step // the initial state, as a participant on the control channel
	state     string
	procedure terminal.Procedure
	// The terminal's request for a traffic channel, and the network's two answers.
	request, activation, rejection tsdu.TSDU
}

func groupCommunication(name string, only tp.Condition, selected step) communication {
	return communication{
		name, only, selected, "COM_PARTICIPANT_ON_TCH", terminal.GroupActivation, tsdu.UGroupActivation{}, tsdu.DGroupActivation{}, tsdu.DGroupReject{},
	}
}

var (
	inOpenChannel = groupCommunication("an open channel", openChannels, seq(hasGroup, channelListed(tsdu.Routine, own), selectsChannel))
	inCrisis      = groupCommunication("a crisis open channel", crisisChannels, seq(hasGroup, channelListed(tsdu.Crisis, own), selectsChannel))
	inTalkgroup   = groupCommunication("a talkgroup", talkgroups, seq(hasTalkgroups, talkgroupListed, selectsTalkgroup(own)))
)

// concerning sends m about the terminal's group and coverage.
func concerning(m tsdu.TSDU) step {
	return func(t *tester) { t.send(tsdu.With(tsdu.With(m, t.group(own)), t.coverage())) }
}

func (c communication) asks(t *tester) {
	t.pressPTT()
	sends(c.request)(t)
}

func (c communication) goesToTraffic(t *tester) { seq(concerning(c.activation), talks(c.state))(t) }

func (c communication) purpose(ref, title string, body step, bugs ...polfault.Bug) purpose {
	return purpose{Ref: ref, Title: title, Select: c.only, Initial: seq(c.selected, tunes), Body: body, Faults: bugs}
}

func (c communication) activated(ref string) purpose {
	return c.purpose(ref, "Follows "+c.name+" to its traffic channel", c.goesToTraffic,
		ignores(c.activation, terminal.Idle), polfault.StaysOnControl)
}

func (c communication) activates(ref string) purpose {
	return c.purpose(ref, "Gets a traffic channel to talk in "+c.name, seq(c.asks, c.goesToTraffic),
		omits(c.request, c.procedure), ignores(c.activation, c.procedure), polfault.StaysOnControl)
}

func (c communication) rejected(ref string, why tsdu.Cause) purpose {
	return c.purpose(ref, fmt.Sprintf("Stays off the traffic channel of %s when refused for %q", c.name, why),
		seq(after(c.asks), concerning(tsdu.With(c.rejection, why)), staysOffTraffic), polfault.MissesRefusal(why))
}

func (c communication) unanswered(ref string, timer polprofile.Timer) purpose {
	return c.purpose(ref, fmt.Sprintf("Stays off the traffic channel of %s when %s runs out", c.name, timer),
		seq(c.asks, setsTimer, expiresUnheard(timer), staysOffTraffic),
		mistimed(timer, omits(c.request, c.procedure), polfault.TimeoutTakenAsGrant)...)
}

// leaves begins on the traffic channel.
func (c communication) leaves(ref string, m tsdu.TSDU) purpose {
	why, _ := tsdu.Field[tsdu.Cause](m)
	p := c.purpose(ref, fmt.Sprintf("Leaves the traffic channel of %s on %s %q", c.name, tsdu.Name(m), why),
		seq(accepts(m), leavesTraffic), polfault.DropsCause(why))
	p.Initial = seq(p.Initial, c.goesToTraffic)
	return p
}

// comesAndLeaves begins on the control channel, since its text has the activation too.
func (c communication) comesAndLeaves(ref string, m tsdu.TSDU) purpose {
	p := c.leaves(ref, m)
	p.Initial, p.Body, p.Faults = seq(c.selected, tunes), seq(c.goesToTraffic, p.Body), append(p.Faults, polfault.StaysOnControl)
	p.Reading = "The text mixes the states on the control and the traffic channel. Both moves are checked: the activation takes " +
		"the terminal off the control channel, and " + tsdu.Name(m) + " off the traffic channel, as in GCT-14."
	return p
}

var transmissions = []purpose{
	inOpenChannel.activated("5.5.5.1").as("GCT-01", listed(onCA)),
	inCrisis.activated("5.5.5.1").as("GCT-02", listed(onCA)),
	inTalkgroup.activated("5.5.5.1").as("GCT-03", listed(onCA)),
	inOpenChannel.activates("5.5.5.1").as("GCT-04"),
	inCrisis.activates("5.5.5.1").as("GCT-05"),
	inTalkgroup.activates("5.5.5.1").as("GCT-06"),
	inOpenChannel.rejected("5.5.5.3", tsdu.CellOutOfCoverage).as("GCT-07"),
	inTalkgroup.rejected("5.5.5.3", tsdu.CellOutOfCoverage).as("GCT-08"),
	inOpenChannel.rejected("5.5.5.3", tsdu.LackOfResources).as("GCT-09"),
	inTalkgroup.rejected("5.5.5.3", tsdu.LackOfResources).as("GCT-10"),
	inOpenChannel.rejected("5.5.5.3", tsdu.Normal).as("GCT-11"),
	inCrisis.rejected("5.5.5.3", tsdu.Normal).as("GCT-12"),
	inTalkgroup.rejected("5.5.5.3", tsdu.Normal).as("GCT-13"),
	inOpenChannel.leaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.VoiceInactivity}).as("GCT-14"),
	inCrisis.comesAndLeaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.VoiceInactivity}).as("GCT-15"),
	inTalkgroup.leaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.VoiceInactivity}).as("GCT-16"),
	inOpenChannel.leaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.ActivationTimeOut}).as("GCT-17"),
	inCrisis.comesAndLeaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.ActivationTimeOut}).as("GCT-18"),
	inTalkgroup.leaves("5.5.8", tsdu.DGroupIdle{Cause: tsdu.ActivationTimeOut}).as("GCT-19"),
	inOpenChannel.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.CoverageNotGuaranteed}).as("GCT-20"),
	inTalkgroup.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.CoverageNotGuaranteed}).as("GCT-21"),
	inOpenChannel.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.ResourcePreemption}).as("GCT-22"),
	inTalkgroup.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.ResourcePreemption}).as("GCT-23"),
	inOpenChannel.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.Normal}).as("GCT-24"),
	inTalkgroup.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.Normal}).as("GCT-25"),
	inOpenChannel.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.OperatorDecision}).as("GCT-26"),
	inCrisis.comesAndLeaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.OperatorDecision}).as("GCT-27"),
	inTalkgroup.leaves("5.5.11", tsdu.DGroupEnd{Cause: tsdu.OperatorDecision}).as("GCT-28"),
}
