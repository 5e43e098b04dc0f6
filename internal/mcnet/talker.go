package mcnet

import (
	"time"

	"github.com/pion/rtp"
)

const (
	frameTime    = 20 * time.Millisecond
	frameSamples = 320
)

// speechFrame is a bandwidth-efficient AMR-WB payload (RFC 4867, 4.3) that asks
// for no mode and holds one good frame of 6.6 kbit/s, all zero. Wireshark
// takes every payload for octet-aligned, and finds any faster mode malformed.
var speechFrame = append([]byte{0xF0, 0x40}, make([]byte, 16)...)

// Talker makes the RTP packets of talk bursts.
type Talker struct {
	SSRC        uint32
	PayloadType uint8

	sequence uint16
	talking  bool
	frame    time.Duration // the last one sent, counted from the clock's start
}

// Next returns the packet that is due, if any. Call it at least once a frame.
func (t *Talker) Next(c Clock, talking bool) ([]byte, bool) {
	frame, first := c.Now()/frameTime, !t.talking
	if !talking || frame == t.frame {
		t.talking = t.talking && talking
		return nil, false
	}
	t.talking, t.frame = true, frame
	t.sequence++
	packet := rtp.Packet{Payload: speechFrame, Header: rtp.Header{
		Version: 2, Marker: first, PayloadType: t.PayloadType, SequenceNumber: t.sequence,
		Timestamp: uint32(frame * frameSamples), SSRC: t.SSRC,
	}}
	data, err := packet.Marshal()
	return data, err == nil
}

// IsSpeech tells RTP that holds speech from keep-alives, RTCP and noise.
func IsSpeech(data []byte, payloadType uint8) bool {
	const silenceSize = 7 // a comfort noise frame, or none at all, takes no more
	var p rtp.Packet
	return p.Unmarshal(data) == nil && p.Version == 2 && p.PayloadType == payloadType && len(p.Payload) > silenceSize
}
