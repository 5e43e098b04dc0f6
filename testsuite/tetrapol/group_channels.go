package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.2.3.1, 6.2.3.4 and 6.2.4: setting open channels up and releasing them, and the timers.

// setsUp has the user set an open channel up for so many groups.
func setsUp(priority string, groups int) step {
	return func(t *tester) {
		r := upper.PolSetUpChannel{Coverage: t.pixit.Coverage, Priority: priority}
		for i := range uint16(groups) {
			r.Groups = append(r.Groups, t.pixit.Group+i)
		}
		t.do(r)
	}
}

func releasesChannel(priority string) step {
	return func(t *tester) { t.do(upper.PolReleaseChannel{Coverage: t.pixit.Coverage, Priority: priority}) }
}

var (
	setup   = procedure{terminal.ChannelSetup, channelSetup, idle, seq(setsUp("", 0), sends(tsdu.UOCHSetup{}))}
	closure = procedure{terminal.ChannelRelease, channelRelease, idle, seq(releasesChannel(""), sends(tsdu.UOCHRelease{}))}
)

func setUpAt(p tsdu.Priority, only *tp.Option) purpose {
	return setup.granted("5.5.2.1", fmt.Sprintf("at %v priority", p), seq(setsUp(p.String(), 0), sends(tsdu.UOCHSetup{}, priority(p))),
		wrongPriority(tsdu.UOCHSetup{})).as("", onlyIf(tp.All(channelSetup, only)))
}

func setUpFor(groups int, how string) purpose {
	return setup.granted("5.5.2.1", how, seq(setsUp("", groups), sends(tsdu.UOCHSetup{}, func(t *tester) {
		t.need("groups")
		equal(t, "number of groups", len(t.last.TSDU.(tsdu.UOCHSetup).Groups), groups)
	})), polfault.DropsLastGroup).as("", onlyIf(tp.All(channelSetup, channelGroups)))
}

var channelSetups = []purpose{
	setUpAt(tsdu.Routine, routineChannel).as("OCHSU-01", listed(onCA), also(omits(tsdu.UOCHSetup{}, setup.name))),
	setUpAt(tsdu.Broadcast, broadcastChannel).as("OCHSU-02", listed(onCA)),
	setUpAt(tsdu.Crisis, crisisChannels).as("OCHSU-03", listed(onCA), readAs("The scan shuffles its words. It is read as OCHSU-02.")),
	setUpAt(tsdu.Flash, flashChannel).as("OCHSU-04", readAs("The scan puts its last line before its heading. It ends as OCHSU-02.")),
	setUpFor(1, "for one group").as("OCHSU-05"),
	setUpFor(3, "for three groups").as("OCHSU-06"),
	setup.aborted("5.5.2.2", afterAck).as("OCHSU-07"),
	setup.withdrawn("5.5.2.2", afterAuth).as("OCHSU-08"),
	setup.refused("5.5.2.3", atOnce, tsdu.BarredCallingParty).as("OCHSU-09"),
	setup.refused("5.5.2.3", afterAck, tsdu.OpenChannelNotCreated).as("OCHSU-10"),
	setup.refused("5.5.2.3", afterAck, tsdu.OpenChannelAlreadySetUp).as("OCHSU-11"),
	setup.refused("5.5.2.3", afterAck, tsdu.CellOutOfCoverage).as("OCHSU-12"),
	setup.rejected("5.5.2.3", afterAck, tsdu.UnreachableMaster).as("OCHSU-13"),
}

func releasedAt(p tsdu.Priority) purpose {
	return closure.granted("5.5.10.1", fmt.Sprintf("at %v priority", p), seq(releasesChannel(p.String()), sends(tsdu.UOCHRelease{}, priority(p))),
		wrongPriority(tsdu.UOCHRelease{}))
}

var channelReleases = []purpose{
	releasedAt(tsdu.Routine).as("OCHR-01", listed(onCA), also(omits(tsdu.UOCHRelease{}, closure.name))),
	releasedAt(tsdu.Broadcast).as("OCHR-02", listed(onCA), onlyIf(tp.All(channelRelease, broadcastChannel))),
	releasedAt(tsdu.Crisis).as("OCHR-03", listed(onCA), onlyIf(tp.All(channelRelease, crisisChannels))),
	releasedAt(tsdu.Flash).as("OCHR-04"),
	closure.withdrawn("5.5.10.2", afterAuth).as("OCHR-05"),
	closure.aborted("5.5.10.2", afterAck).as("OCHR-06"),
	closure.refused("5.5.10.3", afterAck, tsdu.BarredCallingParty).as("OCHR-07"),
	closure.refused("5.5.10.3", atOnce, tsdu.CellOutOfCoverage).as("OCHR-08"),
	closure.refused("5.5.10.3", afterAck, tsdu.UnknownOpenChannel).as("OCHR-09"),
	closure.rejected("5.5.10.3", afterAuth, tsdu.UnreachableMaster).as("OCHR-10"),
}

var groupTimers = []purpose{
	setup.abortsOn("5.5.2", startedAt(afterAck, polprofile.T770)).as("TI-01"),
	setup.withdrawsOn("5.5.2", succeeding(polprofile.T770, authenticates, polprofile.T772)).as("TI-02"),
	inOpenChannel.unanswered("5.5.2", polprofile.T773).as("TI-03"),
	inTalkgroup.unanswered("5.5.2", polprofile.T773).as("TI-04"),
	closure.withdrawsOn("5.5.10", succeeding(polprofile.T777, authenticates, polprofile.T775)).as("TI-05"),
	closure.abortsOn("5.5.10", startedAt(afterAck, polprofile.T777)).as("TI-06"),
}
