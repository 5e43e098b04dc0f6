package tetra

import "github.com/pmrbench/pmrbench/testsuite/internal/site"

var (
	options site.Options
	option  = options.Add
)

// The questions of the PICS. A default is the reference handset's answer when no
// purpose needs another.
var (
	individualCall    = option("individual_call", true, "Supports individual calls.")
	incomingHook      = option("incoming_hook", true, "Takes individual calls with hook signalling.")
	incomingDirect    = option("incoming_direct", true, "Takes individual calls with direct set-up.")
	outgoingHook      = option("outgoing_hook", true, "Makes individual calls with hook signalling.")
	outgoingDirect    = option("outgoing_direct", true, "Makes individual calls with direct set-up.")
	groupCall         = option("group_call", true, "Supports group calls.")
	incomingGroup     = option("incoming_group", true, "Joins calls to its talk group.")
	outgoingGroup     = option("outgoing_group", true, "Makes group calls.")
	acknowledgedGroup = option("acknowledged_group_call", true, "Takes part in acknowledged group calls.")
	concurrentCalls   = option("concurrent_calls", false, "Can have more than one call at a time.")
	yieldsToIncoming  = option("yields_to_incoming_call", false, "Gives up its own set-up when an incoming call collides with it. Either answer passes.")

	callProceeding         = option("call_proceeding", true, "Takes D-CALL PROCEEDING.")
	callStatus             = option("call_status", true, "Takes call status information in D-INFO.")
	transmissionGranted    = option("transmission_granted", true, "Obeys a grant to transmit, to itself or to another user.")
	transmissionNotGranted = option("transmission_not_granted", true, "Obeys the refusal of a demand to transmit.")
	requestToTransmit      = option("request_to_transmit", true, "Sends U-TX DEMAND when its user presses PTT.")
	endOfTransmission      = option("end_of_transmission", true, "Sends U-TX CEASED when its user releases PTT.")
	callModification       = option("call_modification", true, "Takes a modification of its call by the network.")
	becomesGroupCall       = option("modification_to_group_call", true, "Follows the change of an individual call to a group call. Either answer passes.")
	restoresCalls          = option("call_restoration", true, "Restores its call on a new cell.")
	userDisconnection      = option("user_disconnection", true, "Clears a call when its user hangs up.")
	receivesRelease        = option("receives_release", true, "Takes D-RELEASE.")
	receivesDisconnect     = option("receives_disconnect", true, "Takes D-DISCONNECT.")

	receivesText     = option("receives_text", true, "Takes user defined short data.")
	sendsText        = option("sends_text", true, "Sends user defined short data, of 100 characters or more.")
	receivesStatus   = option("receives_status", true, "Takes status messages.")
	sendsStatus      = option("sends_status", true, "Sends status messages.")
	userRegistration = option("user_registration", true, "Registers when its user asks.")
	groupAttachment  = option("group_attachment", true, "Attaches its talk group when it registers.")

	sendsAcknowledged    = option("sends_acknowledged", true, "Sends BL-DATA, and sends it again under T.251 and N.252.")
	receivesAcknowledged = option("receives_acknowledged", true, "Takes BL-DATA and BL-ADATA.")
	sendsUDATA           = option("sends_unacknowledged", true, "Can be made to send a text in BL-UDATA, repeated under N.253.")
	receivesUDATA        = option("receives_unacknowledged", true, "Takes BL-UDATA.")
	sendsFCS             = option("sends_acknowledged_fcs", false, "Puts an FCS on BL-DATA and BL-ADATA.")
	sendsUDATAFCS        = option("sends_unacknowledged_fcs", false, "Puts an FCS on BL-UDATA.")
	receivesFCS          = option("receives_fcs", true, "Checks the FCS of basic link PDUs.")

	minimumMode = option("minimum_mode", false, "Supports the minimum mode procedures.")
)
