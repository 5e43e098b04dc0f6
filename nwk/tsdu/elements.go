package tsdu

import (
	"fmt"
	"strconv"
)

// RFSI is a terminal's address: nine digits of four bits each, RRR F SS III.
type RFSI uint64

// ParseRFSI reads nine decimal digits.
func ParseRFSI(digits string) (RFSI, error) {
	if _, err := strconv.ParseUint(digits, 10, 64); err != nil || len(digits) != 9 {
		return 0, fmt.Errorf("got %q, want an address of nine digits", digits)
	}
	n, err := strconv.ParseUint(digits, 16, 64)
	return RFSI(n), err
}

func (r RFSI) String() string { return fmt.Sprintf("%09x", uint64(r)) }

// GroupID names an operational group (OG).
type GroupID uint16

// CoverageID names the cells of an open channel or a talkgroup, and so the communication.
type CoverageID uint8

// Address is an ADR.
type Address struct {
	More   bool  // another address follows
	CNA    uint8 // the numbering plan: 0 none, 1 RFSI, 3 PABX
	RFSI   RFSI
	Digits []uint8 // of a PABX number
}

// Terminal is the address of one terminal.
func Terminal(r RFSI) Address { return Address{CNA: 1, RFSI: r} }

// Terminals is a list of addresses.
func Terminals(rfsis ...RFSI) []Address {
	list := make([]Address, len(rfsis))
	for i, r := range rfsis {
		list[i] = Terminal(r)
		list[i].More = i < len(rfsis)-1
	}
	return list
}

// CellID names a cell by its base station and its radio switch.
type CellID struct {
	Format uint8
	BS     uint8
	RSW    uint8
}

// Activation is an ACTIVATION_MODE.
type Activation struct {
	Kind uint8 // 0 open channel, 1 internal group, 2 broadcast, 3 external group
	Hook Hook
}

// Key is a KEY_REFERENCE. The zero value means clear.
type Key struct{ Type, Index uint8 }

// Channel is a traffic or data channel, with the scrambling of each direction.
type Channel struct {
	ID                           uint16
	UChScrambling, DChScrambling uint8
}

// CallType says who is at each end of a call: 0 TETRAPOL, 1 PABX, 2 dispatch centre.
type CallType struct {
	TRFS                bool // transferred
	Destination, Origin uint8
}

// SetupParam is an ADD_SETUP_PARAM.
type SetupParam struct {
	SIL, MOD, ID bool
	Origin       uint8
}

// Status is an RT_STATUS.
type Status struct{ FIX, PRO, CHG, REN, TRA bool }

// DataInfo is an RT_DATA_INFO.
type DataInfo struct {
	IAB, CNT bool
	Polling  uint8
}

// TTI is a link address, such as the temporary identity that a cell assigns.
type TTI struct {
	Z, Y uint8
	X    uint16
}

// Proof is a terminal's answer to a challenge. The algorithm is not public.
type Proof struct {
	Val      uint8
	ResultRT []byte
}

// The types of a GroupRun.
const (
	TalkgroupRun = iota + 1
	EmergencyRun
	OpenChannelRun
)

// GroupRun is the entries of one type in D_GROUP_LIST.
type GroupRun struct {
	Type         uint8
	Talkgroups   []TalkgroupEntry
	Emergencies  []EmergencyEntry
	OpenChannels []OpenChannelEntry
}

// TalkgroupEntry is a coverage on which talkgroups can be used in this cell.
type TalkgroupEntry struct {
	CoverageID       CoverageID
	MBN              bool
	NeighbouringCell uint16
}

// EmergencyEntry is an emergency open channel, named by the cell that it began in.
type EmergencyEntry struct{ Cell CellID }

// OpenChannelEntry is an open channel that is set up.
type OpenChannelEntry struct {
	CoverageID       CoverageID
	Priority         Priority
	GroupID          GroupID
	Add              bool // it has additional participants
	MBN              bool
	NeighbouringCell uint16
}

// Neighbour is a cell in D_NEIGHBOURING_CELL.
type Neighbour struct {
	BNNb          uint8
	ChannelID     uint16
	AdjacentParam uint8
}

// NeighbourID is the identity of a Neighbour.
type NeighbourID struct{ Cell CellID }

// Scrambling is the constants of a data channel.
type Scrambling struct{ UChScrambling, DChScrambling uint8 }

// The types of a Delivery.
const (
	NetworkGroups = iota + 1
	LocalGroups
	NetworkTalkgroups
	LocalTalkgroups
)

// Delivery is one list in D_INFORMATION_DELIVERY.
type Delivery struct {
	Type       uint8
	Groups     []GroupID
	Talkgroups []Talkgroup
}

// Talkgroup is a group and the coverage that it talks on.
type Talkgroup struct {
	GroupID    GroupID
	CoverageID CoverageID
}

// elements has the layout of each element. None is invented.
var elements = []struct {
	prototype any
	layout    string
}{
	{Address{}, "more:1 cna:3 { cna=0 0:4 } { cna=1 rfsi:36 } { cna=3 #digits:4 digits:4 pad }"},
	{CellID{}, "format:2 { format=0 bs:6 rsw:4 } { format!=0 rsw:6 bs:4 }"},
	{Activation{}, "kind:2 hook:2"},
	{Key{}, "type:4 index:4"},
	{Channel{}, "id:12 u_ch_scrambling:8 d_ch_scrambling:8"},
	{CallType{}, "0:1 trfs:1 destination:3 origin:3"},
	{SetupParam{}, "sil:1 mod:1 id:1 0:2 origin:3"},
	{Status{}, "0:2 fix:1 0:1 pro:1 chg:1 ren:1 tra:1"},
	{DataInfo{}, "0:3 iab:1 cnt:1 polling:3"},
	{TTI{}, "z:1 y:3 x:12"},
	{Proof{}, "val:8 result_rt:32"},
	{GroupRun{}, "type:2 { type=1 #talkgroups:6 talkgroups } { type=2 #emergencies:6 emergencies } { type=3 #open_channels:6 open_channels }"},
	{TalkgroupEntry{}, "coverage_id:8 0:11 mbn:1 neighbouring_cell:12"},
	{EmergencyEntry{}, "cell 0:4"},
	{OpenChannelEntry{}, "coverage_id:8 priority:4 group_id:12 0:2 add:1 mbn:1 neighbouring_cell:12"},
	{Neighbour{}, "bn_nb:4 channel_id:12 adjacent_param:8"},
	{NeighbourID{}, "cell 0:4"},
	{Scrambling{}, "u_ch_scrambling:8 d_ch_scrambling:8"},
	{Delivery{}, "type:8 < { type=1 groups:12 } { type=2 groups:12 } { type=3 talkgroups } { type=4 talkgroups } >"},
	{Talkgroup{}, "0:4 group_id:12 coverage_id:8"},
}
