// Package fault names the firmware bugs that a reference handset can be built
// with. Each one sits in the state machine that a real bug would sit in, and
// shows that some test purpose can fail.
package fault

// Fault is the name of a bug. The zero value is a sound handset.
type Fault string

// Description says what a fault does.
type Description struct {
	Fault Fault
	Help  string
}

var catalogue []Description

func define(name Fault, help string) Fault {
	catalogue = append(catalogue, Description{name, help})
	return name
}

// TETRA lists the faults of the TETRA V+D handset.
func TETRA() []Description { return catalogue }
