package dmcc

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

const (
	fcsBits = 32
	// The message-dependent elements of short data end with the FCS flag.
	dataElementBits = 8
	ackElementBits  = 1
)

// WithFCS returns the short data with its frame check sequence, which covers the
// DM-SDU and is that of the V+D LLC (annex B).
func (d ShortData) WithFCS() ShortData {
	d.HasFCS = true
	if s, err := codec.Append(nil, d); err == nil { // else Encode reports it
		d.FCS = llc.FCS(s[dataElementBits : len(s)-fcsBits])
	}
	return d
}

// CheckFCS checks a whole message, of any type.
func CheckFCS(m dmmac.Message) llc.Check {
	n, end := elementBits(m.Type), len(m.Body)-fcsBits
	switch {
	case n == 0 || len(m.Body) < n || m.Body[n-1] == 0:
		return llc.NoFCS
	case end >= n && uint64(llc.FCS(m.Body[n:end])) == m.Body[end:].Uint():
		return llc.GoodFCS
	}
	return llc.BadFCS
}

// elementBits is 0 for a message that is no short data.
func elementBits(t dmmac.MessageType) int {
	switch t {
	case dmmac.SDSData, dmmac.SDSUData:
		return dataElementBits
	case dmmac.SDSAck:
		return ackElementBits
	}
	return 0
}

// Fragment is as much of a message as the first of its blocks has.
type Fragment struct {
	HasFCS bool        `pdu:"fcs_flag,1"`
	SDU    bits.String `pdu:"sdu_fragment,rest"`
}

// DataFragment is the Fragment of DM-SDS DATA or DM-SDS UDATA.
type DataFragment struct {
	Transaction
	Fragment
}

// DecodeFirst reads the start of fragmented short data as a Fragment or a
// DataFragment. It returns nil for anything else.
func DecodeFirst(m dmmac.Message) any {
	var start any = new(DataFragment)
	if m.Type == dmmac.SDSAck {
		start = new(Fragment)
	}
	if elementBits(m.Type) == 0 || codec.DecodeAll(m.Body, start) != nil {
		return nil
	}
	return start
}
