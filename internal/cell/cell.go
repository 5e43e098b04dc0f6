// Package cell assembles a TETRA base station, from the radio up to the LLC.
// Layer 3 is its user's.
package cell

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// Config describes a cell.
type Config struct {
	Network Network
	Served  []ident.SSI // it answers no other handset
	Epoch   tdma.Time   // of the scheduler's slot 0
	Lead    radio.Slot
	// Consents are the only D-DISABLE PDUs that the cell will send.
	Consents []Consent
	// Tap, if not nil, sees every block of both directions. It must not keep the bits.
	Tap func(tdma.Time, monitor.Direction, mac.Block)
}

// Cell is a base station on a radio.
type Cell struct {
	MAC     *mac.BS
	Quality Quality

	config    Config
	device    radio.Device
	air       *airInterface
	scheduler *radio.Scheduler[downlinkSlot, uplinkSlot]
	mux       *mac.Mux
	guard     *guard
	links     []*Link
	traffic   []Traffic
	heard     tdma.Time
	next      tdma.Time
}

// Uplink is a MAC PDU from a handset, read as far up as it goes.
type Uplink struct {
	monitor.Message
	Cell    *Cell // that heard it
	At      mac.Opportunity
	From    ident.SSI // 0 if unknown
	Granted bool
	// Delivered reports whether the LLC passed the SDU up.
	Delivered bool
}

// New puts a cell on a device that runs at the modem's rate.
func New(config Config, device radio.Device) (*Cell, error) {
	if rate := device.Info().Rate; rate != modem.Rate {
		return nil, fmt.Errorf("%s runs at %d S/s, and a cell needs %d", device.Info().Name, rate, modem.Rate)
	}
	carrier := config.Network.Frequencies()
	if carrier.RX == 0 {
		return nil, errors.New("the carrier has no duplex spacing")
	}
	if err := device.Tune(carrier.RX, carrier.TX); err != nil {
		return nil, err
	}
	c := &Cell{
		MAC:    mac.NewBS(mac.Broadcast{}, config.Served...),
		config: config,
		device: device,
		air:    newAirInterface(config.Network.Cell, config.Epoch),
		mux:    mac.NewMux(config.Network.Cell),
		guard:  newGuard(config.Consents),
		heard:  config.Epoch.Add(-tdma.UplinkLag - 1),
		next:   config.Epoch,
	}
	c.Attenuate(0)
	for _, ssi := range config.Served {
		c.links = append(c.links, newLink(ssi))
	}
	if err := c.Announce(config.Network); err != nil {
		return nil, err
	}
	var err error
	c.scheduler, err = radio.NewScheduler(device, c.air, timing(config.Lead))
	return c, err
}

// Announce changes what the cell broadcasts, other than its identity and carrier.
func (c *Cell) Announce(n Network) error {
	broadcast, err := n.broadcast()
	if err != nil {
		return err
	}
	c.config.Network, c.MAC.Broadcast = n, broadcast
	c.air.broadcast.Store(&broadcast)
	return nil
}

// Off is the attenuation that takes a cell's downlink off the air.
const Off = math.MaxFloat64

// Attenuate sends the downlink so many dB below its full level, from the next slot
// that is modulated. It scales the samples, so it works on any radio.
func (c *Cell) Attenuate(dB float64) {
	c.air.gain.Store(math.Float32bits(float32(math.Pow(10, -max(dB, 0)/20))))
}

// Network is what the cell broadcasts.
func (c *Cell) Network() Network { return c.config.Network }

// Heard is the last uplink slot that has been received.
func (c *Cell) Heard() tdma.Time { return c.heard }

// Next is the first downlink slot whose content is still open.
func (c *Cell) Next() tdma.Time { return c.next }

// ReadTo is the end of the samples that the cell has received.
func (c *Cell) ReadTo() radio.Index { return c.scheduler.ReadTo() }

// Step runs the cell for one slot. It is a radio.ErrDisturbed if any signal was
// lost on the way, and an ErrRefused if a slot was kept off the air.
func (c *Cell) Step() (uplink []Uplink, err error) {
	c.traffic = nil
	var refused error
	err = c.scheduler.Exchange(
		func(n radio.Slot, tx *downlinkSlot) { refused = cmp.Or(c.transmit(c.air.time(n), tx), refused) },
		func(n radio.Slot, rx *uplinkSlot) { uplink = c.receive(c.air.time(n).Add(-tdma.UplinkLag), rx) },
	)
	return uplink, cmp.Or(refused, err)
}

// Stop takes the cell off its radio, which may then be closed.
func (c *Cell) Stop() { c.scheduler.Stop() }

func (c *Cell) transmit(t tdma.Time, tx *downlinkSlot) error {
	for _, l := range c.links {
		l.serve(c.MAC, t)
	}
	slot, refused := c.guard.screen(c.MAC.Transmit(t), &c.MAC.Broadcast)
	c.mux.Downlink(tx[:0], slot)
	c.next = t.Add(tdma.Slot)
	c.tap(t, monitor.Downlink, slot.AACH)
	c.tap(t, monitor.Downlink, slot.Blocks...)
	return refused
}

func (c *Cell) receive(t tdma.Time, rx *uplinkSlot) []Uplink {
	// A talker may go on for some frames after its slot has ceased to be traffic.
	c.mux.Guess = t.TN() != mac.MCCH
	var blocks []mac.Block
	for i := range rx {
		found := c.mux.ReadUplink(&rx[i], mac.First+mac.Half(i), c.MAC.UplinkTraffic(t))
		c.Quality.add(&rx[i], found)
		blocks = append(blocks, found...)
	}
	c.heard = t
	c.noteTraffic(t, blocks)
	c.tap(t, monitor.Uplink, blocks...)

	var uplink []Uplink
	for _, h := range c.MAC.Receive(t, blocks) {
		u := Uplink{Message: monitor.Dissect(monitor.Uplink, h.PDU, h.SDU), Cell: c, At: h.Opportunity, From: h.From, Granted: h.Granted}
		u.Err = errors.Join(h.Err, u.Err)
		l := c.Link(h.From)
		if source, ok := h.PDU.Source(); ok && l != nil {
			l.Unexchanged = source.Type == mac.FromUSSI
		}
		if l != nil && u.LLC != nil {
			u.Delivered = l.receive(u.LLC, t.TN())
		}
		uplink = append(uplink, u)
	}
	return uplink
}

func (c *Cell) tap(t tdma.Time, d monitor.Direction, blocks ...mac.Block) {
	if c.config.Tap == nil {
		return
	}
	for _, b := range blocks {
		c.config.Tap(t, d, b)
	}
}
