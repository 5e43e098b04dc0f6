package swmi

import (
	"slices"

	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

func (n *SwMI) receiveMM(s *subscriber, pdu nwk.PDU) {
	switch p := pdu.(type) {
	case mm.ULocationUpdateDemand:
		n.register(s, p)
	case mm.UAttachDetachGroupIdentity: // 16.8.2
		groups, refused := n.attach(s, p.Groups, p.DetachAll)
		n.send(s, mm.DAttachDetachGroupIdentityAck{Reject: refused, Groups: groups})
		n.note(s.ssi, "has the groups %v", s.groups)
	case mm.UITSIDetach: // 16.6.1
		if s.registered {
			n.forget(s)
			n.note(s.ssi, "has detached")
		}
	case mm.UStatus:
		if p.Status == mm.EnergySavingRequest {
			n.send(s, mm.DStatus{Status: mm.EnergySavingResponse}) // stay alive
		}
	}
}

// register accepts every demand of a handset that is served (16.4).
func (n *SwMI) register(s *subscriber, d mm.ULocationUpdateDemand) {
	if d.Ciphering {
		n.send(s, mm.DLocationUpdateReject{Type: d.Type, Cause: mm.NoCipherKSG})
		n.note(s.ssi, "is rejected: it asks for encryption, and the cell has none")
		return
	}
	if d.Type == mm.ITSIAttach { // it may have gone without detaching
		n.forget(s)
	}
	s.registered = true
	accept := mm.DLocationUpdateAccept{Type: d.Type.Accepted()}
	if d.EnergySaving != nil {
		accept.EnergySaving = &mm.EnergySaving{Mode: mm.StayAlive} // the cell pages in any frame
	}
	if d.GroupDemand != nil {
		groups, refused := n.attach(s, d.GroupDemand.Groups, d.GroupDemand.DetachAll)
		accept.GroupAccept = &mm.GroupAccept{Reject: refused, Groups: groups}
	}
	n.send(s, accept)
	n.note(s.ssi, "has registered, with the groups %v", s.groups)
}

// attach amends a handset's groups, and gives the answer to each attachment.
func (n *SwMI) attach(s *subscriber, asked []mm.GroupUplink, detachAll bool) (answers []mm.GroupDownlink, refused bool) {
	if detachAll {
		s.groups = nil
	}
	for _, g := range asked {
		home := g.AddressType == mm.ByGSSI || g.AddressType == mm.ByGTSI && g.MNI == n.cell.Network().Cell.MNI
		if home {
			s.groups = slices.DeleteFunc(s.groups, func(other ident.SSI) bool { return other == g.GSSI })
		}
		answer := mm.GroupDownlink{AddressType: g.AddressType, GSSI: g.GSSI, MNI: g.MNI, VGSSI: g.VGSSI}
		switch {
		case g.Detach:
			continue
		case home && (n.isGroup(g.GSSI) || g.GSSI == ident.Everyone): // some handsets attach that too
			s.groups = append(s.groups, g.GSSI)
			answer.Lifetime, answer.ClassOfUsage = mm.AttachAtITSIAttach, g.ClassOfUsage
		default:
			n.note(s.ssi, "is refused the group %d: it is not in network.groups", g.GSSI)
			answer.Detach, answer.Reason, refused = true, mm.GroupUnknownToSwMI, true
		}
		answers = append(answers, answer)
	}
	return answers, refused
}

// forget ends whatever a handset had going.
func (n *SwMI) forget(s *subscriber) {
	s.registered, s.groups, s.last = false, nil, received{}
	n.leaveCalls(s)
	s.abandon()
}
