package tetrapol

import (
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var (
	options site.Options
	option  = options.Add
)

// The questions of the PICS. A default is the reference terminal's answer when no
// purpose needs another.
var (
	outgoingCall   = option("outgoing_call", true, "Makes private calls.")
	multiPartyCall = option("multi_party_call", true, "Makes private calls to several parties.")
	incomingCall   = option("incoming_call", true, "Takes private calls.")
	callWithdrawal = option("call_withdrawal", true, "Leaves a private call when its user hangs up.")
	callClearing   = option("call_clearing", true, "Takes the network's clearing of a private call.")
	callTransfer   = option("call_transfer", true, "Transfers a private call.")
	callRelease    = option("call_release", true, "Releases the private call of another terminal.")
	callIntrusion  = option("call_intrusion", true, "Intrudes in a private call.")

	channelSetup     = option("open_channel_setup", true, "Sets open channels up.")
	channelRelease   = option("open_channel_release", true, "Releases open channels.")
	routineChannel   = option("routine_open_channel", true, "Sets them up at routine priority.")
	broadcastChannel = option("broadcast_open_channel", true, "Sets them up and releases them at broadcast priority.")
	flashChannel     = option("flash_open_channel", true, "Sets them up at flash priority.")
	channelGroups    = option("participation_groups", true, "Names the groups that take part in an open channel that it sets up.")
	openChannels     = option("open_channel", true, "Takes part in open channels.")
	crisisChannels   = option("crisis_open_channel", true, "Takes part in crisis open channels, and sets them up and releases them if it does so with others.")
	talkgroups       = option("talkgroup", true, "Takes part in talkgroups or group calls.")

	accessControlled   = option("access_controlled", true, "Signals an emergency with U_EMERGENCY_REQ.")
	dispatchCrisis     = option("dispatch_crisis_setup", true, "Its organisation has a dispatcher acknowledge the set-up of a crisis open channel.")
	automaticCrisis    = option("automatic_crisis_setup", true, "Its organisation sets a crisis open channel up automatically.")
	dispatchCall       = option("dispatch_private_call", true, "Its organisation answers an emergency with a private call.")
	remoteEmergency    = option("remote_emergency_setup", true, "Asks for an emergency open channel by short datagram.")
	emergencySetup     = option("emergency_setup", true, "Sets emergency open channels up.")
	emergencyRelease   = option("emergency_release", true, "Releases emergency open channels.")
	emergencyChannels  = option("emergency_open_channel", true, "Takes part in emergency open channels.")
	emergencyResponses = option("emergency_response", true, "Shows emergency indications, and responds to them.")

	uplinkOnCCH       = option("uplink_data_on_cch", true, "Sends packet data on the control channel.")
	uplinkOnDCH       = option("uplink_data_on_dch", true, "Sends packet data on a data channel.")
	downlinkOnCCH     = option("downlink_data_on_cch", true, "Takes packet data on the control channel.")
	downlinkOnDCH     = option("downlink_data_on_dch", true, "Takes packet data on a data channel.")
	receivesDatagrams = option("receives_datagrams", true, "Takes short datagrams.")
	sendsDatagrams    = option("sends_datagrams", true, "Sends short datagrams.")
	plainBroadcast    = option("broadcast", true, "Takes broadcast messages that come unannounced.")
	notifiedBroadcast = option("notified_broadcast", true, "Takes broadcast messages that are announced.")

	experimental       = option("experimental", false, "Is an experimental terminal, not an operational one.")
	forcedRegistration = option("forced_registration", true, "Registers when the network orders it to.")
	locationActivity   = option("location_activity", true, "Keeps up the minimum dialogue under T730.")
	resynchronisation  = option("resynchronisation", true, "Reports a lost traffic channel and a power failure.")
	detaches           = option("detach", true, "Detaches when it is switched off, and attaches when it is switched on.")
	attaches           = option("attach", true, "Attaches when its user selects another group communication.")
	forwarding         = option("forwarding", true, "Starts and stops call forwarding.")
	callPaging         = option("call_paging", true, "Takes preliminary paging for a private call.")
	dataPaging         = option("data_paging", true, "Takes preliminary paging for data.")
	localGroups        = option("local_group_delivery", true, "Takes the delivery of local operational groups.")
	localTalkgroups    = option("local_talkgroup_delivery", true, "Takes the delivery of local talkgroups.")
	networkGroups      = option("network_group_delivery", true, "Takes the delivery of network operational groups.")
	networkTalkgroups  = option("network_talkgroup_delivery", true, "Takes the delivery of network talkgroups.")
)

// Conditions that several test groups share.
var (
	privateCalls = tp.Any(incomingCall, outgoingCall)
	uplinkData   = tp.Any(uplinkOnCCH, uplinkOnDCH)
	downlinkData = tp.Any(downlinkOnCCH, downlinkOnDCH)
	crisisSetup  = tp.All(accessControlled, tp.Any(dispatchCrisis, automaticCrisis))
)
