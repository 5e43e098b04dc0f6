package tetra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// bench is the tester's cells, and the handset on the other side of the air.
type bench struct {
	site       *site.Site
	cell       *cell.Cell // the first, which keeps the time
	cells      []*cell.Cell
	handset    *handset.Handset // nil if the handset is real
	user       upper.Tester
	epoch      tdma.Time
	trustedSNR float64
	errors     airErrors
	stepT1     func() error // if not nil, the cell sends a test signal
	level      float64      // dBm at the handset, of a cell that is not attenuated

	// Who is told what happens in each step.
	onBlock, onSecondBlock blockTap
	onSlot                 func([]cell.Uplink)
}

type blockTap func(tdma.Time, monitor.Direction, mac.Block)

const (
	symbolRate = 18_000
	// handsetAhead is how much further the handset reads than the cell. It covers
	// the path delay and the handset's filter, so that each step gives it one slot.
	handsetAhead = 128
)

func (c Config) network() (cell.Network, error) {
	id := ident.Cell{MNI: ident.MNI{MCC: c.Cell.MCC, MNC: c.Cell.MNC}, Colour: c.Cell.ColourCode}
	network, err := cell.NewNetwork(id, c.Cell.LocationArea, cmp.Or(int64(c.Cell.Frequency), cell.StandInFrequency))
	if err != nil {
		return network, fmt.Errorf("cell.frequency: %w", err)
	}
	return network, c.Cell.setUplink(&network)
}

// networks describes the bench's one or two cells.
func (c Config) networks(two bool) ([]cell.Network, error) {
	first, err := c.network()
	if err != nil || !two {
		return []cell.Network{first}, err
	}
	second, err := c.secondNetwork(first)
	return []cell.Network{first, second}, err
}

func newBench(ctx context.Context, c Config, env tp.Env, p purpose) (*bench, error) {
	twoCells := p.TwoCells || p.Neighbour != nowhere
	networks, err := c.networks(twoCells)
	switch {
	case err != nil:
		return nil, err
	case env.Radio != nil && c.Cell.Frequency == 0:
		return nil, errors.New("cell.frequency is not set")
	case env.Radio != nil && twoCells && c.PIXIT.SecondFrequency == 0:
		return nil, errors.New("the purpose needs a second cell, and pixit.tetra.second_frequency is not set")
	}
	if twoCells {
		c.place(&networks[1], p.Neighbour)
		if p.Neighbour == otherNetwork && networks[1].Cell.MNI == c.home() {
			return nil, errors.New("pixit.tetra.visited_mcc and visited_mnc are those of the home network")
		}
	}
	// The seed also decides where in the hyperframe a purpose starts.
	random := rand.New(rand.NewPCG(env.Seed, 1+uint64(env.Attempt)<<32))
	b := &bench{epoch: tdma.Time(random.Int64N(int64(tdma.Hyperframe))), trustedSNR: c.PIXIT.TrustedSNR, user: env.User}

	plan := site.Plan{Air: c.Radio, Seed: random.Uint64(), Rate: modem.Rate, SymbolRate: symbolRate}
	if p.Neighbour != nowhere {
		plan.Air.SNR += rampDepth // so that the weaker cell has the Es/N0 asked for
	}
	for _, n := range networks {
		plan.Carriers = append(plan.Carriers, n.Frequencies())
	}
	if b.site, err = site.Open(ctx, env, plan); err != nil {
		return nil, err
	}
	if err := b.addCells(c, networks, c.consents(p.Disables, env)); err != nil {
		return nil, errors.Join(err, b.site.Close())
	}
	if b.level = c.PIXIT.RxLevel; env.Radio == nil {
		device := b.site.OpenHandset()
		device.SetLevel(site.Level - (plan.Air.SNR - c.Radio.SNR)) // and so has the uplink
		b.level, b.handset = site.Level, handset.New(c.referenceHandset(networks[0], env, random.Uint64()), device)
		b.user = &simulatedUser{handset: b.handset}
	}
	return b, nil
}

