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

// Catalogue is the faults of one reference handset. This package has those of
// TETRA V+D, and a package below it those of each other handset.
type Catalogue []Description

// Define adds a fault.
func (c *Catalogue) Define(name Fault, help string) Fault {
	*c = append(*c, Description{name, help})
	return name
}

var catalogue Catalogue

func define(name Fault, help string) Fault { return catalogue.Define(name, help) }

// TETRA lists the faults of the TETRA V+D handset.
func TETRA() Catalogue { return catalogue }
