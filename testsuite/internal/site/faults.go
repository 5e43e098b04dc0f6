package site

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Faults describes a reference handset's faults for the runner.
func Faults(catalogue fault.Catalogue) []tp.Fault {
	faults := make([]tp.Fault, len(catalogue))
	for i, f := range catalogue {
		faults[i] = tp.Fault{Name: string(f.Fault), Help: f.Help}
	}
	return faults
}

// Names lists a purpose's faults for the runner.
func Names(faults []fault.Fault) []string {
	var names []string
	for _, f := range faults {
		names = append(names, string(f))
	}
	return names
}
