package tsdu

// The TSDUs of emergencies.
type (
	// UEmergencyReq signals an emergency to the dispatcher.
	UEmergencyReq struct{ Priority Priority }
	// DEmergencyAck says that the emergency is being dealt with.
	DEmergencyAck struct{}
	// DEmergencyNak says that it is not.
	DEmergencyNak struct{ Cause Cause }
	// DEmergencyIndication tells a dispatcher of a terminal's emergency.
	DEmergencyIndication struct {
		EmergencyType EmergencyType
		Calling       Address
	}
	// UEmergencyAck is the dispatcher's yes.
	UEmergencyAck struct{}
	// UEmergencyNak is the dispatcher's no.
	UEmergencyNak struct{}
	// DEmergencyNotification announces an emergency open channel.
	DEmergencyNotification struct {
		Calling Address
		Cell    CellID
	}
	// UECHSetup sets an emergency open channel up.
	UECHSetup struct {
		Priority Priority
		Cell     CellID
	}
	// UECHClose releases an emergency open channel.
	UECHClose struct {
		Priority Priority
		Cell     CellID
	}
	// UECHActivation asks for a traffic channel to talk on.
	UECHActivation struct{ Cell CellID }
	// DECHActivation sends the participants to a traffic channel.
	DECHActivation struct {
		Activation Activation
		GroupID    GroupID
		Cell       CellID
		Channel    Channel
		Key        Key
		TTI        *TTI
	}
	// DECHReject refuses an activation.
	DECHReject struct {
		Activation Activation
		GroupID    GroupID
		Cell       CellID
		Cause      Cause
	}
	// DECHOverloadID announces an emergency open channel that has no resources.
	DECHOverloadID struct {
		Activation   Activation
		GroupID      GroupID
		Cell         CellID
		Organisation uint8
	}
)

var emergencyKinds = []kind{
	{UEmergencyReq{}, "U_EMERGENCY_REQ", "81", CR, EmergencyOpenChannel, invented, ""},
	{DEmergencyAck{}, "D_EMERGENCY_ACK", "5F", DR, inherited, invented, ""},
	{DEmergencyNak{}, "D_EMERGENCY_NAK", "80", DR, inherited, published, "cause:8"},
	{DEmergencyIndication{}, "D_EMERGENCY_INDICATION", "5E", DU, EmergencyOpenChannel, invented, "emergency_type:8 calling"},
	{UEmergencyAck{}, "U_EMERGENCY_ACK", "A", DU, EmergencyOpenChannel, invented, ""},
	{UEmergencyNak{}, "U_EMERGENCY_NAK", "B", DU, EmergencyOpenChannel, invented, ""},
	{DEmergencyNotification{}, "D_EMERGENCY_NOTIFICATION", "53", DU, EmergencyOpenChannel, published, "calling cell"},
	{UECHSetup{}, "U_ECH_SETUP", "54", CR, EmergencyOpenChannel, invented, "cell"},
	{UECHClose{}, "U_ECH_CLOSE", "52", CR, EmergencyOpenChannel, invented, "cell"},
	{UECHActivation{}, "U_ECH_ACTIVATION", "9", DU, EmergencyOpenChannel, invented, "cell"},
	{DECHActivation{}, "D_ECH_ACTIVATION", "56", DU, EmergencyOpenChannel, published, "activation group_id:12 cell channel key [ 0x05 tti ]"},
	{DECHReject{}, "D_ECH_REJECT", "5A", DU, EmergencyOpenChannel, published, "activation group_id:12 cell 0:4 cause:8"},
	{DECHOverloadID{}, "D_ECH_OVERLOAD_ID", "83", DU, EmergencyOpenChannel, published, "activation group_id:12 cell 0:4 organisation:8"},
}

func (UEmergencyReq) tsdu()          {}
func (DEmergencyAck) tsdu()          {}
func (DEmergencyNak) tsdu()          {}
func (DEmergencyIndication) tsdu()   {}
func (UEmergencyAck) tsdu()          {}
func (UEmergencyNak) tsdu()          {}
func (DEmergencyNotification) tsdu() {}
func (UECHSetup) tsdu()              {}
func (UECHClose) tsdu()              {}
func (UECHActivation) tsdu()         {}
func (DECHActivation) tsdu()         {}
func (DECHReject) tsdu()             {}
func (DECHOverloadID) tsdu()         {}
