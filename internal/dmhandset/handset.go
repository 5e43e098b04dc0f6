// Package dmhandset is the reference handset for TETRA direct mode: a whole mobile
// station that meets the tester only through samples and its user interface. It
// never learns which test purpose is running. Clauses are those of EN 300 396-3.
package dmhandset

import (
	"cmp"
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// ahead is how far beyond what it has read the handset writes. It lets the other
// end of a virtual air read a whole slot at a time.
const ahead = modem.SlotSamples + 256

// Handset is a direct mode station on a radio that runs at the modem's rate.
type Handset struct {
	config Config
	random *rand.Rand
	err    error // the first

	device      radio.Device
	receiver    *modem.DirectReceiver
	transmitter modem.DirectTransmitter
	samples     [modem.SlotSamples]complex64
	origin      radio.Index // the receiver's sample 0
	position    radio.Index // the end of what has been read
	written     radio.Index // and of what has been written

	link *dmmac.Link // nil until the first read
	free tdma.Time   // all that was heard or planned is over by then

	on      bool
	ptt     bool
	channel channel
	call    call
	access  *access
	data    *transfer
}

// New returns a handset that is switched off.
func New(config Config, device radio.Device) *Handset {
	h := &Handset{config: config, random: rand.New(rand.NewPCG(config.Seed, 0)), device: device}
	h.err = device.Tune(config.Frequency, config.Frequency)
	return h
}

// Run receives up to the sample index to, and transmits whatever that calls for.
func (h *Handset) Run(to radio.Index) error {
	for h.err == nil && (h.link == nil || h.position < to) {
		h.listen(to)
		if h.err == nil {
			h.transmit(h.position + ahead + h.device.Info().Lead)
		}
	}
	return h.err
}

// listen reads at most a slot.
func (h *Handset) listen(to radio.Index) {
	want := radio.Index(1)
	if h.link != nil {
		want = min(to-h.position, modem.SlotSamples)
	}
	at, n, err := h.device.Read(h.samples[:want])
	if h.err = err; err != nil {
		return
	}
	if h.link == nil {
		t := tdma.Time(h.random.Int64N(int64(tdma.Multiframe)))
		h.link = dmmac.NewLink(t, float64(at)+h.random.Float64()*modem.SlotSamples)
		h.link.Fault, h.written = h.config.Fault, at
	}
	if h.receiver == nil || at != h.position {
		h.receiver, h.origin = modem.NewDirectReceiver(), at
	}
	h.position = at + radio.Index(n)
	h.receiver.Write(h.samples[:n])
	for r := (burst.Received{}); h.receiver.Next(&r); {
		r.SN1 += float64(h.origin)
		for _, m := range h.link.Hear(&r) {
			if h.on && !m.Repeat {
				h.receive(m)
			}
		}
	}
}

// transmit writes the samples before an index.
func (h *Handset) transmit(to radio.Index) {
	h.written = max(h.written, h.position+h.device.Info().Lead)
	h.transmitter.SkipTo(int64(h.written))
	for h.link.Due(int64(to)) {
		if h.on {
			t := h.link.Next()
			h.runCall(t)
			h.runAccess(t)
			h.runData(t)
		}
		if blocks, b := h.link.Compose(nil); blocks != nil {
			h.transmitter.Add(b)
		}
	}
	for h.written < to {
		samples := h.samples[:min(to-h.written, modem.SlotSamples)]
		if h.transmitter.Read(samples) {
			h.err = cmp.Or(h.err, h.device.Write(samples, h.written))
		}
		h.written += radio.Index(len(samples))
	}
}

// PowerOn switches the handset on, in direct mode.
func (h *Handset) PowerOn() { h.on = true }

// PowerOff switches it off at once.
func (h *Handset) PowerOff() {
	h.on, h.ptt, h.channel, h.call, h.access, h.data = false, false, channel{}, call{}, nil, nil
	if h.link != nil {
		h.link.Cancel()
	}
}

// ready reports whether the handset can act on its user's wish.
func (h *Handset) ready() bool { return h.on && h.link != nil }

func (h *Handset) has(f fault.Fault) bool { return h.config.Fault == f }

// send plans a message after all that is under way, and returns when it ends.
func (h *Handset) send(e dmmac.Envelope, p dmcc.PDU, tx dmmac.Transmission) tdma.Time {
	tx.From = max(tx.From, h.free)
	h.free = h.plan(e, p, tx)
	return h.free
}

// plan is send for what goes at its own time.
func (h *Handset) plan(e dmmac.Envelope, p dmcc.PDU, tx dmmac.Transmission) tdma.Time {
	m, err := dmcc.Encode(e, p)
	if h.err = cmp.Or(h.err, err); err != nil {
		return h.free
	}
	tx.Message, tx.Traffic = m, cmp.Or(tx.Traffic, h.call.envelope.Colour())
	end, err := h.link.Send(tx)
	h.err = cmp.Or(h.err, err)
	return end
}

// answer sends a slave's answer to a set-up or to short data.
func (h *Handset) answer(m dmmac.Heard, p dmcc.PDU) tdma.Time {
	tx := dmmac.Transmission{Pattern: dmmac.Signalling, Frames: h.config.AnswerFrames, From: m.End}
	if h.config.Linearises {
		tx.From++
	}
	if h.has(dmfault.AnswersInNormalBurst) {
		if tx.Pattern = dmmac.StolenOnce; m.Message.Type == dmmac.SetupPres { // only a call gives it a colour code
			tx.Traffic = m.Message.Colour()
		}
	}
	return h.send(dmmac.Between(h.identity(), m.Message.From(), m.Message.Network), p, tx)
}

func (h *Handset) identity() dmmac.Address { return dmmac.Address{SSI: h.config.ISSI} }

// envelopeTo addresses a new transaction (8.5.2.1.1).
func (h *Handset) envelopeTo(p Party) dmmac.Envelope {
	from, to, network := h.identity(), dmmac.Address{SSI: p.SSI}, h.config.Network
	if h.config.PseudoAddress {
		from = dmmac.Address{Type: dmmac.PseudoSSI, SSI: ident.SSI(1 + h.random.Uint32N(uint32(ident.Everyone)-1))}
	}
	switch {
	case h.has(dmfault.GroupAsPseudo) && p.Group:
		to.Type = dmmac.PseudoSSI
	case h.has(dmfault.GroupAddressTruncated) && p.Group:
		to.SSI &= 0xFF
	case h.has(dmfault.WrongMNI):
		network = ident.MNI{}
	}
	return dmmac.Between(from, to, network)
}

// addressed reports whether a message is for this handset or its group.
func (h *Handset) addressed(e dmmac.Envelope) bool {
	to := e.To()
	if to.Type == dmmac.PseudoSSI {
		return h.call.state != idle && to == h.call.envelope.From() || h.data != nil && to == h.data.envelope.From()
	}
	open := ident.MNI{MCC: 1<<10 - 1, MNC: 1<<14 - 1}
	return (e.Network == h.config.Network || e.Network == open) &&
		(to.SSI == h.config.ISSI || to.SSI == h.config.GSSI || to.SSI == ident.Everyone)
}
