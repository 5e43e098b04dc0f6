package mac

import (
	"cmp"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Delivery is a TM-SDU for a handset: the TMA-UNITDATA indication.
type Delivery struct {
	To  ident.SSI // its own address, a group's, or everyone's
	SDU bits.String
	// Broadcast marks the SDU of a SYSINFO, which is for the MLE.
	Broadcast bool
	// Speech marks one or two codec frames, in place of an SDU.
	Speech bool

	// What a PDU to a group or a change of cell offers; see Follow.
	allocation *Allocation
	marker     UsageMarker
}

const (
	n203 = 4 // slots without a fragment before a partial SDU is dropped
	n208 = 3 // AACHs against an assignment before the channel is left
)

// Receive takes the next downlink slot.
func (m *MS) Receive(s Slot) []Delivery {
	m.now, m.lost = s.Time, false
	m.assign, m.assignRead = s.accessAssign()
	if !m.own(s.Time) {
		return nil
	}
	m.followAACH()
	m.ageLabel()
	signalling := m.SignallingFrame()
	if signalling {
		m.waited++
		m.quiet++
	}

	var deliveries []Delivery
	if m.reads() {
		deliveries = m.readBlocks(s.Blocks)
	}
	if m.quiet >= n203 {
		m.downlink.Discard()
	}
	if signalling {
		m.awaitAnswer()
		m.awaitGrant()
	}
	return deliveries
}

// followAACH notices minimum mode (23.3.3) and the end of an assignment (23.5.6.1).
func (m *MS) followAACH() {
	if !m.assignRead || m.now.FN() == tdma.ControlFrame {
		return
	}
	use := m.assign.downlinkUse(m.now)
	if !m.channel.assigned {
		m.minimum = use != CommonControl || m.minimum && m.has(fault.StaysInMinimumMode)
		return
	}
	m.channel.doubts++
	if use == AssignedControl || m.channel.carries(use) {
		m.channel.doubts = 0
	}
	if m.channel.doubts >= n208 {
		m.Leave()
		m.lost = true
	}
}

func (m *MS) reads() bool {
	if !m.minimum || m.channel.assigned || m.now.FN() == tdma.ControlFrame {
		return true
	}
	return m.config.MinimumMode && !m.has(fault.StaysInMinimumMode)
}

// ageLabel runs T.201 (23.4.1.2.3).
func (m *MS) ageLabel() {
	life := T201
	if m.has(fault.T201Short) {
		life /= 2
	}
	if m.now.Sub(m.labelUsed) > life && !m.channel.assigned && !m.has(fault.T201NeverExpires) {
		m.label = 0
	}
}

func (m *MS) readBlocks(blocks []Block) []Delivery {
	if len(blocks) == 0 {
		m.downlink.Discard()
	}
	var deliveries []Delivery
	for _, block := range blocks {
		if !block.Signalling() {
			if !block.Bad && m.Listening && m.assignRead && m.channel.carries(m.assign.downlinkUse(m.now)) {
				deliveries = append(deliveries, Delivery{SDU: block.Bits, Speech: true})
			}
			continue
		}
		if block.Bad {
			m.downlink.Discard()
			continue
		}
		pdus, _ := ParseDownlink(block) // what comes before a bad PDU still holds
		for _, pdu := range pdus {
			if d := m.read(pdu); len(d.SDU) > 0 {
				deliveries = append(deliveries, d)
			}
		}
	}
	return deliveries
}

func (m *MS) read(pdu PDU) Delivery {
	switch h := pdu.Header.(type) {
	case SysInfo:
		m.TakeSysInfo(h)
		return Delivery{SDU: pdu.SDU, Broadcast: true}
	case AccessDefine:
		m.define(h)
	case Resource:
		return m.readResource(h, pdu)
	case Frag:
		m.quiet = 0
		if !m.has(fault.LosesMiddleFragments) {
			m.downlink.Add(pdu)
		}
	case EndDown:
		if m.downlink.Open() {
			d := m.obey(m.downlinkTo, h.Grant, h.GrantOnAllocation, h.Allocation)
			d.SDU = m.downlink.Add(pdu)
			return d
		}
	}
	return Delivery{}
}

func (m *MS) readResource(h Resource, pdu PDU) Delivery {
	first := pdu.Part() == FirstFragment
	if first {
		m.downlink.Discard() // whoever it is for (23.4.3.1.1)
	}
	to, ok := m.resolve(h.Address)
	if !ok || pdu.Encrypted() {
		return Delivery{}
	}
	if to.SSI != ident.Everyone {
		m.active = m.now
	}
	individual := to.SSI == m.config.SSI
	if individual && h.RandomAccessFlag {
		m.accessConfirmed()
	}
	d := m.obey(to, h.Grant, h.GrantOnAllocation, h.Allocation)
	if individual && h.Type == BySSIAndLabel {
		m.label, m.labelUsed = h.Label, m.now
	}
	if first {
		m.downlinkTo, m.quiet = to, 0
	}
	d.SDU = m.downlink.Add(pdu)
	return d
}

// resolve reports whether the address is one of the handset's, and gives it an SSI.
func (m *MS) resolve(a Address) (Address, bool) {
	switch a.Type {
	case ByLabel:
		if m.label == 0 || a.Label != m.label || m.has(fault.IgnoresEventLabel) {
			return a, false
		}
		m.labelUsed = m.now
		return To(m.config.SSI), true
	case ByUSSI:
		return a, m.migrant && a.SSI == m.config.SSI
	case BySSI, BySSIAndLabel, BySSIAndMarker:
		if m.address.Type == FromSSI && a.SSI == m.address.SSI {
			a.SSI = m.config.SSI
			return a, true
		}
		return a, a.SSI == ident.Everyone || slices.Contains(m.Groups, a.SSI)
	}
	return a, false
}

// obey takes the grant and the channel allocation of a PDU, and starts its delivery.
func (m *MS) obey(to Address, grant *Grant, onAllocation bool, a *Allocation) Delivery {
	if to.SSI != m.config.SSI {
		return Delivery{To: to.SSI, allocation: a, marker: to.Marker}
	}
	if grant != nil && !onAllocation {
		m.takeGrant(*grant, m.now)
	}
	if a != nil && a.CellChange {
		return Delivery{To: to.SSI, allocation: a, marker: to.Marker}
	}
	if a != nil && a.Directions != Augmented {
		if first := m.move(*a, to.Marker); grant != nil && onAllocation {
			m.takeGrant(*grant, first)
		}
	}
	return Delivery{To: to.SSI}
}

func (m *MS) takeGrant(g Grant, base tdma.Time) {
	m.waited = 0
	if g.Delay == WaitForGrant {
		return
	}
	if m.has(fault.IgnoresGrantingDelay) {
		g.Delay = 0
	}
	if m.has(fault.TakesSlotForSubslot) && g.Capacity == OneSlot {
		g.Capacity = Subslot
	}
	m.grants = append(m.grants, g.Opportunities(base)...)
	slices.SortStableFunc(m.grants, func(a, b Opportunity) int { return cmp.Compare(a.Time, b.Time) })
	if len(m.grants) > 0 {
		m.attempt = nil // the SDU goes in the grant instead (23.5.1.4.8)
	}
}
