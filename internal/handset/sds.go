package handset

import (
	"math/bits"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Message is a text or a status on the handset's display.
type Message struct {
	From     ident.SSI
	Text     string
	IsStatus bool
	Status   uint16
}

// Shows reports whether the handset has shown the message since it was switched on.
func (h *Handset) Shows(m Message) bool { return slices.Contains(h.inbox, m) }

const sdsPriority = 1

// SendStatus sends a status message (14.5.5.2).
func (h *Handset) SendStatus(to ident.SSI, status uint16) error {
	status = h.handleStatus(status)
	if h.has(fault.StatusSentAsSDS) {
		return h.sendSDS(cmce.USDSData{Called: cmce.To(to), Data: cmce.UserData{Data1: status}}, false)
	}
	return h.sendSDS(cmce.UStatus{Called: cmce.To(to), Status: cmce.Status(status)}, false)
}

// SendText sends a text message (14.5.5.2, 29.5.3).
func (h *Handset) SendText(to ident.SSI, text string, unacknowledged bool) error {
	if h.has(fault.TextSentAsStatus) {
		return h.SendStatus(to, uint16(cmce.FirstUserStatus))
	}
	transfer, err := sdstl.NewText(h.handleText(text), sdstl.Latin1)
	if err != nil {
		return err
	}
	data, err := sdstl.Encode(transfer)
	if err != nil {
		return err
	}
	return h.sendSDS(cmce.USDSData{Called: cmce.To(to), Data: cmce.Data4(data)}, unacknowledged)
}

func (h *Handset) sendSDS(p nwk.PDU, unacknowledged bool) error {
	if !h.inService() {
		return errNoService
	}
	_, err := h.send(p, llc.Transfer{Priority: sdsPriority, Unacknowledged: unacknowledged})
	return err
}

// receiveSDS shows what it can read (14.5.5.1).
func (h *Handset) receiveSDS(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case cmce.DStatus:
		if h.inService() && !h.has(fault.DropsStatus) {
			h.keep(Message{From: p.Calling.SSI, IsStatus: true, Status: h.handleStatus(uint16(p.Status))})
		}
	case cmce.DSDSData:
		message, err := sdstl.Decode(p.Data.Data4)
		if err != nil || !h.inService() || h.has(fault.DropsText) {
			return
		}
		if text, err := sdstl.TextOf(message); err == nil {
			h.keep(Message{From: p.Calling.SSI, Text: h.handleText(text)})
		}
	}
}

// inboxSize is how many messages the handset keeps. The oldest makes room.
const inboxSize = 100

func (h *Handset) keep(m Message) { h.inbox = append(h.inbox[max(len(h.inbox)+1-inboxSize, 0):], m) }

// handleText and handleStatus stand between the user and the air in both directions.
func (h *Handset) handleText(text string) string {
	if characters := []rune(text); h.has(fault.TextLosesLastCharacter) && len(characters) > 0 {
		return string(characters[:len(characters)-1])
	}
	return text
}

func (h *Handset) handleStatus(status uint16) uint16 {
	if h.has(fault.StatusBytesSwapped) {
		return bits.ReverseBytes16(status)
	}
	return status
}
