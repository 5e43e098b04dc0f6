package dmhandset

import (
	"errors"

	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// repeatGap is the pause between two sendings of DM-SDS UDATA.
const repeatGap = 2 * tdma.Frame

// Message is short data that the user sends.
type Message struct {
	To           Party
	Acknowledged bool
	WithinCall   bool
	Priority     dmcc.Priority
	Data         dmcc.Data
}

// transfer is a short data transaction of the handset's (6.3.1).
type transfer struct {
	envelope     dmmac.Envelope
	pdu          dmcc.PDU
	transaction  dmcc.Transaction
	acknowledged bool
	left         int
	due          tdma.Time
}

// Send sends short data. On a busy channel that it may not pre-empt, nothing happens.
func (h *Handset) Send(m Message) error {
	if !h.ready() || h.data != nil || h.call.state == calling || h.call.state == talking {
		return errors.New("the handset cannot send short data now")
	}
	if _, err := dmcc.Encode(dmmac.Envelope{}, dmcc.SDSData{ShortData: dmcc.ShortData{Data: m.Data}}); err != nil {
		return err
	}
	if h.call.state == reserving && h.has(dmfault.NoDataInReservation) {
		return nil
	}
	m.WithinCall = m.WithinCall && h.call.state != idle
	h.acquire(m.Priority, dmcc.Purpose{NewCall: !m.WithinCall, Service: dmcc.ForShortData}, func() { h.startTransfer(m) })
	return nil
}

func (h *Handset) startTransfer(m Message) {
	switch {
	case !m.WithinCall:
		h.call = call{}
	case h.call.state != reserving: // it has become the master
		h.call.envelope, h.call.priority = h.envelopeTo(h.call.party), m.Priority
		h.startReservation(h.free)
	}
	data := dmcc.ShortData{Data: m.Data}
	data.WithinCall, data.Priority = m.WithinCall && !h.has(dmfault.DataNotWithinCall), m.Priority
	if h.config.SendsFCS && !h.has(dmfault.OmitsFCS) {
		data = data.WithFCS()
		data.FCS ^= uint32(h.count(dmfault.SendsWrongFCS))
	}
	d := &transfer{envelope: h.envelopeTo(m.To), transaction: data.Transaction}
	d.acknowledged = m.Acknowledged && !h.has(dmfault.DataNeverAcknowledged) || h.has(dmfault.DataAlwaysAcknowledged)
	if d.acknowledged {
		d.pdu, d.left = dmcc.SDSData{ShortData: data}, h.config.DN316+h.count(dmfault.DN316TooMany)
	} else {
		d.pdu, d.left = dmcc.SDSUData{ShortData: data}, h.config.DN314+h.count(dmfault.DN314TooMany)
	}
	h.data = d
}

// runData does what is due in slot t.
func (h *Handset) runData(t tdma.Time) {
	d := h.data
	if d == nil || t < d.due {
		return
	}
	if d.left--; d.left < 0 {
		h.data = nil
		return
	}
	wait := repeatGap
	if d.acknowledged {
		wait = h.timer(h.config.DT316, dmfault.DT316Short, dmfault.DT316Long, dmfault.DT316NeverExpires)
	}
	tx := dmmac.Transmission{Pattern: dmmac.Opening, Frames: h.config.SetupFrames, Meanwhile: dmcc.Meanwhile(d.envelope, d.transaction)}
	d.due = h.send(d.envelope, d.pdu, tx).Add(wait)
}

// hearDataAnswer takes the answer to DM-SDS DATA (6.3.1.1.2).
func (h *Handset) hearDataAnswer(m dmmac.Heard, pdu dmcc.PDU) {
	if h.data == nil || !h.data.acknowledged {
		return
	}
	switch p := pdu.(type) {
	case dmcc.SDSAck:
		if p.Result > dmcc.ReceivedWithData {
			h.data.due = m.End
		} else if !h.has(dmfault.IgnoresDataAck) {
			h.data = nil
		}
	case dmcc.Reject:
		if !h.has(dmfault.IgnoresDataReject) {
			h.data = nil
		}
	}
}

// receiveData answers DM-SDS DATA once its last block is in (6.3.2.2).
func (h *Handset) receiveData(m dmmac.Heard) {
	if m.Part == dmmac.First || m.Part == dmmac.Middle || m.Message.To() != h.identity() || h.has(dmfault.NoDataAck) {
		return
	}
	if !h.config.AcceptsData {
		h.answer(m, dmcc.Reject{Cause: dmcc.NoShortData})
		return
	}
	_, _, err := dmcc.Decode(m.Message)
	hadMiddle := len(m.Message.Body) > dmmac.SCHH.Bits()+dmmac.SCHF.Bits()
	var ack dmcc.SDSAck
	switch fcs := dmcc.CheckFCS(m.Message); {
	case m.Part == dmmac.Incomplete, err != nil, h.has(dmfault.NegativeDataAck), hadMiddle && h.has(dmfault.LosesMiddleFragments):
		ack.Result = dmcc.NotComplete
	case fcs == llc.BadFCS, fcs == llc.GoodFCS && h.has(dmfault.RefusesGoodFCS):
		ack.Result = dmcc.FCSFailed
	case h.config.DataInAck || h.has(dmfault.UndeclaredDataInAck):
		const generalAcknowledgement = 0xFE00
		ack.Result, ack.AckData = dmcc.ReceivedWithData, dmcc.AckData{Kind: dmcc.Status, Status: generalAcknowledgement}
	}
	h.answer(m, ack)
	if h.has(dmfault.DataEndsCall) {
		h.call = call{left: true}
	}
}
