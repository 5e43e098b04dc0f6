package handset

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

const (
	t353       = 10 * time.Second
	mostGroups = 16
)

func attachment(group ident.SSI) mm.GroupUplink { return mm.GroupUplink{ClassOfUsage: 4, GSSI: group} }

// AttachGroup asks the network to add a group to those that the handset listens to (16.8.2).
func (h *Handset) AttachGroup(group ident.SSI) error {
	if len(h.mm.groups) >= mostGroups {
		return fmt.Errorf("the handset holds only %d groups", mostGroups)
	}
	return h.askAmendment(attachment(group))
}

// DetachGroup is the reverse of AttachGroup.
func (h *Handset) DetachGroup(group ident.SSI) error {
	return h.askAmendment(mm.GroupUplink{Detach: true, Reason: mm.UserInitiated, GSSI: group})
}

func (h *Handset) askAmendment(g mm.GroupUplink) error {
	switch {
	case g.GSSI > ident.Everyone:
		return fmt.Errorf("%d is no group: an identity has 24 bits", g.GSSI)
	case !h.inService():
		return errNoService
	case h.mm.amendment != nil:
		return errors.New("the network has not answered the last change of groups")
	case h.has(fault.GroupChangeUnsent):
		h.amend([]mm.GroupUplink{g}, nil)
		return nil
	}
	g.Detach = g.Detach != h.has(fault.GroupDetachInverted)
	h.sendAmendment(mm.UAttachDetachGroupIdentity{GroupReport: h.has(fault.GroupChangeAsksReport), Groups: []mm.GroupUplink{g}})
	return nil
}

func (h *Handset) sendAmendment(p mm.UAttachDetachGroupIdentity) {
	h.mm.amendment, h.mm.t353 = &p, timer{h.now(), t353}
	h.signal(p, mmPriority)
}

// reportGroups attaches every group afresh (16.8.3).
func (h *Handset) reportGroups() {
	h.mm.reportOwed = false
	h.sendAmendment(mm.UAttachDetachGroupIdentity{DetachAll: true, Groups: slices.Clone(h.mm.groups), ReportResponse: new(mm.ReportComplete)})
}

func (h *Handset) amendmentAnswered(p mm.DAttachDetachGroupIdentityAck) {
	if asked := h.mm.amendment; asked != nil {
		h.mm.amendment, h.mm.t353 = nil, timer{}
		h.amend(asked.Groups, p.Groups)
	}
}

// amend makes the changes asked for. What the answer does not detach, it accepts.
func (h *Handset) amend(asked []mm.GroupUplink, answer []mm.GroupDownlink) {
	for _, g := range asked {
		g.Detach = g.Detach || slices.ContainsFunc(answer, func(a mm.GroupDownlink) bool { return a.Detach && a.GSSI == g.GSSI })
		h.setGroup(g)
	}
}

// setGroup reports false if there is no room.
func (h *Handset) setGroup(g mm.GroupUplink) bool {
	h.mm.groups = slices.DeleteFunc(h.mm.groups, func(held mm.GroupUplink) bool { return held.GSSI == g.GSSI })
	fits := g.Detach || len(h.mm.groups) < mostGroups
	if fits && !g.Detach {
		h.mm.groups = append(h.mm.groups, g)
	}
	h.listenToGroups()
	return fits
}

// amendedByNetwork is 16.8.1. The acknowledgement lists only what is refused.
func (h *Handset) amendedByNetwork(p mm.DAttachDetachGroupIdentity) {
	if h.barred() {
		return
	}
	if p.GroupReport {
		h.reportGroups()
		return
	}
	if p.DetachAll {
		h.mm.groups = nil
		h.listenToGroups()
	}
	var ack mm.UAttachDetachGroupIdentityAck
	for _, g := range p.Groups {
		if g.Detach && h.has(fault.DetachmentForgotten) || !g.Detach && h.has(fault.AttachmentForgotten) {
			continue
		}
		if !h.setGroup(mm.GroupUplink{Detach: g.Detach, ClassOfUsage: g.ClassOfUsage, GSSI: g.GSSI}) {
			ack.Reject, ack.Groups = true, append(ack.Groups, mm.GroupUplink{Detach: true, Reason: mm.CapacityExceeded, GSSI: g.GSSI})
		}
	}
	if p.AckRequest && !h.has(fault.AmendmentUnanswered) {
		ack.Groups = ack.Groups[:min(len(ack.Groups), mostGroups)]
		h.signal(ack, mmPriority)
	}
}

// listenToGroups gives the MAC its group addresses. A handset that attaches no
// group listens to the one that it is programmed with.
func (h *Handset) listenToGroups() {
	var groups []ident.SSI
	for _, g := range h.mm.groups {
		groups = append(groups, g.GSSI)
	}
	if !h.config.AttachesGroup {
		groups = append(groups, h.config.GSSI)
	}
	if h.call.temporary != 0 {
		groups = append(groups, h.call.temporary)
	}
	h.serving.mac.Groups = groups
}
