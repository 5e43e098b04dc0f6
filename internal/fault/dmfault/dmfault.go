// Package dmfault names the firmware bugs that the direct mode reference handset
// can be built with.
package dmfault

import "github.com/pmrbench/pmrbench/internal/fault"

var catalogue fault.Catalogue

// define gives the name a prefix, since --fault takes the names of all suites.
func define(name fault.Fault, help string) fault.Fault { return catalogue.Define("dm-"+name, help) }

// All lists the faults.
func All() fault.Catalogue { return catalogue }
