package trace

import (
	"strings"

	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// directChannels are GSMTAP's numbers for the signalling channels of direct mode.
var directChannels = map[dmmac.Channel]channel{dmmac.SCHS: 9, dmmac.SCHH: 10, dmmac.SCHF: 11, dmmac.STCH: 12}

// DirectPacket returns a direct mode block as it was on air, with the handset's
// as the uplink. Wireshark does not dissect these channels, so the comment has
// all fields. Traffic and blocks that failed their check give none.
func DirectPacket(t tdma.Time, d monitor.Direction, block dmmonitor.Dissection) (Packet, bool) {
	ch, ok := directChannels[block.Block.Channel]
	if !ok || block.Block.Bad {
		return Packet{}, false
	}
	return Packet{wrap(t, d, ch, block.Block.Bits), block.Block.Channel.String() + ": " + strings.Join(block.Details(), "; ")}, true
}
