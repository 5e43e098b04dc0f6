package dmo

import (
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var (
	options site.Options
	option  = options.Add
)

// The questions of the PICS, with their items in ETS 300 396-8-1. A default is the
// reference handset's answer when no purpose needs another.
var (
	circuitMode       = option("circuit_mode", true, "Takes part in circuit mode calls (A.1/1).")
	groupCall         = option("group_call", true, "Starts group calls (A.3/1).")
	individualCall    = option("individual_call", true, "Starts individual calls without presence check (A.4/1, A.2/3).")
	presenceCall      = option("presence_call", true, "Starts individual calls with presence check (A.4/2, A.2/4).")
	acceptsPresence   = option("accepts_presence_call", true, "Accepts calls with presence check (A.2/6).")
	acceptsPreemption = option("accepts_preemption", true, "Gives way to pre-emption (A.2/11).")
	preemptsOngoing   = option("preempts_ongoing_call", true, "Pre-empts in an ongoing call (A.2/12).")
	preemptsForNew    = option("preempts_for_new_call", true, "Starts a new call by pre-emption (A.2/13).")
	changeover        = option("changeover", true, "Asks for and grants changeover (A.2/14).")
	emergency         = option("emergency_priority", true, "Can be made to pre-empt at emergency priority.")
	timingRequest     = option("timing_request", true, "Can be made to ask for a timing change.")

	groupData        = option("group_data", true, "Sends unacknowledged short data to a group (A.8/1).")
	individualData   = option("individual_data", true, "Sends unacknowledged short data to an individual (A.9/1).")
	acknowledgedData = option("acknowledged_data", true, "Sends acknowledged short data (A.9/2).")
	takesDataInAck   = option("takes_data_in_ack", false, "Sends acknowledged short data, and takes data in the acknowledgement (A.9/3).")
	acknowledges     = option("acknowledges_data", true, "Receives acknowledged short data (A.11/2).")
	sendsDataInAck   = option("sends_data_in_ack", false, "Receives acknowledged short data, and puts data in the acknowledgement (A.11/3).")
	dataForNew       = option("data_after_new_preemption", true, "Pre-empts a call to send short data outside it (A.12/2).")
	dataInOngoing    = option("data_after_ongoing_preemption", true, "Pre-empts to send short data within a call (A.12/4).")
	dataByChangeover = option("data_after_changeover", true, "Sends short data after changeover (A.12/5).")
	dataAsMaster     = option("data_as_master", true, "Sends short data as the master of a call (A.12/6).")
	sendsFCS         = option("sends_fcs", false, "Puts an FCS on its short data.")

	status    = option("status", true, "Sends and takes status messages.")
	userData1 = option("user_data_1", true, "Sends and takes user defined data 1, of 16 bits.")
	userData2 = option("user_data_2", true, "Sends and takes user defined data 2, of 32 bits (A.13).")
	userData3 = option("user_data_3", true, "Sends and takes user defined data 3, of 64 bits (A.13).")
	userData4 = option("user_data_4", true, "Sends and takes text as user defined data 4 (A.13).")

	addressing     = option("addressing", true, "Sends addresses in synchronisation bursts (A.38/1).")
	fragmentation  = option("fragmentation", true, "Sends fragmented messages (A.38/5).")
	reconstruction = option("reconstruction", true, "Joins fragmented messages (A.38/6).")
)

// The selection expressions that purposes share (ETS 300 394-4-1, 5.3).
var (
	initiatesCall       = tp.Any(groupCall, individualCall, presenceCall)
	sendsUnacknowledged = tp.Any(groupData, individualData)
	sendsAcknowledged   = tp.Any(acknowledgedData, takesDataInAck)
	initiatesData       = tp.Any(sendsUnacknowledged, sendsAcknowledged)
	initiatesAny        = tp.Any(initiatesCall, initiatesData)
	receivesData        = tp.Any(acknowledges, sendsDataInAck)
	sendsFragments      = tp.All(fragmentation, tp.Any(userData4, userData3, userData2))
)

// has reports whether the handset's PICS, which is complete, satisfies a condition.
func (t *tester) has(c tp.Condition) bool {
	_, ok := t.pics.Satisfy(c)
	return ok
}
