package tsdu

// The TSDUs of private calls.
type (
	// UCallSetup starts a call to one or more parties.
	UCallSetup struct {
		Priority     Priority
		Hook         Hook
		Called       []Address
		UserPriority *uint8
	}
	// DCallAlert says that the called party is being rung.
	DCallAlert struct{}
	// DCallSetup offers a call. Where its hook mode goes is invented.
	DCallSetup struct {
		Priority Priority
		Hook     Hook
		Calling  Address
		Setup    *SetupParam
	}
	// UCallAnswer takes a call.
	UCallAnswer struct{}
	// DCallConnect sends a terminal to the traffic channel.
	DCallConnect struct {
		CallType           CallType
		Channel            Channel
		Key                Key
		ValidRT, KeyOfCall []byte
	}
	// UCallConnect answers the challenge of D_CALL_CONNECT.
	UCallConnect struct{ Proof Proof }
	// DCallSwitch puts a terminal through to a call without ringing.
	DCallSwitch struct {
		Priority  Priority
		CallType  CallType
		Channel   Channel
		Key       Key
		ValidRT   []byte
		Calling   Address
		KeyOfCall []byte
		Setup     *SetupParam
	}
	// UCallSwitch answers D_CALL_SWITCH, with the code of U_CALL_CONNECT.
	UCallSwitch struct{ Proof Proof }
	// DCallStart opens the conversation.
	DCallStart struct {
		Key       *Key
		KeyOfCall []byte
	}
	// UTerminate leaves a call.
	UTerminate struct {
		Priority Priority
		Cause    Cause
	}
	// DRelease clears a call.
	DRelease struct {
		Priority Priority
		Cause    Cause
	}
	// DReturn calls a terminal back to the control channel.
	DReturn struct{ Cause Cause }
	// DHookOnInvitation asks the user to hang up. In 1998 it was D_HOOK_INVITATION.
	DHookOnInvitation struct{ Cause Cause }
	// UTransferReq hands a call over to another party.
	UTransferReq struct {
		Priority Priority
		Called   Address
	}
	// DTransferNak refuses a transfer.
	DTransferNak struct {
		Cause  Cause
		Called Address
	}
	// UCallRelease clears the call of another terminal.
	UCallRelease struct {
		Priority Priority
		Party    Address
	}
	// UCallIntrusionPC asks to join the call of another terminal.
	UCallIntrusionPC struct {
		Priority Priority
		Party    Address
	}
)

var callKinds = []kind{
	{UCallSetup{}, "U_CALL_SETUP", "30", CR, PrivateCall, invented, "priority:4 hook:2 0:2 #called:8 called [ 0x81 user_priority:8 ]"},
	{DCallAlert{}, "D_CALL_ALERT", "31", DT, inherited, published, ""},
	{DCallSetup{}, "D_CALL_SETUP", "32", CR, PrivateCall, invented, "calling [ 0x84 setup ] [ 0x86 hook:8 ]"},
	{UCallAnswer{}, "U_CALL_ANSWER", "33", DT, inherited, invented, ""},
	{DCallConnect{}, "D_CALL_CONNECT", "34", DR, inherited, published, "call_type 0:4 channel key valid_rt:64 { key.type=15 { key.index=15 key_of_call:128 } }"},
	{UCallConnect{}, "U_CALL_CONNECT", "3D", DC, inherited, published, "proof"},
	{DCallSwitch{}, "D_CALL_SWITCH", "35", CR, PrivateCall, invented, "call_type 0:4 channel key valid_rt:64 calling { key.type=15 { key.index=15 key_of_call:128 } } [ 0x84 setup ]"},
	{UCallSwitch{}, "U_CALL_SWITCH", "3D", FDR, inherited, published, "proof"},
	{DCallStart{}, "D_CALL_START", "3E", DU, PrivateCall, published, "[ 0x83 key ] [ 0x03 < key_of_call:* > ]"},
	{UTerminate{}, "U_TERMINATE", "0E", CR, PrivateCall, published, "cause:8"},
	{DRelease{}, "D_RELEASE", "0C", CR, PrivateCall, published, "cause:8"},
	{DReturn{}, "D_RETURN", "10", DU, PrivateCall, published, "cause:8"},
	{DHookOnInvitation{}, "D_HOOK_ON_INVITATION", "0F", DU, PrivateCall, published, "cause:8"},
	{UTransferReq{}, "U_TRANSFER_REQ", "3A", CR, PrivateCall, invented, "priority:4 0:4 called"},
	{DTransferNak{}, "D_TRANSFER_NAK", "39", DR, inherited, published, "cause:8 { cause=inconsistent_address called }"},
	{UCallRelease{}, "U_CALL_RELEASE", "3C", CR, PrivateCall, invented, "priority:4 0:4 party"},
	{UCallIntrusionPC{}, "U_CALL_INTRUSION_PC", "36", CR, PrivateCall, invented, "priority:4 0:4 party"},
}

func (UCallSetup) tsdu()        {}
func (DCallAlert) tsdu()        {}
func (DCallSetup) tsdu()        {}
func (UCallAnswer) tsdu()       {}
func (DCallConnect) tsdu()      {}
func (UCallConnect) tsdu()      {}
func (DCallSwitch) tsdu()       {}
func (UCallSwitch) tsdu()       {}
func (DCallStart) tsdu()        {}
func (UTerminate) tsdu()        {}
func (DRelease) tsdu()          {}
func (DReturn) tsdu()           {}
func (DHookOnInvitation) tsdu() {}
func (UTransferReq) tsdu()      {}
func (DTransferNak) tsdu()      {}
func (UCallRelease) tsdu()      {}
func (UCallIntrusionPC) tsdu()  {}
