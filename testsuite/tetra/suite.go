// Package tetra holds the TETRA V+D test purposes of ETS 300 394-2-1, one file
// a test group, and the steps that they are written in.
package tetra

import "github.com/pmrbench/pmrbench/testsuite/tp"

// Suite returns the purposes, set up to run on the bench that c describes.
func Suite(c Config) (tp.Suite, error) {
	return tp.Suite{Name: "tetra"}, nil
}
