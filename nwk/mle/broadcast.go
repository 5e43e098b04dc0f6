package mle

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Sync is D-MLE-SYNC (18.4.2.1), the last 29 bits of a BSCH block.
type Sync struct {
	ident.MNI
	NeighbourBroadcast bool     `pdu:"neighbour_broadcast,1"`
	NeighbourEnquiry   bool     `pdu:"neighbour_enquiry,1"`
	Load               CellLoad `pdu:"cell_load,2"`
	LateEntry          bool     `pdu:"late_entry,1"`
}

// Name is the standard's name of the PDU.
func (Sync) Name() string { return "D-MLE-SYNC" }

// SysInfo is D-MLE-SYSINFO (18.4.2.2), the last 42 bits of a BNCH block.
type SysInfo struct {
	LA              ident.LA       `pdu:"la,14"`
	SubscriberClass uint16         `pdu:"subscriber_class,16"` // a bit for each class allowed
	Services        ServiceDetails `pdu:"bs_service_details,12"`
}

// Name is the standard's name of the PDU.
func (SysInfo) Name() string { return "D-MLE-SYSINFO" }

// ServiceDetails is the BS service details (18.5.2.1).
type ServiceDetails struct {
	Registration   bool `pdu:"registration,1"`   // required
	Deregistration bool `pdu:"deregistration,1"` // required
	PriorityCell   bool `pdu:"priority_cell,1"`
	NoMinimumMode  bool `pdu:"no_minimum_mode,1"`
	Migration      bool `pdu:"migration,1"`
	SystemWide     bool `pdu:"system_wide_services,1"`
	Voice          bool `pdu:"voice,1"`
	CircuitData    bool `pdu:"circuit_data,1"`
	Reserved       bool `pdu:"reserved,1"`
	SNDCP          bool `pdu:"sndcp,1"`
	Encryption     bool `pdu:"air_encryption,1"`
	AdvancedLink   bool `pdu:"advanced_link,1"`
}

// CellLoad is how busy a cell is (18.5.3b).
type CellLoad uint8

// The cell loads.
const (
	LoadUnknown CellLoad = iota
	LowLoad
	MediumLoad
	HighLoad
)

func (l CellLoad) String() string { return codec.Word(l, "unknown", "low", "medium", "high") }

// DNwrkBroadcast is D-NWRK-BROADCAST (18.4.1.4.1).
type DNwrkBroadcast struct {
	_        uint8        `pdu:"pdu_type,3,const=2"`
	Reselect Reselect     `pdu:"reselect"`
	Load     CellLoad     `pdu:"cell_load,2"`
	Time     *NetworkTime `pdu:"time,type2"`
	// Neighbours sends a count of 0 if it is empty, and no count if it is nil.
	Neighbours []Neighbour `pdu:"neighbours,type2,count=neighbour_count:3"`
}

// Name is the standard's name of the PDU.
func (DNwrkBroadcast) Name() string { return "D-NWRK-BROADCAST" }

// Reselect is the cell re-select parameters, in steps of 2 dB (18.5.4).
type Reselect struct {
	SlowAboveFast  uint8 `pdu:"slow_threshold_above_fast,4"`
	FastThreshold  uint8 `pdu:"fast_threshold,4"`
	SlowHysteresis uint8 `pdu:"slow_hysteresis,4"`
	FastHysteresis uint8 `pdu:"fast_hysteresis,4"`
}

// NetworkTime is the TETRA network time (18.5.24).
type NetworkTime struct {
	UTC       uint32 `pdu:"utc,24"` // in steps of 2 s from 1 January
	BehindUTC bool   `pdu:"offset_sign,1"`
	Offset    uint8  `pdu:"offset,6"`           // of local time, in steps of 15 min
	Year      uint8  `pdu:"year,6"`             // from 2000
	Reserved  uint16 `pdu:"reserved,11,invert"` // 0 sends the usual ones
}

// CellID is a cell's place in the list of neighbours, 1 to 31 (18.5.3).
type CellID uint8

// Neighbour is the neighbour cell information (18.5.17). What is absent is as in
// the serving cell.
type Neighbour struct {
	ID                  CellID            `pdu:"cell_id,5"`
	Reselection         Reselection       `pdu:"reselection_types,2"`
	Synchronized        bool              `pdu:"synchronized,1"`
	Load                CellLoad          `pdu:"cell_load,2"`
	Carrier             uint16            `pdu:"main_carrier,12"`
	Extension           *CarrierExtension `pdu:"carrier_extension,10,type2"`
	MCC                 *ident.MCC        `pdu:"mcc,10,type2"`
	MNC                 *ident.MNC        `pdu:"mnc,14,type2"`
	LA                  *ident.LA         `pdu:"la,14,type2"`
	MaxTxPower          *uint8            `pdu:"max_tx_power,3,type2"` // 10 + 5v dBm
	MinRxLevel          *uint8            `pdu:"min_rx_level,4,type2"` // -125 + 5v dBm
	SubscriberClass     *uint16           `pdu:"subscriber_class,16,type2"`
	Services            *ServiceDetails   `pdu:"bs_service_details,12,type2"`
	TimeshareOrSecurity *uint8            `pdu:"timeshare_or_security,5,type2"`
	FrameOffset         *uint8            `pdu:"frame_offset,6,type2"`
}

// Reselection is the cell reselection types that a neighbour supports (18.5.1).
type Reselection struct {
	ForwardRegistration bool `pdu:"forward_registration,1"`
	Expedited           bool `pdu:"expedited,1"`
}

// CarrierExtension places a neighbour's carrier in another band (18.5.11).
type CarrierExtension struct {
	Band    uint8 `pdu:"band,4"`
	Offset  uint8 `pdu:"offset,2"`
	Spacing uint8 `pdu:"duplex_spacing,3"`
	Reverse bool  `pdu:"reverse,1"`
}
