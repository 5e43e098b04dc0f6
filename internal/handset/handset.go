// Package handset is the reference handset for TETRA V+D: a whole mobile station
// that meets the tester only through samples and its user interface. It never
// learns which test purpose is running.
package handset

import (
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// Config is how a handset is built and programmed.
type Config struct {
	Network     ident.MNI
	ISSI, GSSI  ident.SSI
	Frequencies []radio.Hz // the downlinks that it scans, at least one
	Spacing     radio.Hz   // if not 0, what it takes any duplex spacing field to mean

	MinimumMode       bool
	AttachesGroup     bool // when it registers
	AcknowledgedFCS   bool
	UnacknowledgedFCS bool
	T205              tdma.Span
	N252, N253        int
	Calls             CallConfig
	Data              DataConfig
	Mobility          MobilityConfig
	Manners           Manners

	Seed  uint64
	Fault fault.Fault
}

// Handset is a mobile station on a radio that runs at the modem's rate.
type Handset struct {
	config Config
	random *rand.Rand
	air    *transceiver

	power    power
	offBy    time.Duration // when a handset that is detaching gives up
	scan     scan
	serving  *servingCell // nil while it scans
	mm       mobility
	disabled disabling
	oldArea  area // of the cell that it has left
	handover *handover
	holdOff  timer // of the next reselection
	call     call
	leftCall cmce.CallID // a group call that the user has left
	ptt      bool
	audio    audio
	inbox    []Message
	test     testMode

	responding bool  // what it sends now may go inside BL-ACK
	nextStatus timer // see Manners.StatusEvery
}

type power uint8

const (
	off power = iota
	on
	detaching
)

// New returns a handset that is switched off.
func New(config Config, device radio.Device) *Handset {
	config.Calls = config.Calls.withDefaults()
	return &Handset{config: config, random: rand.New(rand.NewPCG(config.Seed, 0)), air: newTransceiver(device)}
}

// Run receives up to the sample index to, and transmits whatever that calls for.
func (h *Handset) Run(to radio.Index) error {
	if h.power != off && h.dead() {
		h.shutDown()
	}
	if err := h.air.read(to, h.power != off); err != nil || h.power == off {
		return err
	}
	if v := h.air.endedVisit(); v != nil && h.serving != nil {
		h.measureNeighbour(v)
	}
	for r := h.air.next(); r != nil; r = h.air.next() {
		if h.test.t1 != nil {
			h.serveT1(r)
		} else if h.serving == nil {
			h.search(r)
		}
		if h.serving != nil {
			h.serveSlot(r)
		}
	}
	if h.serving != nil && !h.air.receiver.Locked() {
		h.loseCell()
	}
	if h.serving == nil {
		h.keepScanning()
	}
	if h.power == detaching && (h.serving == nil || h.serving.idle() || h.now() >= h.offBy) {
		h.shutDown()
	}
	return h.air.err
}

// now is the handset's own clock, which counts its samples.
func (h *Handset) now() time.Duration {
	return time.Duration(h.air.position-h.air.first) * time.Millisecond / (modem.Rate / 1000)
}

func (h *Handset) has(f fault.Fault) bool { return h.config.Fault == f }

// PowerOn starts the search for a cell.
func (h *Handset) PowerOn() {
	if h.power == detaching {
		h.shutDown()
	}
	if h.power == off {
		h.power = on
		h.scanFrom(0)
	}
}

// PowerOff detaches, if the cell wants that, and switches off. See IsOff.
func (h *Handset) PowerOff() {
	if h.power == on {
		h.power, h.offBy = detaching, h.now()+2*time.Second
		h.detach()
	}
}

// IsOff reports whether the handset is switched off.
func (h *Handset) IsOff() bool { return h.power == off }

func (h *Handset) shutDown() {
	h.leaveTestMode()
	h.power, h.serving, h.call, h.inbox = off, nil, call{}, nil
	h.leftCall, h.ptt, h.holdOff, h.nextStatus = cmce.DummyCall, false, timer{}, timer{}
	h.storeDisabling()
	if !h.has(fault.RegistrationSurvivesOff) {
		h.mm = mobility{}
	}
}
