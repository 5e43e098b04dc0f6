package cell

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/burst"
)

// Quality is how well the uplink has been heard so far.
type Quality struct {
	Bursts    int
	BadBlocks int // signalling blocks that failed their CRC
	sumSNR    float64
}

// SNR is the mean Es/N0 of the bursts in dB, if there were any.
func (q Quality) SNR() float64 { return q.sumSNR / float64(max(q.Bursts, 1)) }

func (q *Quality) add(r *burst.Received, blocks []mac.Block) {
	if r.Kind == burst.None {
		return
	}
	q.Bursts++
	q.sumSNR += r.SNR
	for _, b := range blocks {
		if b.Bad && b.Signalling() {
			q.BadBlocks++
		}
	}
}