// addCells puts synchronised cells on the site's carriers. Only the first is on the air.
func (b *bench) addCells(c Config, networks []cell.Network, consents []cell.Consent) error {
	for i, tap := range []*blockTap{&b.onBlock, &b.onSecondBlock}[:len(networks)] {
		next, err := cell.New(cell.Config{
			Network: networks[i], Served: []ident.SSI{c.Handset.ISSI}, Epoch: b.epoch, Lead: radio.Slot(c.Radio.Lead),
			Consents: consents,
			Tap:      func(t tdma.Time, d monitor.Direction, block mac.Block) { (*tap)(t, d, block) },
		}, b.site.Tester[i])
		if err != nil {
			return err
		}
		if i > 0 {
			next.Attenuate(cell.Off)
		}
		b.cells = append(b.cells, next)
	}
	b.cell = b.cells[0]
	return nil
}

// referenceHandset is how the reference handset is built and programmed.
func (c Config) referenceHandset(network cell.Network, env tp.Env, seed uint64) handset.Config {
	downlink := network.Frequencies().TX
	return handset.Config{
		Network: network.Cell.MNI, ISSI: c.Handset.ISSI, GSSI: c.Handset.GSSI,
		Frequencies:       []radio.Hz{c.secondFrequency(downlink), downlink}, // so that it has to scan
		Spacing:           network.Spacing,
		MinimumMode:       env.PICS.Has(minimumMode),
		AttachesGroup:     env.PICS.Has(groupAttachment),
		AcknowledgedFCS:   env.PICS.Has(sendsFCS),
		UnacknowledgedFCS: env.PICS.Has(sendsUDATAFCS),
		T205:              c.PIXIT.t205(), N252: c.PIXIT.N252, N253: c.PIXIT.N253,
		Calls: c.PIXIT.callConfig(env.PICS), Data: c.dataConfig(env.PICS), Mobility: c.PIXIT.mobilityConfig(env.PICS),
		Manners: c.manners.Manners, Seed: seed, Fault: fault.Fault(env.Fault),
	}
}

func (b *bench) close() error {
	for _, c := range b.cells {
		c.Stop()
	}
	return b.site.Close()
}

func (b *bench) Step() error {
	step := b.stepCells
	if b.stepT1 != nil {
		step = b.stepT1
	}
	if err := step(); err != nil || b.handset == nil {
		return err
	}
	return b.handset.Run(b.cell.ReadTo() + handsetAhead)
}

func (b *bench) stepCells() error {
	var uplink []cell.Uplink
	for _, c := range b.cells {
		heard, err := c.Step()
		if err != nil {
			return err
		}
		uplink = append(uplink, heard...)
	}
	b.onSlot(uplink)
	return nil
}

// Now is the end of the last uplink slot heard.
func (b *bench) Now() time.Duration { return b.airTime(b.cell.Heard().Add(tdma.Slot), monitor.Uplink) }

func (b *bench) Where() string { return b.cell.Heard().String() }

// airTime is when a slot starts, counted from the start of the purpose.
func (b *bench) airTime(t tdma.Time, d monitor.Direction) time.Duration {
	if d == monitor.Uplink {
		t = t.Add(tdma.UplinkLag)
	}
	return t.Sub(b.epoch).Duration()
}

func (b *bench) uplinkTime(t tdma.Time) time.Duration   { return b.airTime(t, monitor.Uplink) }
func (b *bench) downlinkTime(t tdma.Time) time.Duration { return b.airTime(t, monitor.Downlink) }

// Doubt judges both directions by the uplink, since the tester cannot see what
// the handset missed.
func (b *bench) Doubt() string {
	for _, c := range b.cells {
		if q := c.Quality; q.Bursts > 0 && q.SNR() < b.trustedSNR {
			return fmt.Sprintf("the uplink's Es/N0 is only %.1f dB", q.SNR())
		}
	}
	return ""
}
