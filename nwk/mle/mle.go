// Package mle holds the PDUs of the mobile link entity: what a cell says of
// itself and its neighbours, and the change of cell (EN 300 392-2 clauses 18.4
// and 18.5).
package mle

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

type (
	// Downlink is one of this package's PDUs from the network, but for Sync and
	// SysInfo, which travel in no TL-SDU.
	Downlink interface{ Name() string }
	// Uplink is one of this package's PDUs from a handset.
	Uplink interface{ Name() string }
)

func init() {
	codec.Define[Downlink](DRaw{}, DNewCell{}, DPrepareFail{}, DNwrkBroadcast{}, DRestoreAck{}, DRestoreFail{})
	codec.Define[Uplink](URaw{}, UPrepare{}, URestore{})
}

// DRaw is a downlink PDU of any other type, kept as it came.
type DRaw struct {
	Type uint8       `pdu:"pdu_type,3"`
	Bits bits.String `pdu:"bits,rest"`
}

// URaw is an uplink PDU of any other type, kept as it came.
type URaw DRaw

// The PDUs that are named but not read (18.5.20).
var (
	downlinkNames = map[uint8]string{3: "D-NWRK-BROADCAST EXTENSION", 6: "D-CHANNEL RESPONSE"}
	uplinkNames   = map[uint8]string{
		1: "U-PREPARE-DA", 2: "U-IRREGULAR CHANNEL ADVICE", 3: "U-CHANNEL CLASS ADVICE", 6: "U-CHANNEL REQUEST",
	}
)

// Name names the PDU by its type.
func (p DRaw) Name() string {
	if name, ok := downlinkNames[p.Type]; ok {
		return name
	}
	return fmt.Sprintf("downlink MLE PDU type %d", p.Type)
}

// Name names the PDU by its type.
func (p URaw) Name() string {
	if name, ok := uplinkNames[p.Type]; ok {
		return name
	}
	return fmt.Sprintf("uplink MLE PDU type %d", p.Type)
}
