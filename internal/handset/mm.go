package handset

import (
	"cmp"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// MobilityConfig is what the standard leaves to the maker of MM and the MLE.
type MobilityConfig struct {
	Migrates bool // to other networks that allow it
	// Scans reads its neighbours' broadcasts in the background, as announced
	// reselection of type 2 needs. With RegistersForward it has type 1 too.
	Scans, RegistersForward bool
	Enquires                bool // for neighbours, where the cell allows it
	// AttachesLater attaches the talk group after a registration, not inside it.
	AttachesLater bool
	// GivesUp detaches when T351 expires, in place of trying again.
	GivesUp bool
	T351    time.Duration // 0 is the standard's
	TEI     mm.TEI
}

const (
	t351       = 10 * time.Second // 16.11.1
	mmPriority = 3
)

// area is a location area and its network.
type area struct {
	ident.MNI
	la ident.LA
}

// mobility is the state of mobility management (clause 16), until power-off.
type mobility struct {
	registered bool
	temporary  bool // it holds for this cell alone (16.4.8)
	area       area
	alias      ident.SSI // the ASSI or (V)ASSI, if one has been issued
	groups     []mm.GroupUplink
	economy    mm.EnergySaving

	demand     *mm.ULocationUpdateDemand // that waits for its answer
	t351       timer
	proceeding *mm.DLocationUpdateProceeding // that waits for its acknowledgement to go
	retried    bool                          // after a rejection
	reportOwed bool
	amendment  *mm.UAttachDetachGroupIdentity // that waits for its acknowledgement
	t353       timer
}

// camped registers if the new cell calls for it (16.4.1, 16.4.2).
func (h *Handset) camped() {
	s := h.serving
	h.mm.demand, h.mm.proceeding = nil, nil
	h.useAlias(h.mm.alias)
	h.listenToGroups()
	h.sleep(h.mm.economy)
	if h.mustRegister(s.cellInfo) {
		h.demand(h.updateType(s.area()))
	}
}

// mustRegister is 18.3.4.7.1a.
func (h *Handset) mustRegister(c cellInfo) bool {
	required := c.info.Services.Registration != h.has(fault.RegistrationBitInverted) || h.has(fault.RegistersUnasked)
	switch {
	case h.has(fault.NeverRegisters):
		return false
	case c.id.MNI != h.network(), h.mm.temporary, !c.info.Services.SystemWide:
		return true
	}
	return required && (!h.mm.registered || h.mm.area.la != c.info.LA && !h.has(fault.IgnoresNewArea))
}

// network is the one that the handset is registered in, or else its home.
func (h *Handset) network() ident.MNI {
	if h.mm.registered {
		return h.mm.area.MNI
	}
	return h.config.Network
}

// updateType is that of a registration which the MLE asks for (16.4.1.1).
func (h *Handset) updateType(to area) mm.UpdateType {
	migrating := to.MNI != h.network() && !h.has(fault.MigratesAsRoaming)
	restoring := h.call.state != idle && !h.has(fault.UpdateForgetsCall) || h.has(fault.UpdateAlwaysRestores)
	switch {
	case h.mm.registered && h.has(fault.RoamsWithAttach), !h.mm.registered && to.MNI == h.config.Network:
		return mm.ITSIAttach
	case migrating && restoring:
		return mm.ServiceRestorationMigrating
	case migrating:
		return mm.MigratingLocationUpdating
	case restoring:
		return mm.ServiceRestorationRoaming
	}
	return mm.RoamingLocationUpdating
}

func migrates(kind mm.UpdateType) bool {
	return kind == mm.MigratingLocationUpdating || kind == mm.ServiceRestorationMigrating
}

// inService reports whether CMCE may use the cell.
func (h *Handset) inService() bool {
	if h.serving == nil || h.power != on || h.barred() || h.serving.id.MNI != h.network() {
		return false
	}
	return h.mm.registered || !h.serving.info.Services.Registration && !h.has(fault.NoCallsUntilRegistered)
}

// Register registers at the user's request (16.4.2).
func (h *Handset) Register() error {
	switch {
	case h.serving == nil:
		return errNoService
	case h.serving.id.MNI != h.config.Network:
		h.demand(mm.MigratingLocationUpdating)
	case h.has(fault.UserRegistersPeriodic):
		h.demand(mm.PeriodicLocationUpdating)
	default:
		h.demand(mm.ITSIAttach)
	}
	return nil
}

// demand starts a registration on the serving cell.
func (h *Handset) demand(kind mm.UpdateType) {
	d := h.newDemand(kind, h.serving.area())
	switch {
	case migrates(kind) && h.serving.id.MNI != h.config.Network:
		// The identity exchange comes first, and says no more than it must.
		d = mm.ULocationUpdateDemand{Type: kind, MNI: &h.config.Network}
		h.serving.mac.SetAddress(mac.Source{Type: mac.FromUSSI, SSI: h.config.ISSI})
	case migrates(kind), kind == mm.ITSIAttach:
		h.useAlias(0)
	}
	h.mm.demand, h.mm.t351 = &d, h.start(fault.T351, cmp.Or(h.config.Mobility.T351, t351))
	h.signal(d, mmPriority)
}

func (h *Handset) newDemand(kind mm.UpdateType, to area) mm.ULocationUpdateDemand {
	class := (mm.Voice | mm.NoEndToEndEncryption).WithVersion(3)
	if h.config.MinimumMode {
		class |= mm.MinimumMode
	}
	d := mm.ULocationUpdateDemand{Type: kind, Class: &class}
	if kind == mm.DemandLocationUpdating || kind == mm.DisabledMSUpdating || migrates(kind) {
		d.SSI, d.MNI = &h.config.ISSI, &h.config.Network // 16.4.3
	}
	switch {
	case h.disabled.state() != mm.Enabled && !h.has(fault.DisabledWrongType):
		d.Type = mm.DisabledMSUpdating
	case h.config.AttachesGroup && !h.config.Mobility.AttachesLater && (kind == mm.ITSIAttach || to.MNI != h.network()):
		d.GroupDemand = &mm.GroupDemand{DetachAll: true, Groups: []mm.GroupUplink{attachment(h.config.GSSI)}}
	}
	switch h.config.Fault {
	case fault.OmitsClassOfMS:
		d.Class = nil
	case fault.DemandOmitsITSI:
		d.MNI = nil
	}
	return d
}

func (h *Handset) useAlias(alias ident.SSI) {
	h.mm.alias = alias
	h.serving.mac.SetAddress(mac.Source{Type: mac.FromSSI, SSI: cmp.Or(alias, h.config.ISSI)})
}

// runMM takes the steps of MM that no PDU calls for.
func (h *Handset) runMM() {
	m := &h.mm
	if h.expired(m.t353) {
		m.amendment, m.t353 = nil, timer{}
	}
	switch {
	case m.demand == nil || h.power != on:
	case m.proceeding != nil && h.serving.idle():
		h.useAlias(m.proceeding.SSI)
		first := m.demand.Type
		m.proceeding = nil
		if h.has(fault.ProceedingKeepsType) {
			h.signal(h.newDemand(first, h.serving.area()), mmPriority)
		} else {
			h.demand(mm.DemandLocationUpdating)
		}
	case !h.expired(m.t351):
	case h.config.Mobility.GivesUp: // 16.4.5
		h.signal(mm.UITSIDetach{}, mmPriority)
		h.mm = mobility{}
	default:
		h.demand(m.demand.Type)
	}
}

func (h *Handset) receiveMM(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case mm.DLocationUpdateCommand:
		if h.isOwn(p.MNI) && !h.has(fault.IgnoresCommand) {
			h.commanded(p)
		}
	case mm.DLocationUpdateProceeding:
		asked := h.mm.demand != nil && migrates(h.mm.demand.Type) && !h.has(fault.IgnoresUpdateProceeding)
		if asked && (h.isOwn(&p.MNI) || h.has(fault.ProceedingMNIUnchecked)) {
			h.mm.proceeding = &p
		}
	case mm.DLocationUpdateAccept:
		if h.mm.demand != nil && !h.has(fault.IgnoresAccept) {
			h.accepted(*h.mm.demand, p, h.serving.area())
			h.completeRegistration()
		}
	case mm.DLocationUpdateReject:
		if h.mm.demand != nil && h.isOwn(p.MNI) && !h.has(fault.IgnoresReject) {
			h.rejected(p.Cause)
		}
	case mm.DAttachDetachGroupIdentity:
		h.amendedByNetwork(p)
	case mm.DAttachDetachGroupIdentityAck:
		h.amendmentAnswered(p)
	case mm.DStatus:
		h.takeEconomy(p)
	case mm.DDisable:
		h.disable(p)
	case mm.DEnable:
		h.enable(p)
	}
}

