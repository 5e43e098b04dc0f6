package handset

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Speech is what has passed through the handset's microphone and loudspeaker.
type Speech struct {
	Sent, Heard int         // codec frames
	Last        bits.String // the last frame heard
}

// audio stands in for the codec.
type audio struct {
	Speech
	heardAt time.Duration
}

// SpeechFrame is the n-th codec frame, from 0, that a handset says: its identity
// in 24 bits, n in 16, and then bits that follow from the two.
func SpeechFrame(issi ident.SSI, n int) bits.String {
	frame := make(bits.String, 0, lmac.TCHSHalf.Bits()).AppendUint(uint64(issi), 24).AppendUint(uint64(uint16(n)), 16)
	for random := rand.NewPCG(uint64(issi), uint64(uint16(n))); len(frame) < lmac.TCHSHalf.Bits(); {
		frame = append(frame, byte(random.Uint64()&1))
	}
	return frame
}

// Speech counts what the handset has said and heard.
func (h *Handset) Speech() Speech { return h.audio.Speech }

// Playing reports whether the loudspeaker is playing another user's speech.
func (h *Handset) Playing() bool {
	const pause = 6 * tdma.Frame
	return h.call.floor.plane == receiving && h.audio.Heard > 0 && h.now()-h.audio.heardAt < pause.Duration()
}

// say gives the two frames of a slot.
func (h *Handset) say() bits.String {
	if tt := h.test.tt; tt != nil && tt.heard != nil {
		return tt.heard
	}
	h.audio.Sent += 2
	return slices.Concat(SpeechFrame(h.config.ISSI, h.audio.Sent-2), SpeechFrame(h.config.ISSI, h.audio.Sent-1))
}

func (h *Handset) hear(speech bits.String) {
	for frame := range slices.Chunk(speech, lmac.TCHSHalf.Bits()) {
		h.audio.Heard++
		h.audio.Last, h.audio.heardAt = frame, h.now()
	}
}
