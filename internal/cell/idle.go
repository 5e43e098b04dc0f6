package cell

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Idle returns a function that gives the bursts of a cell with no handsets, from
// the first slot of a hyperframe. Each is valid until the next.
func Idle(n Network) (next func() bits.String, err error) {
	broadcast, err := n.broadcast()
	bs, mux := mac.NewBS(broadcast), mac.NewMux(n.Cell)
	var t tdma.Time
	var burst bits.String
	return func() bits.String {
		burst = mux.Downlink(burst[:0], bs.Transmit(t))
		t++
		return burst
	}, err
}
