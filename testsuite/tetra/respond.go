package tetra

import (
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
)

// respond deals with what a real handset sends of its own accord, whichever
// purpose is running. Unanswered, it would send it again and again.
func (t *tester) respond(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case mm.ULocationUpdateDemand:
		t.demand = &p
	case mm.UAttachDetachGroupIdentity:
		t.send(mm.DAttachDetachGroupIdentityAck{Groups: attached(p.Groups)})
	case mm.UStatus:
		if p.Status == mm.EnergySavingRequest {
			t.send(mm.DStatus{Status: mm.EnergySavingResponse, EnergySaving: t.grantEconomy(p.EnergySaving)})
		}
	}
}

// accept is the answer to the handset's last demand, which it settles.
func (t *tester) accept() mm.DLocationUpdateAccept {
	if t.demand == nil {
		t.Inconclusivef("%s: it sent no U-LOCATION UPDATE DEMAND", noStimulus)
	}
	defer func() { t.demand = nil }()
	return acceptOf(*t.demand)
}

func acceptOf(d mm.ULocationUpdateDemand) mm.DLocationUpdateAccept {
	accept := mm.DLocationUpdateAccept{Type: d.Type.Accepted()}
	if d.EnergySaving != nil {
		accept.EnergySaving = &mm.EnergySaving{Mode: mm.StayAlive} // the cell pages in any frame
	}
	if d.GroupDemand != nil {
		accept.GroupAccept = &mm.GroupAccept{Groups: attached(d.GroupDemand.Groups)}
	}
	return accept
}

// attached grants every attachment that was asked for. It names only as many as one
// element is sure to hold: an answer that rejects nothing grants the rest too.
func attached(asked []mm.GroupUplink) []mm.GroupDownlink {
	const most = 25
	var groups []mm.GroupDownlink
	for _, g := range asked {
		if !g.Detach && len(groups) < most {
			groups = append(groups, mm.GroupDownlink{
				Lifetime: mm.AttachAtITSIAttach, ClassOfUsage: g.ClassOfUsage,
				AddressType: g.AddressType, GSSI: g.GSSI, MNI: g.MNI, VGSSI: g.VGSSI,
			})
		}
	}
	return groups
}
