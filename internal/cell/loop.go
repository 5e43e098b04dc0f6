package cell

import (
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// LoopTime is how long a cell on a real-time device takes from the end of an uplink
// slot to the first downlink slot that can answer it.
func LoopTime(device radio.Info) time.Duration {
	return device.Rate.Duration(timing(0).On(device).Loop())
}
