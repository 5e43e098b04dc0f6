package dmhandset

import (
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// dt212 is the least wait for an answer before a request is repeated.
const dt212 = 7 * tdma.Frame

// access is a random access attempt (8.5.7.3).
type access struct {
	request dmcc.PDU
	left    int
	due     tdma.Time
	granted func()
}

// acquire gets the channel for a transaction, and then starts it.
func (h *Handset) acquire(priority dmcc.Priority, purpose dmcc.Purpose, start func()) {
	changeover := dmcc.TxRequest{Priority: priority}
	reserved := h.call.state == waiting && h.channel.state == dmcc.InReservation
	switch {
	case h.call.state == reserving && h.has(dmfault.MasterAsksForChangeover):
		h.plan(h.call.envelope, changeover, dmmac.Transmission{From: dmmac.RequestSlot(h.link.Next(), h.config.RequestFrame)})
	case h.call.state == reserving:
		start()
	case !h.channel.busy(h.link.Next()):
		h.chooseTiming()
		start()
	case reserved && h.has(dmfault.TalksWithoutChangeover), !reserved && h.has(dmfault.IgnoresBusyChannel):
		start()
	case reserved && (!purpose.NewCall || h.has(dmfault.NewCallByChangeover)):
		h.ask(changeover, priority, start)
	case priority >= dmcc.Preemptive && priority > h.channel.priority:
		h.ask(dmcc.Preempt{Perceived: h.channel.state, Purpose: purpose, Priority: priority}, priority, start)
	}
}

// ChangeTiming asks the master of the call to delay its slots.
func (h *Handset) ChangeTiming() {
	const halfSlot = 25
	if h.ready() && h.call.slave() {
		h.ask(dmcc.TimingRequest{Adjustment: halfSlot}, dmcc.Normal, nil)
	}
}

func (h *Handset) ask(request dmcc.PDU, priority dmcc.Priority, granted func()) {
	attempts := h.config.DN213 + h.count(dmfault.DN213TooMany) - h.count(dmfault.DN213TooFew)
	if priority == dmcc.Emergency && !h.has(dmfault.EmergencyNotDoubled) {
		attempts *= 2
	}
	h.access = &access{request: request, left: attempts, due: h.free, granted: granted}
}

// runAccess does what is due in slot t.
func (h *Handset) runAccess(t tdma.Time) {
	a := h.access
	switch {
	case a == nil || t < a.due || t != dmmac.RequestSlot(t, h.config.RequestFrame):
	case a.left == 0 || !h.channel.busy(t):
		h.access = nil
	default:
		call := h.channel.envelope
		to, tx := call.From(), dmmac.Transmission{}
		if h.has(dmfault.RequestToGroup) {
			to = call.To()
		} else if h.has(dmfault.RequestInNormalBurst) {
			tx.Pattern, tx.Traffic = dmmac.StolenOnce, call.Colour()
		}
		h.plan(dmmac.Between(h.identity(), to, call.Network), a.request, tx)
		a.left--
		a.due = t.Add(dt212 + tdma.Span(h.random.IntN(6))*tdma.Frame)
	}
}

// hearAnswer takes the master's answer to a request (8.5.7.3.6).
func (h *Handset) hearAnswer(m dmmac.Heard, pdu dmcc.PDU) {
	a := h.access
	if a == nil || m.Message.To() != h.identity() {
		return
	}
	var over, granted bool
	switch pdu.(type) {
	case dmcc.PreAccept:
		granted = !h.has(dmfault.IgnoresPreAccept)
	case dmcc.TxAccept:
		granted = !h.has(dmfault.IgnoresTxAccept)
	case dmcc.TimingAck: // the master's next set-up shows any new timing
		over = !h.has(dmfault.IgnoresTimingRejection)
	case dmcc.Reject:
		over, granted = !h.has(dmfault.IgnoresReject), h.has(dmfault.RejectTakenAsAccept)
		if h.has(dmfault.RejectEndsCall) {
			h.call = call{left: true}
		}
	}
	if over || granted {
		h.access = nil
	}
	if granted && a.granted != nil {
		h.channel = channel{}
		a.granted()
	}
}
