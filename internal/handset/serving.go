package handset

import (
	"errors"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// servingCell is layers 1 and 2 while the handset is camped.
type servingCell struct {
	cellInfo
	surveillance
	mux      *mac.Mux
	mac      *mac.MS
	link     *llc.BasicLink
	data     dataService
	arrivals []arrival
	next     tdma.Time
	offset   float64 // of the downlink from where the handset is tuned, in Hz
}

func (s *servingCell) idle() bool { return s.link.Idle() && s.mac.Idle() }

func (h *Handset) camp(level float64) {
	c := h.config
	h.serving = &servingCell{
		mux: h.scan.mux, next: h.scan.time, cellInfo: h.scan.cellInfo,
		mac: mac.NewMS(mac.MSConfig{
			SSI: c.ISSI, SubscriberClass: 0xFFFF, MinimumMode: c.MinimumMode, T205: c.T205, Rand: h.random,
			Speech: h.say, Fault: c.Fault,
		}),
		link: llc.NewBasicLink(llc.Config{
			T251: llc.T251 + c.Manners.LateFrames, N252: c.N252, N253: c.N253, AcksAlone: c.Manners.AcksAlone, Fault: c.Fault,
		}),
	}
	h.serving.add(level, h.now())
	h.serving.mac.TakeSysInfo(h.scan.header)
	h.camped()
	h.takeOver()
}

// serveSlot takes a downlink slot up through the layers, and the answer down.
func (h *Handset) serveSlot(r *burst.Received) {
	s := h.serving
	if r.Resync {
		h.loseCell()
		return
	}
	slot := mac.Slot{Time: s.next}
	s.next++
	if s.mac.Busy = h.awaitsNetwork(); s.mac.Listens(slot.Time) {
		slot = s.mux.ReadDownlink(r, slot.Time)
		h.measureServing(r, slot)
	}
	h.serveTT(slot)
	for _, d := range s.mac.Receive(slot) {
		h.receive(d)
	}
	h.runTimers()

	s.link.Tick(s.mac.SignallingFrame())
	for request := s.link.Next(s.mac.Room()); request != nil; request = s.link.Next(s.mac.Room()) {
		s.mac.Send(request)
	}
	h.serveData()
	if h.air.inTime(r) {
		h.transmit(r)
		h.visitNeighbour(r, slot.Time)
	}
	h.runMLE()
}

func (h *Handset) transmit(r *burst.Received) {
	s := h.serving
	if blocks := s.mac.Transmit(); len(blocks) > 0 {
		subslot := blocks[0].Half
		if len(blocks) > 1 {
			subslot = mac.Whole
		}
		h.air.transmit(r, s.mux.Uplink(nil, blocks), subslot, s.offset)
	}
}

// receive drops what it cannot read, as a handset must.
func (h *Handset) receive(d mac.Delivery) {
	if d.Speech {
		h.hear(d.SDU)
		return
	}
	if d.Broadcast {
		var info mle.SysInfo
		if codec.DecodeAll(d.SDU, &info) == nil {
			h.serving.info = info
		}
		return
	}
	p, err := llc.Decode(d.SDU)
	_, unacknowledged := p.(llc.BLUData)
	individual := d.To == h.config.ISSI
	if err != nil || !individual && !unacknowledged || individual && unacknowledged && h.has(fault.UDATAOnlyForGroups) {
		return
	}
	if individual && h.receiveData(p) {
		return
	}
	if pdu, err := nwk.DecodeDownlink(h.serving.link.Receive(p)); err == nil {
		h.arrive(pdu, d)
	}
}

func (h *Handset) receiveLayer3(pdu nwk.PDU, d mac.Delivery) {
	individual := d.To == h.config.ISSI
	if individual {
		h.receiveTT(pdu)
	}
	h.receiveSDS(pdu)
	h.receiveCC(pdu, d)
	h.receiveMLE(pdu, d)
	if individual {
		h.receiveMM(pdu)
	}
}

func (h *Handset) runTimers() {
	h.takeArrivals()
	h.volunteer()
	h.runMM()
	h.restoreCall()
	h.runCall()
}

var errNoService = errors.New("the handset has no service")

// send hands a PDU to the LLC. The handset must be camped.
func (h *Handset) send(p nwk.PDU, t llc.Transfer) (*llc.Transfer, error) {
	var err error
	if t.SDU, err = nwk.Encode(h.embellish(p)); err != nil {
		return nil, err
	}
	t.FCS = h.config.AcknowledgedFCS
	if t.Unacknowledged {
		t.FCS = h.config.UnacknowledgedFCS
	}
	h.serving.link.Send(&t)
	return &t, nil
}

// signal sends a PDU of the handset's own making by the acknowledged service.
func (h *Handset) signal(p nwk.PDU, priority uint8) *llc.Transfer {
	t, err := h.send(p, llc.Transfer{Priority: priority, Response: h.responding})
	if err != nil {
		panic("handset: " + err.Error())
	}
	return t
}