func (h *Handset) isOwn(network *ident.MNI) bool {
	return network == nil || *network == h.config.Network
}

// commanded registers at the network's word, which outranks a registration that is
// under way (16.4.3, 16.4.4).
func (h *Handset) commanded(p mm.DLocationUpdateCommand) {
	h.mm.reportOwed = p.GroupReport
	switch colliding := h.mm.demand != nil; {
	case colliding && h.has(fault.CollidingCommandIgnored):
	case colliding && h.has(fault.CollisionKeepsType):
		h.demand(h.mm.demand.Type)
	case h.has(fault.CommandAsRoaming):
		h.demand(mm.RoamingLocationUpdating)
	default:
		h.demand(mm.DemandLocationUpdating)
	}
}

// accepted takes the answer to a demand, which may have been for the next cell.
func (h *Handset) accepted(d mm.ULocationUpdateDemand, p mm.DLocationUpdateAccept, at area) {
	m := &h.mm
	fresh := !m.registered || d.Type == mm.ITSIAttach || at.MNI != m.area.MNI
	switch {
	case d.GroupDemand != nil:
		// With no answer on the groups, their attachment has failed (16.4.1.1).
		if m.groups = nil; p.GroupAccept != nil {
			h.amend(d.GroupDemand.Groups, p.GroupAccept.Groups)
		}
	case fresh && h.config.AttachesGroup:
		m.groups, m.reportOwed = []mm.GroupUplink{attachment(h.config.GSSI)}, true
	}
	if at != m.area {
		m.economy = mm.EnergySaving{} // it holds in one registered area (16.7.1)
	}
	if p.EnergySaving != nil {
		m.economy = *p.EnergySaving
	}
	if p.SSI != nil {
		m.alias = *p.SSI
	}
	m.registered, m.temporary, m.area = true, p.Type == mm.TemporaryRegistration, at
	m.demand, m.proceeding, m.retried = nil, nil, false
}

