package polmonitor

import (
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Cell reads both directions of a cell's control and traffic channels.
type Cell struct {
	link     pollink.Parameters
	codec    *tsdu.Codec
	monitors map[stream]*Monitor
	switched *polmac.Address // the terminal that has yet to answer D_CALL_SWITCH
}

// stream is one direction of one carrier.
type stream struct{ uplink, traffic bool }

// NewCell returns a monitor for the frames that a cell taps.
func NewCell(link pollink.Parameters, codec *tsdu.Codec) *Cell {
	return &Cell{link: link, codec: codec, monitors: map[stream]*Monitor{}}
}

// Read takes the cell's next frame.
func (c *Cell) Read(f *polcell.Tapped) *Reading {
	s := stream{f.Uplink, f.Channel.Traffic()}
	if c.monitors[s] == nil {
		c.monitors[s] = New(f.Uplink, c.link, c.codec)
	}
	switch m := c.monitors[s]; {
	case !f.OK:
		return m.Read(f.Channel, nil)
	case f.Channel == polmac.RACH:
		return m.ReadAccess(f.Access)
	default:
		return c.followSwitch(m.Read(f.Channel, &f.Frame))
	}
}

// followSwitch tells U_CALL_SWITCH from U_CALL_CONNECT, whose code it may share, by what it answers.
func (c *Cell) followSwitch(r *Reading) *Reading {
	due := c.switched != nil && *c.switched == r.Frame.Address
	switch r.TSDU.(type) {
	case tsdu.DCallSwitch:
		c.switched = new(r.Frame.Address)
	case tsdu.DCallConnect:
		if due {
			c.switched = nil
		}
	case tsdu.UCallConnect:
		if m, err := c.codec.DecodeAs(tsdu.UCallSwitch{}, r.TPDU.TSDU); due && err == nil {
			r.TSDU = m
		}
	}
	return r
}
