package tsdu

// The TSDUs of mobility management.
type (
	// DSystemInfo describes the cell. With a Mode other than 0 it has a short form.
	DSystemInfo struct {
		Mode                          uint8 // 0, or how far the cell is cut off
		BCH                           bool  // in the second half of the superframe
		NCS, Roam                     bool
		Exp                           bool // an experimental cell
		ECCH, Atta, DDCH              bool
		MuxType                       uint8
		Sim, DC                       bool
		CountryCode, Network, Version uint8
		LocMode, LocID, BnID          uint8
		Cell                          CellID
		CellBN                        uint16
		UChScrambling                 uint8
		TxMax, RadioLinkTimeout       uint8
		PwrTxAdjust, RxLevAccess      uint8
		SystemTime                    uint8
		MinRegClass, MinServiceClass  uint8
		Spare                         uint8
		SuperframeCpt                 uint16
		Band                          uint8
		ChannelID                     uint16
	}
	// DNeighbouringCell lists the cells around.
	DNeighbouringCell struct {
		CCRParam   uint8
		Neighbours []Neighbour
		Identities []NeighbourID
		Networks   []uint16
	}
	// DTTIAssignment gives a terminal its link address. It has no code: it is what is sent to an RTI.
	DTTIAssignment struct{ TTI TTI }
	// URegistrationReq asks to register.
	URegistrationReq struct {
		Host        Address
		SystemID    uint8
		SerialNb    uint32
		RegSeq      uint16
		CompleteReg uint8
		Status      Status
	}
	// DRegistrationNak refuses a registration.
	DRegistrationNak struct {
		Cause Cause
		Host  Address
		BnID  uint8
		Cell  CellID
	}
	// DRegistrationAck accepts a registration.
	DRegistrationAck struct {
		CompleteReg, RTMinActivity  uint8
		Status                      Status
		Host                        Address
		RTMinRegistration, TLRValue uint8
		DataInfo                    DataInfo
		GroupID                     GroupID
		CoverageID                  *CoverageID
	}
	// DForcedRegistration orders a terminal to register.
	DForcedRegistration struct{ Host Address }
	// ULocationActivity shows that a quiet terminal is still there.
	ULocationActivity struct{ Host Address }
	// DLocationActivityAck answers it.
	DLocationActivityAck struct{ Status Status }
	// UEventReport tells the network why a terminal fell out of step.
	UEventReport struct{ Cause Cause }
	// UAttach says that a terminal is on, and which group it has selected.
	UAttach struct {
		Cause   Cause
		GroupID GroupID
	}
	// UDetach says that a terminal goes off.
	UDetach struct{ Cause Cause }
	// UDeviationSet starts call forwarding.
	UDeviationSet struct{ Host Address }
	// UDeviationClear stops call forwarding.
	UDeviationClear struct{}
	// DDeviationOn confirms call forwarding.
	DDeviationOn struct{ Host Address }
	// DCallWaiting pages a terminal ahead of a call or a data transfer.
	DCallWaiting struct {
		Service  Service
		Priority Priority
		CallID   uint8
		Calling  Address
	}
	// UCallAccepted asks for the call that waits.
	UCallAccepted struct{ CallID uint8 }
	// UCallRejected turns down the call that waits.
	UCallRejected struct{ CallID uint8 }
	// DInformationDelivery gives a terminal its groups.
	DInformationDelivery struct{ Lists []Delivery }
)