// completeRegistration tells the lower layers, and attaches what is left to attach.
func (h *Handset) completeRegistration() {
	h.useAlias(h.mm.alias)
	h.listenToGroups()
	h.sleep(h.mm.economy)
	if h.mm.reportOwed && !h.barred() {
		h.reportGroups()
	}
}

// rejected tries once more where the cause may pass, and else gives up until the
// next cell or power cycle (16.4.1.1).
func (h *Handset) rejected(cause mm.RejectCause) {
	again := !h.mm.retried || h.has(fault.RetriesForEver)
	h.mm.retried = true
	switch {
	case again && (cause == mm.MandatoryElementError || cause == mm.MessageConsistencyError):
		h.demand(h.mm.demand.Type)
	case again && (cause == mm.NetworkFailure || cause == mm.Congestion): // T351 will see to it
	default:
		h.mm = mobility{}
		h.endCall()
	}
}

// detach says goodbye to a cell that wants it (16.6.1).
func (h *Handset) detach() {
	switch {
	case h.serving == nil || !h.mm.registered || !h.serving.info.Services.Deregistration, h.has(fault.NeverDetaches):
	case h.has(fault.DetachesOnlyGroups):
		h.signal(mm.UAttachDetachGroupIdentity{DetachAll: true}, mmPriority)
	default:
		h.signal(mm.UITSIDetach{}, mmPriority)
	}
}
