package cell

import (
	"cmp"
	"errors"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
)

// Network is what a cell broadcasts that its user may choose.
type Network struct {
	Cell     ident.Cell
	LA       ident.LA
	Carrier  mac.Carrier
	Services mle.ServiceDetails
	// Spacing, if not 0, is what the handsets are programmed to take the carrier's
	// duplex spacing field for, in place of the standard's table.
	Spacing radio.Hz
	// AccessMin is RXLEV_ACCESS_MIN in dBm, from -125 to -50 in steps of 5; 0 is -110.
	AccessMin int
	// NeighbourEnquiry invites handsets to ask for the list of neighbours.
	NeighbourEnquiry bool
	// Withheld stops SYNC and SYSINFO.
	Withheld bool
}

// StandInFrequency is the downlink, in Hz, that a cell names when it transmits
// on no radio. A cell on a real radio has no default.
const StandInFrequency = 422_012_500

// NewNetwork is a cell that offers speech and short data, and requires
// registration.
func NewNetwork(id ident.Cell, la ident.LA, downlink int64) (Network, error) {
	carrier, err := mac.CarrierAt(downlink)
	return Network{Cell: id, LA: la, Carrier: carrier, Services: mle.ServiceDetails{
		Registration: true, Deregistration: true, NoMinimumMode: true, SystemWide: true, Voice: true,
	}}, err
}

// Frequencies is what the cell's radio is tuned to.
func (n Network) Frequencies() radio.Carrier {
	uplink, _ := n.Carrier.Uplink()
	if n.Spacing != 0 {
		uplink = n.Carrier.UplinkAt(int64(n.Spacing))
	}
	return radio.Carrier{RX: radio.Hz(uplink), TX: radio.Hz(n.Carrier.Downlink())}
}

// AccessCodeA is the cell's default for random access. IMM 15 keeps chance out of
// a first try, and WT leaves time for the longest scheduler lead.
var AccessCodeA = mac.AccessRules{IMM: 15, WT: 5, Nu: 5}

// broadcast takes its levels and time-outs from a live cell.
func (n Network) broadcast() (mac.Broadcast, error) {
	b := mac.Broadcast{
		Sync: mac.Sync{SystemCode: 1, Colour: n.Cell.Colour},
		SysInfo: mac.SysInfo{
			Carrier: n.Carrier, MaxTxPower: 2, MinRxLevel: uint8((cmp.Or(n.AccessMin, -110) + 125) / 5), AccessParameter: 7, DownlinkTimeout: 3,
			Access: AccessCodeA,
		},
		Withheld: n.Withheld,
	}
	var errs [4]error
	b.SyncSDU, errs[0] = codec.Append(nil, mle.Sync{MNI: n.Cell.MNI, NeighbourBroadcast: true, NeighbourEnquiry: n.NeighbourEnquiry, LateEntry: true})
	b.SysInfoSDU, errs[1] = codec.Append(nil, mle.SysInfo{LA: n.LA, SubscriberClass: 0xFFFF, Services: n.Services})
	// The MAC takes its own headers on trust.
	_, errs[2] = codec.Append(nil, b.SysInfo)
	_, errs[3] = codec.Append(nil, mac.Sync{Timeslot: 1, Colour: n.Cell.Colour})
	return b, errors.Join(errs[:]...)
}
