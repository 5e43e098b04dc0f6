package mcptt

import (
	"github.com/pmrbench/pmrbench/internal/mcsip"
)

// section is a stretch of the table that a run takes or leaves out as a whole.
type section uint16

const (
	firstCall section = 1 << iota
	floorControl
	queueHandling
	clientEnds
	secondCall
	emergency
	emergencyFloor
	emergencyCancel
	afterEmergency
	peril
	perilFloor
	perilCancel
	afterPeril
	serverEnds

	wholeTable = serverEnds<<1 - 1
)

var (
	nothing = action{title: "Void"}
	// takenAgain ends "U: pending Release", in which a client ignores PTT. The table has nothing that does.
	takenAgain = action{taken.title + ", so that the client may ask again", taken.run}
)

// table is TS 36.579-2, table 6.1.1.2.3.2-1. Each step is its number, the purpose
// that it judges, the purpose that the document prints, and what it does.
var table = []struct {
	section
	steps []step
}{
	{firstCall, []step{
		{"1", 0, 0, invite},
		{"2a1", 0, 0, maybeTrying},
		{"3a1", 0, 0, nothing},
		{"4a1", 0, 0, nothing},
		{"5", 1, 1, answersInvite},
		{"6", 0, 0, sipAck},
		{"6+", 1, 0, showsCall},
		{"7", 0, 0, nothing},
		{"8", 0, 0, nothing},
		{"9", 0, 0, nothing},
	}},
	{floorControl, []step{
		{"10", 0, 0, pressPTT},
		{"11", 2, 2, requestsFloor},
		{"12", 0, 0, grantWithAck},
		{"13", 2, 2, acknowledges},
		{"14", 2, 2, showsGranted},
		{"15", 0, 0, preempt},
		{"16", 0, 0, revoke},
		{"17", 2, 2, releasesRevoked},
		{"18", 0, 0, taken},
		{"18+", 2, 0, keepsSilent},
		{"19", 0, 0, pressPTT},
		{"20", 2, 2, requestsFloor},
		{"21", 0, 0, deny},
		{"22", 2, 2, showsDenied},
		{"22+", 2, 0, keepsSilent},
	}},
	{queueHandling, []step{
		{"23", 0, 0, pressPTT},
		{"24", 2, 2, requestsFloor},
		{"25", 0, 0, enqueue},
		{"26", 2, 2, showsQueued},
		{"27", 0, 0, askPosition},
		{"28", 2, 2, asksPosition},
		{"29", 0, 0, position},
		{"29+", 2, 0, keepsSilent},
		{"30", 0, 0, releasePTT},
		{"31", 2, 2, releases},
		{"32a1", 0, 0, maybeAck},
		{"32+", 0, 0, takenAgain},
		{"33", 0, 0, pressPTT},
		{"34", 2, 2, requestsFloor},
		{"35", 0, 0, position},
		{"36", 2, 2, showsQueued},
		{"37", 0, 0, grant},
		{"38", 2, 2, showsGranted},
		{"39", 0, 0, releasePTT},
		{"40", 2, 2, releasesQueuedGrant},
		{"41a1", 0, 0, maybeAck},
		{"42", 0, 0, idle},
		{"42+", 2, 0, keepsSilent},
	}},
	{clientEnds, []step{
		{"43", 0, 0, hangUp},
		{"44", 3, 10, sendsBye},
		{"45", 0, 0, acceptBye},
		{"45+", 3, 0, leavesCall},
		{"45++", 0, 0, releaseConnection},
	}},
	{secondCall, []step{
		{"46", 0, 0, invite},
		{"47a1", 0, 0, maybeTrying},
		{"48a1", 0, 0, nothing},
		{"49a1", 0, 0, nothing},
		{"50", 1, 1, answersInvite},
		{"51", 0, 0, sipAck},
		{"51+", 1, 0, showsCall},
		{"52", 0, 0, taken},
	}},
	{emergency, []step{
		{"53", 0, 0, reinvite("The server makes it an emergency call", mcsip.Emergency)},
		{"54", 4, 1, answersReinvite},
		{"54+", 0, 0, sipAck},
		{"55", 0, 0, idle},
	}},
	{emergencyFloor, []step{
		{"56", 0, 0, pressPTT},
		{"57", 5, 5, requestsFloor},
		{"57+", 4, 0, considers(mcsip.Emergency)},
		{"58", 0, 0, grantWithAck},
		{"59", 5, 5, acknowledges},
		{"60", 5, 5, showsGranted},
		{"61", 0, 0, releasePTT},
		{"62", 5, 5, releases},
		{"63a1", 0, 0, maybeAck},
		{"64", 0, 0, idle},
		{"64+", 5, 0, keepsSilent},
	}},
	{emergencyCancel, []step{
		{"65", 0, 0, reinvite("The server cancels the emergency", mcsip.Normal)},
		{"66", 6, 1, answersReinvite},
		{"66+", 0, 0, sipAck},
		{"67", 0, 0, taken},
		{"68", 0, 0, idle},
	}},
	{afterEmergency, []step{
		{"69", 0, 0, pressPTT},
		{"70", 2, 5, requestsFloor},
		{"70+", 6, 0, considers(mcsip.Normal)},
		{"71", 0, 0, grantWithAck},
		{"72", 2, 5, acknowledges},
		{"73", 2, 5, showsGranted},
		{"74", 0, 0, releasePTT},
		{"75", 2, 5, releases},
		{"76a1", 0, 0, maybeAck},
		{"77", 0, 0, idle},
		{"77+", 2, 0, keepsSilent},
	}},
	{peril, []step{
		{"78", 0, 0, reinvite("The server makes it an imminent peril call", mcsip.ImminentPeril)},
		{"79", 7, 1, answersReinvite},
		{"79+", 0, 0, sipAck},
		{"80", 0, 0, idle},
	}},
	{perilFloor, []step{
		{"81", 0, 0, pressPTT},
		{"82", 8, 5, requestsFloor},
		{"82+", 7, 0, considers(mcsip.ImminentPeril)},
		{"83", 0, 0, grantWithAck},
		{"84", 8, 5, acknowledges},
		{"85", 8, 5, showsGranted},
		{"86", 0, 0, releasePTT},
		{"87", 8, 5, releases},
		{"88a1", 0, 0, maybeAck},
		{"89", 0, 0, idle},
		{"89+", 8, 0, keepsSilent},
	}},
	{perilCancel, []step{
		{"90", 0, 0, reinvite("The server cancels the imminent peril", mcsip.Normal)},
		{"91", 9, 1, answersReinvite},
		{"91+", 0, 0, sipAck},
		{"92", 0, 0, taken},
		{"93", 0, 0, idle},
	}},
	{afterPeril, []step{
		{"94", 0, 0, pressPTT},
		{"95", 2, 5, requestsFloor},
		{"95+", 9, 0, considers(mcsip.Normal)},
		{"96", 0, 0, grantWithAck},
		{"97", 2, 5, acknowledges},
		{"98", 2, 5, showsGranted},
		{"99", 0, 0, releasePTT},
		{"100", 2, 5, releases},
		{"101a1", 0, 0, maybeAck},
		{"102", 0, 0, idle},
		{"102+", 2, 0, keepsSilent},
	}},
	{serverEnds, []step{
		{"103", 0, 0, sendBye},
		{"104", 10, 3, answersBye},
		{"104+", 10, 0, leavesCall},
		{"104++", 0, 0, releaseConnection},
	}},
}

func planOf(needed section, queues bool) (steps []plan) {
	for _, part := range table {
		for _, s := range part.steps {
			steps = append(steps, plan{s, needed&part.section != 0, part.section == queueHandling && !queues})
		}
	}
	return steps
}
