package handset

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

const (
	t351       = 10 * time.Second // 16.11.1
	mmPriority = 3
)

// mobility is the state of mobility management (clause 16).
type mobility struct {
	registered bool
	area       ident.LA
	groups     []ident.SSI

	demand *mm.ULocationUpdateDemand // that waits for its answer
	expiry time.Duration
}

// camped registers if the new cell calls for it (16.4.1, 16.4.2).
func (h *Handset) camped() {
	info := h.serving.info
	h.mm.demand = nil
	h.listenToGroups()
	switch {
	case !info.Services.Registration && !h.has(fault.RegistersUnasked), h.has(fault.NeverRegisters):
	case !h.mm.registered:
		h.demand(mm.ITSIAttach)
	case h.mm.area != info.LA:
		h.demand(mm.RoamingLocationUpdating)
	}
}

// inService reports whether CMCE may use the cell.
func (h *Handset) inService() bool {
	if h.serving == nil || h.power != on {
		return false
	}
	return h.mm.registered || !h.serving.info.Services.Registration && !h.has(fault.NoCallsUntilRegistered)
}

// Register registers at the user's request (16.4.2).
func (h *Handset) Register() error {
	if h.serving == nil {
		return errNoService
	}
	h.demand(mm.ITSIAttach)
	return nil
}

func (h *Handset) demand(kind mm.UpdateType) {
	class := (mm.Voice | mm.NoEndToEndEncryption).WithVersion(3)
	if h.config.MinimumMode {
		class |= mm.MinimumMode
	}
	d := mm.ULocationUpdateDemand{Type: kind, Class: &class}
	if kind == mm.DemandLocationUpdating {
		d.SSI, d.MNI = &h.config.ISSI, &h.config.Network // 16.4.3
	}
	if kind == mm.ITSIAttach && h.config.AttachesGroup {
		d.GroupDemand = &mm.GroupDemand{DetachAll: true, Groups: []mm.GroupUplink{{ClassOfUsage: 4, GSSI: h.config.GSSI}}}
	}
	h.mm.demand, h.mm.expiry = &d, h.now()+t351
	h.signal(d, mmPriority)
}

func (h *Handset) runT351() {
	if h.mm.demand != nil && h.power == on && h.now() >= h.mm.expiry {
		h.demand(h.mm.demand.Type)
	}
}

func (h *Handset) receiveMM(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case mm.DLocationUpdateCommand:
		if p.MNI == nil || *p.MNI == h.config.Network {
			h.demand(mm.DemandLocationUpdating)
		}
	case mm.DLocationUpdateAccept:
		if h.mm.demand != nil && !h.has(fault.IgnoresAccept) {
			h.accepted(p)
		}
	case mm.DLocationUpdateReject:
		if h.mm.demand != nil {
			h.mm = mobility{}
		}
	}
}

func (h *Handset) accepted(p mm.DLocationUpdateAccept) {
	groups := h.mm.groups
	if h.mm.demand.GroupDemand != nil {
		// With no answer on the groups, their attachment has failed (16.4.1.1).
		groups = nil
		if p.GroupAccept != nil && !p.GroupAccept.Reject {
			groups = []ident.SSI{h.config.GSSI}
		}
	}
	h.mm = mobility{registered: true, area: h.serving.info.LA, groups: groups}
	h.listenToGroups()
}

// listenToGroups gives the MAC its group addresses. A handset that attaches no
// group listens to the one that it is programmed with.
func (h *Handset) listenToGroups() {
	groups := slices.Clone(h.mm.groups)
	if !h.config.AttachesGroup {
		groups = append(groups, h.config.GSSI)
	}
	if h.call.temporary != 0 {
		groups = append(groups, h.call.temporary)
	}
	h.serving.mac.Groups = groups
}

// detach says goodbye to a cell that wants it (16.6.1).
func (h *Handset) detach() {
	if h.serving != nil && h.mm.registered && h.serving.info.Services.Deregistration {
		h.signal(mm.UITSIDetach{}, mmPriority)
	}
}
