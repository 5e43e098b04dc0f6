package tetra

import (
	"cmp"
	"errors"
	"fmt"
	"math"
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
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// bench is the tester's cell and a reference handset on the virtual air.
type bench struct {
	cell       *cell.Cell
	handset    *handset.Handset
	epoch      tdma.Time
	trustedSNR float64
	closers    []func() error

	// Who is told what happens in each step.
	onBlock func(tdma.Time, monitor.Direction, mac.Block)
	onSlot  func([]cell.Uplink)
}

const (
	level      = -70.0 // dBm, at both receivers
	fullScale  = -30.0 // dBm
	symbolRate = 18_000
	// handsetAhead is how much further the handset reads than the cell. It covers
	// the path delay and the handset's filter, so that each step gives it one slot.
	handsetAhead = 128
)

func (c Config) network() (cell.Network, error) {
	id := ident.Cell{MNI: ident.MNI{MCC: c.Cell.MCC, MNC: c.Cell.MNC}, Colour: c.Cell.ColourCode}
	return cell.NewNetwork(id, c.Cell.LocationArea, cmp.Or(int64(c.Cell.Frequency), cell.StandInFrequency))
}

func newBench(c Config, env tp.Env) (*bench, error) {
	network, err := c.network()
	if err != nil {
		return nil, err
	}
	// The seed also decides where in the hyperframe a purpose starts.
	random := rand.New(rand.NewPCG(env.Seed, 1))
	b := &bench{epoch: tdma.Time(random.Int64N(int64(tdma.Hyperframe))), trustedSNR: c.PIXIT.TrustedSNR}

	air := virtual.New(virtual.Config{Rate: modem.Rate, Seed: random.Uint64()})
	port := virtual.Port{Name: "tester", Level: level, FullScale: fullScale, Noise: level - c.Radio.SNR - 10*math.Log10(symbolRate)}
	device, err := b.record(air.Open(port), network.Carrier, env)
	if err == nil {
		b.cell, err = cell.New(cell.Config{
			Network: network, Served: []ident.SSI{c.Handset.ISSI}, Epoch: b.epoch, Lead: radio.Slot(c.Radio.Lead),
			Tap: func(t tdma.Time, d monitor.Direction, block mac.Block) { b.onBlock(t, d, block) },
		}, device)
	}
	if err != nil {
		return nil, errors.Join(err, b.close())
	}

	port.Name, port.Delay, port.FrequencyError = "handset", c.Radio.Delay, c.Radio.FrequencyError
	downlink := radio.Hz(network.Carrier.Downlink())
	b.handset = handset.New(handset.Config{
		Network: network.Cell.MNI, ISSI: c.Handset.ISSI, GSSI: c.Handset.GSSI,
		Frequencies:       []radio.Hz{downlink + 100_000, downlink}, // so that it has to scan
		MinimumMode:       env.PICS.Has(minimumMode),
		AttachesGroup:     env.PICS.Has(groupAttachment),
		AcknowledgedFCS:   env.PICS.Has(sendsFCS),
		UnacknowledgedFCS: env.PICS.Has(sendsUDATAFCS),
		T205:              c.PIXIT.t205(), N252: c.PIXIT.N252, N253: c.PIXIT.N253,
		Seed: random.Uint64(), Fault: fault.Fault(env.Fault),
	}, air.Open(port))
	return b, nil
}

// record wraps the tester's radio so that its samples are kept, if that is wanted.
func (b *bench) record(device radio.Device, carrier mac.Carrier, env tp.Env) (radio.Device, error) {
	if env.Record == nil {
		return device, nil
	}
	downlink, err := env.Record("downlink", modem.Rate, radio.Hz(carrier.Downlink()))
	if err != nil {
		return nil, err
	}
	b.closers = append(b.closers, downlink.Close)
	uplinkHz, _ := carrier.Uplink()
	uplink, err := env.Record("uplink", modem.Rate, radio.Hz(uplinkHz))
	if err != nil {
		return nil, err
	}
	device = radio.Record(device, uplink, downlink)
	b.closers = []func() error{device.Close, downlink.Close, uplink.Close}
	return device, nil
}

func (b *bench) close() error {
	var err error
	for _, closer := range b.closers {
		err = cmp.Or(err, closer())
	}
	return err
}

func (b *bench) Step() error {
	uplink, err := b.cell.Step()
	if err != nil {
		return err
	}
	b.onSlot(uplink)
	return b.handset.Run(b.cell.ReadTo() + handsetAhead)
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

// Doubt judges both directions by the uplink, since the tester cannot see what
// the handset missed.
func (b *bench) Doubt() string {
	switch q := b.cell.Quality; {
	case q.Bursts > 0 && q.SNR() < b.trustedSNR:
		return fmt.Sprintf("the uplink's Es/N0 is only %.1f dB", q.SNR())
	case q.BadBlocks > 0:
		return fmt.Sprintf("the CRC failed on %d of the uplink's blocks", q.BadBlocks)
	}
	return ""
}
