package cell

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Traffic is an uplink burst of a handset that is talking.
type Traffic struct {
	Time tdma.Time
	// Speech is two codec frames, one if the other was stolen, or none. MAC.Speak
	// takes it as it is.
	Speech bits.String
}

// Traffic is the traffic bursts that the last Step heard.
func (c *Cell) Traffic() []Traffic { return c.traffic }

// noteTraffic keeps a burst of which speech or a stolen half could be read.
func (c *Cell) noteTraffic(t tdma.Time, blocks []mac.Block) {
	burst, read := Traffic{Time: t}, false
	for _, b := range blocks {
		switch {
		case b.Bad:
		case b.Channel == lmac.STCH:
			read = true
		case !b.Signalling():
			burst.Speech, read = b.Bits, true
		}
	}
	if read {
		c.traffic = append(c.traffic, burst)
	}
}
