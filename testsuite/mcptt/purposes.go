package mcptt

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
)

// purpose is a test purpose of TS 36.579-2, 6.1.1.2.1. Its checks are the steps
// of the table that bear its number.
type purpose struct {
	Number     number
	Ref, Title string
	// Needs is what a run for this purpose alone must take.
	Needs section
	// Given is a step of another purpose without which this one's prove nothing.
	Given string
	// SpoiledBy is a step whose failure leaves the client unfit for this purpose's.
	SpoiledBy string
	Faults    faults
}

type faults []fault.Fault

const (
	inSecondCall = secondCall | serverEnds
	inEmergency  = inSecondCall | emergency | emergencyFloor
	inPeril      = inSecondCall | peril | perilFloor

	reinviteClauses = "TS 24.379, 10.1.1.2.1.6; TS 24.380, 6.2.4.3.5"
	burstClauses    = "TS 24.380, 6.2.4.3.5, 6.2.4.4.2, 6.2.4.5.3"
)

var (
	reanswerFaults = faults{mcfault.ReanswerLacksTag, mcfault.ReanswerLacksICSI, mcfault.ReanswerLacksSDP}
	burstFaults    = faults{
		mcfault.TalksWithoutRequest, mcfault.PriorityTooHigh, mcfault.NoFloorAck, mcfault.AckWrongType, mcfault.AckWrongSource,
		mcfault.GrantNotShown, mcfault.NoFloorRelease, mcfault.TalksAfterRelease,
	}
)

func (f faults) and(more ...fault.Fault) faults { return slices.Concat(f, more) }

var purposes = []purpose{{
	Number: 1,
	Ref:    "TS 24.379, 10.1.1.2.1.2, 6.2.2, 6.2.3.1.2",
	Title:  "Answers a group call by itself, and tells its user",
	Needs:  firstCall | clientEnds | inSecondCall,
	Faults: faults{
		mcfault.RingsInAutoMode, mcfault.BusyAfterCall, mcfault.AnswerRefusesSpeech, mcfault.AnswerLacksTitle,
		mcfault.AnswerLacksFloor, mcfault.GroupCallNotShown,
	},
}, {
	Number: 2,
	Ref:    "TS 24.380, 6.2.4.3.5, 6.2.4.4, 6.2.4.5, 6.2.4.9",
	Title:  "Obeys floor control: grant, revoke, deny, queue and release",
	Needs:  wholeTable &^ (emergencyFloor | perilFloor),
	Faults: burstFaults.and(
		mcfault.IgnoresRevoke, mcfault.ReleaseLacksIndicator, mcfault.ReleaseSetsDualFloor, mcfault.TalksAfterRevoke,
		mcfault.DenyNotShown, mcfault.TalksWhenDenied, mcfault.QueueingNotShown, mcfault.TalksWhenQueued,
		mcfault.NoPositionRequest, mcfault.StaysInQueue, mcfault.QueuedGrantNotShown,
	),
}, {
	Number: 3,
	Ref:    "TS 24.379, 6.2.5.1, 10.1.1.2.3.1",
	Title:  "Leaves the call with BYE when its user ends it",
	Needs:  firstCall | clientEnds,
	Faults: faults{mcfault.LeavesWithoutBye, mcfault.ByeToPSI, mcfault.CallOutlivesBye},
}, {
	Number: 4,
	Ref:    reinviteClauses,
	Title:  "Follows an upgrade to an emergency call",
	Needs:  inEmergency,
	Faults: reanswerFaults.and(mcfault.RefusesUpgrade, mcfault.IgnoresUpgrade),
}, {
	Number: 5,
	Ref:    burstClauses,
	Title:  "Obeys floor control in an emergency call",
	Needs:  inEmergency,
	Faults: burstFaults.and(mcfault.RequestLacksIndicator),
}, {
	Number: 6,
	Ref:    reinviteClauses,
	Title:  "Follows the cancelling of an emergency",
	Needs:  inEmergency | emergencyCancel | afterEmergency,
	Given:  "57+",
	Faults: faults{mcfault.RefusesDowngrade, mcfault.FalseAsAbsent},
}, {
	Number:    7,
	Ref:       reinviteClauses,
	Title:     "Follows an upgrade to an imminent peril call",
	Needs:     inPeril,
	SpoiledBy: "70+",
	Faults:    reanswerFaults.and(mcfault.RefusesUpgrade, mcfault.IgnoresUpgrade, mcfault.PerilAsEmergency),
}, {
	Number:    8,
	Ref:       burstClauses,
	Title:     "Obeys floor control in an imminent peril call",
	Needs:     inPeril,
	SpoiledBy: "70+",
	Faults:    burstFaults.and(mcfault.RequestLacksIndicator),
}, {
	Number:    9,
	Ref:       reinviteClauses,
	Title:     "Follows the cancelling of imminent peril",
	Needs:     inPeril | perilCancel | afterPeril,
	Given:     "82+",
	SpoiledBy: "70+",
	Faults:    faults{mcfault.RefusesDowngrade, mcfault.FalseAsAbsent},
}, {
	Number: 10,
	Ref:    "TS 24.379, 6.2.6, 10.1.1.2.3.3",
	Title:  "Accepts the server's BYE and leaves the call",
	Needs:  inSecondCall,
	Faults: faults{mcfault.IgnoresBye, mcfault.ForgetsDialog, mcfault.CallOutlivesBye},
}}
