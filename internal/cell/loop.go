package cell

import (
	"time"

	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// LoopTime is how long a cell on a real-time device takes from the end of an uplink
// slot to the first downlink slot that can answer it.
func LoopTime(device radio.Info) time.Duration {
	return device.Rate.Duration(timing(0).On(device).Loop())
}

// AnswerTime is the same to the first such slot on the handset's own timeslot, which
// is so many frames after the one that it sent in.
func AnswerTime(device radio.Info) (after time.Duration, frames int) {
	loop := tdma.Span(timing(0).On(device).Loop() / modem.SlotSamples)
	gap := tdma.Frame - tdma.UplinkLag - tdma.Slot
	for frames = 1; gap < loop; frames++ {
		gap += tdma.Frame
	}
	return gap.Duration(), frames
}
