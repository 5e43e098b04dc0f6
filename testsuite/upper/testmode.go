package upper

// The requests that concern the test modes of EN 300 394-1. How a handset enters
// them is its maker's to say. Switching it off ends them.
type (
	// EnterT1Mode restarts the handset as a receiver of the test signal T1.
	EnterT1Mode struct{}
	// EnterTTMode restarts the handset in the TETRA test mode.
	EnterTTMode struct{}
)

func (EnterT1Mode) String() string {
	return "Switch the handset on in T1 test mode, on the cell's frequency."
}

func (EnterTTMode) String() string { return "Switch the handset on in TETRA test (TT) mode." }

func (EnterT1Mode) request() {}
func (EnterTTMode) request() {}
