package handset

import "github.com/pmrbench/pmrbench/llc"

// DataConfig is how the handset's advanced link is built.
type DataConfig struct{}

// dataService is the advanced link and its user, for one serving cell.
type dataService struct{}

// receiveData reports whether an LLC PDU to the handset's own address was taken.
func (*Handset) receiveData(llc.PDU) bool { return false }

// serveData runs the advanced link for one slot.
func (*Handset) serveData() {}
