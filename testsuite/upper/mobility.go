package upper

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// The requests that concern mobility management.
type (
	// AttachGroup makes the handset listen to a group, by selecting or scanning it.
	AttachGroup struct{ Group ident.SSI }
	// DetachGroup makes the handset stop listening to a group.
	DetachGroup struct{ Group ident.SSI }
	// SaveEnergy asks for an energy economy group, from 1 to 7.
	SaveEnergy struct{ Mode uint8 }
)

func (r AttachGroup) String() string { return fmt.Sprintf("Select or scan group %d.", r.Group) }

func (r DetachGroup) String() string {
	return fmt.Sprintf("Stop selecting or scanning group %d.", r.Group)
}

func (r SaveEnergy) String() string {
	return fmt.Sprintf("Switch on energy economy, with group EG%d if there is a choice.", r.Mode)
}

func (AttachGroup) request() {}
func (DetachGroup) request() {}
func (SaveEnergy) request()  {}