var mobilityKinds = []kind{
	{DSystemInfo{}, "D_SYSTEM_INFO", "90", DU, BroadcastService, published, "mode:3 bch:1 { mode=0 ncs:1 0:1 roam:1 exp:1 ecch:1 atta:1 ddch:1 mux_type:3 sim:1 dc:1 country_code:8 network:4 version:4 " +
		"loc_mode:2 loc_id:6 bn_id:8 cell cell_bn:12 } { mode!=0 cell bn_id:8 } u_ch_scrambling:8 tx_max:3 radio_link_timeout:5 " +
		"pwr_tx_adjust:4 rx_lev_access:4 { mode=0 system_time:8 min_reg_class:4 min_service_class:4 spare:4 superframe_cpt:12 } " +
		"{ mode!=0 band:4 channel_id:12 }"},
	{DNeighbouringCell{}, "D_NEIGHBOURING_CELL", "94", DU, BroadcastService, published, "0:4 #neighbours:4 { neighbours!=0 ccr_param:8 neighbours [ 0x02 < identities > ] [ 0x04 < networks:12 > ] }"},
	{DTTIAssignment{}, "D_TTI_ASSIGNMENT", "", DU, TransportManagement, published, "tti"},
	{URegistrationReq{}, "U_REGISTRATION_REQ", "20", CR, Registration, invented, "host system_id:8 serial_nb:32 reg_seq:16 complete_reg:8 status"},
	{DRegistrationNak{}, "D_REGISTRATION_NAK", "21", DR, inherited, published, "cause:8 host bn_id:8 cell"},
	{DRegistrationAck{}, "D_REGISTRATION_ACK", "22", DR, inherited, published, "complete_reg:8 rt_min_activity:8 status host rt_min_registration:8 tlr_value:8 data_info group_id:12 0:4 [ 0x82 coverage_id:8 ]"},
	{DForcedRegistration{}, "D_FORCED_REGISTRATION", "23", DU, Registration, invented, "host 0:24"},
	{ULocationActivity{}, "U_LOCATION_ACTIVITY", "24", CR, Registration, invented, "host"},
	{DLocationActivityAck{}, "D_LOCATION_ACTIVITY_ACK", "25", DR, inherited, published, "status"},
	{UEventReport{}, "U_EVENT_REPORT", "11", CR, TerminalManagement, invented, "cause:8"},
	{UAttach{}, "U_ATTACH", "C", DU, Registration, invented, "group_id:12 cause:8"},
	{UDetach{}, "U_DETACH", "D", DU, Registration, invented, "0:4 cause:8"},
	{UDeviationSet{}, "U_DEVIATION_SET", "74", CR, TerminalManagement, invented, "host"},
	{UDeviationClear{}, "U_DEVIATION_CLEAR", "73", CR, TerminalManagement, invented, ""},
	{DDeviationOn{}, "D_DEVIATION_ON", "76", DR, inherited, invented, "host"},
	{DCallWaiting{}, "D_CALL_WAITING", "12", DU, TerminalManagement, invented, "service:4 priority:4 call_id:8 calling"},
	{UCallAccepted{}, "U_CALL_ACCEPTED", "4", DU, TerminalManagement, invented, "0:4 call_id:8"},
	{UCallRejected{}, "U_CALL_REJECTED", "5", DU, TerminalManagement, invented, "0:4 call_id:8"},
	{DInformationDelivery{}, "D_INFORMATION_DELIVERY", "C5", CR, InformationDelivery, published, "lists..0"},
}

func (DSystemInfo) tsdu()          {}
func (DNeighbouringCell) tsdu()    {}
func (DTTIAssignment) tsdu()       {}
func (URegistrationReq) tsdu()     {}
func (DRegistrationNak) tsdu()     {}
func (DRegistrationAck) tsdu()     {}
func (DForcedRegistration) tsdu()  {}
func (ULocationActivity) tsdu()    {}
func (DLocationActivityAck) tsdu() {}
func (UEventReport) tsdu()         {}
func (UAttach) tsdu()              {}
func (UDetach) tsdu()              {}
func (UDeviationSet) tsdu()        {}
func (UDeviationClear) tsdu()      {}
func (DDeviationOn) tsdu()         {}
func (DCallWaiting) tsdu()         {}
func (UCallAccepted) tsdu()        {}
func (UCallRejected) tsdu()        {}
func (DInformationDelivery) tsdu() {}
