package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 6.2.2.4.
var mmGroups = []purpose{{
	ID:      "TP/NWK/MM/BV/AT-01",
	Ref:     "16.8, 16.8.1",
	Title:   "Acknowledges and reports a group that the network has attached",
	Faults:  faults{fault.AmendmentUnanswered, fault.AttachmentForgotten},
	Initial: registered,
	Body: func(t *tester) {
		if ack := t.amendGroups(t.otherGroup()); ack.Reject {
			t.Inconclusivef("the handset refuses group %d, as it may", t.pixit.OtherGSSI)
		}
		equal(t, "attached group in the report", t.reports(t.pixit.OtherGSSI), true)
	},
}, {
	ID:     "TP/NWK/MM/BV/AT-02",
	Ref:    "16.8, 16.8.1",
	Title:  "Acknowledges the network's detachment of a group, and no longer reports it",
	Faults: faults{fault.AmendmentUnanswered, fault.DetachmentForgotten},
	Initial: func(t *tester) {
		registered(t)
		t.tell(mm.DAttachDetachGroupIdentity{Groups: []mm.GroupDownlink{t.otherGroup()}})
		if !t.reports(t.pixit.OtherGSSI) {
			t.Inconclusivef("the handset does not take group %d from the network", t.pixit.OtherGSSI)
		}
		t.settle()
	},
	Body: func(t *tester) {
		t.amendGroups(t.otherGroupDetached())
		equal(t, "detached group in the report", t.reports(t.pixit.OtherGSSI), false)
	},
}, {
	ID:      "TP/NWK/MM/BV/AT-03",
	Ref:     "16.8, 16.8.2",
	Title:   "Asks to attach a group for its user",
	Select:  userAttachment,
	Faults:  faults{fault.GroupChangeUnsent, fault.GroupDetachInverted, fault.GroupChangeAsksReport},
	Initial: registered,
	Body: func(t *tester) {
		other := t.pixit.OtherGSSI
		// Its talk group alone may be the late end of its registration.
		got := t.expectAmendment(upper.AttachGroup{Group: other}, func(p mm.UAttachDetachGroupIdentity) bool {
			return len(p.Groups) != 1 || !lists(p.Groups, t.gssi, attach)
		})
		equal(t, "attachment of the group", lists(got.Groups, other, attach), true)
	},
}, {
	ID:     "TP/NWK/MM/BV/AT-04",
	Ref:    "16.8, 16.8.2",
	Title:  "Asks to detach a group for its user",
	Select: tp.All(userAttachment, userDetachment),
	Faults: faults{fault.GroupChangeUnsent, fault.GroupDetachInverted, fault.GroupChangeAsksReport},
	Initial: func(t *tester) {
		registered(t)
		t.do(upper.AttachGroup{Group: t.pixit.OtherGSSI})
		t.Wait(t.pixit.ResponseTime)
		t.settle()
	},
	Body: func(t *tester) {
		other := t.pixit.OtherGSSI
		got := t.expectAmendment(upper.DetachGroup{Group: other}, func(mm.UAttachDetachGroupIdentity) bool { return true })
		detached := lists(got.Groups, other, detach) || got.DetachAll && !lists(got.Groups, other, attach)
		equal(t, "detachment of the group", detached, true)
	},
}}

// What an entry in a list of groups does.
const (
	attach = false
	detach = true
)

var groupAmendment = layer3PDU[mm.UAttachDetachGroupIdentity]()

func lists(groups []mm.GroupUplink, group ident.SSI, action bool) bool {
	return slices.ContainsFunc(groups, func(g mm.GroupUplink) bool { return g.GSSI == group && g.Detach == action })
}

// otherGroup attaches the test group until the next ITSI attach.
func (t *tester) otherGroup() mm.GroupDownlink {
	t.Postamble(func() { t.deliver(mm.DAttachDetachGroupIdentity{Groups: []mm.GroupDownlink{t.otherGroupDetached()}}) })
	return mm.GroupDownlink{Lifetime: mm.AttachAtITSIAttach, ClassOfUsage: 4, GSSI: t.pixit.OtherGSSI}
}

// otherGroupDetached gives a temporary reason, or the handset would shun the group for good.
func (t *tester) otherGroupDetached() mm.GroupDownlink {
	return mm.GroupDownlink{Detach: true, Reason: mm.TemporaryDetachment1, GSSI: t.pixit.OtherGSSI}
}

func (t *tester) amendGroups(g mm.GroupDownlink) mm.UAttachDetachGroupIdentityAck {
	t.Adapted("An amendment and a request for a group report are now two procedures, and the report follows the acknowledgement (16.8.1, 16.8.3).")
	t.tell(mm.DAttachDetachGroupIdentity{AckRequest: true, Groups: []mm.GroupDownlink{g}})
	return expectL3[mm.UAttachDetachGroupIdentityAck](t)
}

// reports asks for a group report, which may take several PDUs, and looks for a group in it.
func (t *tester) reports(group ident.SSI) (found bool) {
	t.forget()
	t.tell(mm.DAttachDetachGroupIdentity{GroupReport: true})
	for {
		part := expectL3[mm.UAttachDetachGroupIdentity](t)
		if found = found || lists(part.Groups, group, attach); part.ReportResponse != nil {
			return found
		}
	}
}

// expectAmendment has the user change the groups. The tester acknowledges by itself.
func (t *tester) expectAmendment(r upper.Request, counts func(mm.UAttachDetachGroupIdentity) bool) mm.UAttachDetachGroupIdentity {
	got := t.prompt(r, template{layer3, groupAmendment.name, func(m cell.Uplink) bool {
		return groupAmendment.match(m) && counts(m.L3.(mm.UAttachDetachGroupIdentity))
	}}).L3.(mm.UAttachDetachGroupIdentity)
	equal(t, "group identity report", got.GroupReport, false)
	if got.DetachAll {
		t.Adapted("A handset may now detach all its groups and list those that it keeps, in place of an amendment (16.8.2).")
	}
	return got
}
