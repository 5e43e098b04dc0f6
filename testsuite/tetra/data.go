package tetra

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// DataPIXIT is the part of the PIXIT that concerns the advanced link.
type DataPIXIT struct{}

func defaultDataPIXIT() DataPIXIT { return DataPIXIT{} }

func (Config) dataConfig(tp.PICS) handset.DataConfig { return handset.DataConfig{} }

// dataPeer is the tester's end of the advanced link.
type dataPeer struct{}

func (*dataPeer) takeSlot(*tester, []cell.Uplink) {}

func (*simulatedUser) beginData(r upper.Request) upper.Reply {
	return upper.Reply{Done: true, Err: fmt.Errorf("the reference handset has no control for %T", r)}
}

var sclnpPurposes, advancedCapabilities, advancedValid, advancedInvalid, advancedTimers []purpose
