package hardware

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/internal/freerun"
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// CellOptions describes a free-running cell.
type CellOptions struct {
	Suite         string
	Seconds       float64 // 0 is until ctx ends
	Handsets      int     // on the virtual air
	Seed          uint64
	JSON, Verbose bool
	GSMTAP, Pcap  string // empty for none
}

// Cell is a free-running cell that has passed every check, and is not yet on air.
type Cell struct {
	bench   Bench
	options CellOptions
	network freerun.Network
	length  time.Duration
	rig     *rig.Rig // nil on the virtual air
}

// NewCell refuses what is unsafe or cannot work. It transmits nothing.
func (b Bench) NewCell(o CellOptions) (*Cell, error) {
	samples, err := airTime(o.Seconds)
	if err != nil {
		return nil, err
	}
	c := &Cell{bench: b, options: o, length: time.Duration(float64(samples) / modem.Rate * float64(time.Second))}
	if c.network, err = b.Config.FreeCell(o.Suite, o.Handsets, o.Seed); err != nil {
		return nil, err
	}
	if o.GSMTAP != "" && o.Suite != "tetra" {
		return nil, errors.New("--gsmtap is for TETRA: GSMTAP has no type for TETRAPOL, so use --pcap")
	}
	if !b.Config.Rig.Present() {
		if b.Transmit {
			b.log("pmrbench: warning: --transmit has no effect, since no rig is configured")
		}
		return c, nil
	}
	if c.rig, err = b.transmitter(o.Suite); err != nil {
		return nil, err
	}
	if o.Suite == "tetra" {
		for _, warning := range b.Config.TETRA.DisabledHandsets() {
			b.log("pmrbench: warning: %s", warning)
		}
	}
	info, err := c.rig.Describe(modem.Rate)
	if err != nil {
		return nil, err
	}
	b.log("Rig: %s. Loop time %s.", info.Name, loopText(info))
	if o.Suite == "tetra" {
		b.noteLateAnswers(info)
	}
	doubt, err := judgeLoop(info)
	if doubt != "" {
		b.log("pmrbench: warning: %s, so a handset may miss answers; lower rig.margin or raise rig.rate", doubt)
	}
	return c, err
}

// Run runs the cell, and prints how it kept up. The hub may be nil. A failure of
// the rig is an ErrCellLost.
func (c *Cell) Run(ctx context.Context, hub *live.Hub) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	o := outlets{Bench: c.bench, Output: freerun.Output{Feed: c.bench.Feed(hub)}, failed: stop}
	defer func() { err = errors.Join(err, o.close()) }()
	if err := o.open(c.options); err != nil {
		return err
	}
	summary, err := c.run(ctx, o.Output)
	hub.Publish(live.Ended{})
	if summary.Slots > 0 {
		o.last = summary.String()
	}
	return err
}

// ErrCellLost says that a cell stopped because its rig failed.
var ErrCellLost = errors.New("the rig failed")

func (c *Cell) run(ctx context.Context, out freerun.Output) (summary freerun.Summary, err error) {
	config := c.bench.Config
	if c.rig != nil {
		defer func() {
			if err = finish(c.rig, err); err != nil {
				err = fmt.Errorf("%w: %w", ErrCellLost, err)
			}
		}()
		c.bench.log("On air: %s.", c.network.Name)
		return c.network.Transmit(ctx, freerun.Rig{Rig: c.rig, Slips: config.Rig.Driver == rig.HackRF}, c.length, out)
	}
	simulation, err := c.network.Simulate(config.TETRA.Radio, c.options.Seed, out)
	if err != nil {
		return summary, err
	}
	defer simulation.Close()
	c.bench.log("On the virtual air: %s. Simulated handsets: %d.", c.network.Name, c.options.Handsets)
	return simulation.Pace(ctx, c.length, tdma.Span(config.TETRA.Radio.Lead).Duration()+config.Rig.Margin)
}
