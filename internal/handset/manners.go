package handset

import (
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Manners are lawful ways in which handsets differ. The zero value is the plainest.
type Manners struct {
	// AcksAlone never sends BL-ADATA.
	AcksAlone bool
	// AnswersInAck puts its answer to D-SETUP or D-DISCONNECT inside BL-ACK (14.5.6.3.1).
	AnswersInAck bool
	// OptionalElements adds elements that its PDUs could do without.
	OptionalElements bool
	// AnswerDelay is how long layer 3 thinks about a PDU that asks something of it.
	AnswerDelay time.Duration
	// TimerError is added to each timer of layer 3, and LateFrames to T.251.
	TimerError time.Duration
	LateFrames int
	// StatusEvery, if not 0, is the longest time in service between two statuses
	// that nobody has asked for, as a handset that reports its battery sends them.
	StatusEvery time.Duration
	StatusTo    ident.SSI
	Status      uint16
}

// arrival is a layer 3 PDU that waits for its turn.
type arrival struct {
	pdu      nwk.PDU
	delivery mac.Delivery
	due      time.Duration
}

// mostArrivals is how many PDUs may wait. One more makes the handset hurry.
const mostArrivals = 32

// arrive hands a PDU to layer 3, which takes them in order.
func (h *Handset) arrive(pdu nwk.PDU, d mac.Delivery) {
	a := arrival{pdu, d, h.now()}
	if d.To == h.config.ISSI && asksSomething(pdu) {
		a.due += h.config.Manners.AnswerDelay
	}
	h.serving.arrivals = append(h.serving.arrivals, a)
	h.takeArrivals()
}

func (h *Handset) takeArrivals() {
	for s := h.serving; len(s.arrivals) > mostArrivals || len(s.arrivals) > 0 && s.arrivals[0].due <= h.now(); {
		a := s.arrivals[0]
		s.arrivals = s.arrivals[1:]
		switch a.pdu.(type) {
		case cmce.DSetup, cmce.DDisconnect:
			h.responding = h.config.Manners.AnswersInAck
		}
		h.receiveLayer3(a.pdu, a.delivery)
		h.responding = false
	}
}

// asksSomething leaves out what starts a timer or stops a talker, which is not
// given the response time.
func asksSomething(pdu nwk.PDU) bool {
	switch p := pdu.(type) {
	case cmce.DSetup, mm.DLocationUpdateCommand, mm.DLocationUpdateProceeding, mm.DLocationUpdateReject,
		mm.DAttachDetachGroupIdentity, mm.DDisable, mm.DEnable:
		return true
	case cmce.DInfo:
		return p.SetupTimeout == nil && !p.ResetT310
	}
	return false
}

// embellish adds optional elements that change nothing of a PDU's meaning.
func (h *Handset) embellish(pdu nwk.PDU) nwk.PDU {
	if !h.config.Manners.OptionalElements {
		return pdu
	}
	switch p := pdu.(type) {
	case cmce.UAlert:
		p.Service = new(h.call.service)
		return p
	case cmce.UConnect:
		p.Service = new(h.call.service)
		return p
	case mm.UITSIDetach:
		p.MNI = &h.config.Network
		return p
	case mm.ULocationUpdateDemand:
		if p.Type == mm.ITSIAttach {
			p.SSI, p.MNI, p.EnergySaving = &h.config.ISSI, &h.config.Network, new(mm.StayAlive)
		}
		return p
	}
	return pdu
}

// volunteer sends a status of the handset's own accord.
func (h *Handset) volunteer() {
	m := h.config.Manners
	switch {
	case m.StatusEvery == 0:
	case !h.inService():
		h.nextStatus = timer{}
	case h.expired(h.nextStatus):
		h.signal(cmce.UStatus{Called: cmce.To(m.StatusTo), Status: cmce.Status(m.Status)}, sdsPriority)
		fallthrough
	case h.nextStatus == timer{}:
		h.nextStatus = timer{h.now(), m.StatusEvery/8 + time.Duration(h.random.Int64N(int64(m.StatusEvery*7/8)))}
	}
}
