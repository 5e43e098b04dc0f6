// Package polmac has TETRAPOL's logical channels (PAS 0001-3-3 clauses 5 and 6):
// the superframe, addresses, messages of several blocks, paging and random access.
package polmac

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Channel is a logical channel.
type Channel uint8

// The logical channels.
const (
	SDCH Channel = iota // signalling and data on the control channel
	BCH                 // broadcast
	PCH                 // paging
	RCH                 // answers to random access
	RACH                // random access
	SCH                 // signalling that steals frames of a traffic channel
	VCH                 // circuit mode signalling on a traffic channel's downlink
	TCH                 // voice
)

var channelNames = [...]string{"SDCH", "BCH", "PCH", "RCH", "RACH", "SCH", "VCH", "TCH"}

func (c Channel) String() string {
	if int(c) >= len(channelNames) {
		return fmt.Sprintf("channel %d", uint8(c))
	}
	return channelNames[c]
}

// Traffic reports whether c is part of a traffic channel.
func (c Channel) Traffic() bool { return c >= SCH }

// Number is a frame's place in the superframe.
type Number uint8

// The periods of the control channel, in frames.
const (
	Superframe   = 200
	half         = Superframe / 2 // from one BCH to the next
	AccessPeriod = 25             // from one RCH to the next
	rchFrame     = 14
	// BCHFrames is the length of the BCH: three blocks and their parity.
	BCHFrames = 4
)

// Add is the number of the frame that comes n later, or earlier if n is negative.
func (n Number) Add(frames int64) Number {
	return Number(((int64(n)+frames)%Superframe + Superframe) % Superframe)
}

// Mux is MUX_TYPE: with 1, the PCH comes twice as often.
type Mux uint8

// Downlink is the logical channel in a frame of the control channel.
func (m Mux) Downlink(n Number) Channel {
	switch k := n % half; {
	case k < BCHFrames:
		return BCH
	case k%AccessPeriod == rchFrame:
		return RCH
	case k >= half-2, m == 1 && k/2 == half/4-1:
		return PCH
	}
	return SDCH
}

// TrafficDownlink is the logical channel of a frame on a traffic channel.
func TrafficDownlink(f *polframe.Frame) Channel {
	switch {
	case f.Voice:
		return TCH
	case f.X == 1:
		return VCH
	}
	return SCH
}

// ChannelID numbers a network's carriers.
type ChannelID uint16

// Plan maps CHANNEL_ID to frequencies, in Hz. Each network has its own.
type Plan struct {
	Base    int64 // the downlink of channel 0
	Spacing int64 // 12 500 or 10 000
	Duplex  int64 // how far the uplink lies below the downlink
}

// Downlink is the frequency on which a base station transmits.
func (p Plan) Downlink(id ChannelID) int64 { return p.Base + int64(id)*p.Spacing }

// Uplink is the frequency on which terminals transmit.
func (p Plan) Uplink(id ChannelID) int64 { return p.Downlink(id) - p.Duplex }

// Assignment is a traffic channel, as a TSDU names it.
type Assignment struct {
	Channel          ChannelID
	Uplink, Downlink polframe.Scrambling
}
