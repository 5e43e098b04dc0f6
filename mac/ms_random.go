package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const emergency = 7 // PDU priority

// accessCode is what an MS knows of one access code. Without rules, Nu is 0.
type accessCode struct {
	AccessRules
	excluded bool // it is for other classes or another group
}

// attempt is a random access under way, for the first request in the queue
// (23.5.1.4).
type attempt struct {
	started tdma.Time
	tries   int
	// countdown is how many more valid subslots it lets pass, the chosen one
	// included; 0 while it waits for an access frame to start.
	countdown int
	// wait is how many more frames the last transmission may be answered in.
	wait  int
	limit int // transmissions in all
	plan  plan
}

// TakeSysInfo takes the default of access code A from a SYSINFO, wherever it was
// heard (23.5.1.4.10).
func (m *MS) TakeSysInfo(s SysInfo) {
	m.sysInfo = s
	if s.Option == DefaultAccessCode && !m.defined {
		m.codes[CodeA] = accessCode{AccessRules: s.Access}
	}
}

func (m *MS) define(d AccessDefine) {
	if d.Assigned != m.channel.assigned {
		return
	}
	excluded := d.Restriction == ToClasses && d.Classes&m.config.SubscriberClass == 0 ||
		d.Restriction == ToGroup && !slices.Contains(m.Groups, d.GSSI)
	m.codes[d.Code] = accessCode{d.AccessRules, excluded}
	m.defined = m.defined || d.Code == CodeA
}

// randomAccess returns the block to send in this slot, if this is the one.
func (m *MS) randomAccess() []Block {
	if m.attempt == nil {
		m.attempt = &attempt{started: m.now}
	}
	a := m.attempt
	if m.now.Sub(a.started) >= m.config.T205 && !m.has(fault.T205NeverExpires) {
		m.fail(RandomAccessFailed)
		return nil
	}
	if a.wait > 0 {
		return nil
	}
	half, rules, ok := m.chooseSubslot()
	if !ok {
		return nil
	}
	a.tries++
	a.wait, a.limit = m.patience(rules)
	a.plan = m.compose(lmac.SCHHU, half, 1)
	if m.has(fault.AnswersInFullSlot) && isBareAck(m.queue[0]) || m.has(fault.StartsInFullSlot) && len(m.queue[0].SDU) > dataRoom {
		a.plan = m.compose(lmac.SCHF, Whole, 1)
	}
	return a.plan.blocks
}

// patience is WT and the number of transmissions that the rules allow.
func (m *MS) patience(rules AccessRules) (wait, limit int) {
	wait, limit = max(int(rules.WT), 1), int(rules.Nu)
	if m.queue[0].Priority == emergency {
		limit *= 2
	}
	switch m.config.Fault {
	case fault.WTFixed:
		wait = 5
	case fault.WTDoubled:
		wait *= 2
	case fault.NuCountsRetries:
		limit++
	case fault.GivesUpEarly:
		limit--
	}
	return wait, limit
}

// chooseSubslot picks the first valid subslot for a first try within IMM, and
// otherwise one at random from a new access frame (23.5.1.4.5 to 23.5.1.4.7).
func (m *MS) chooseSubslot() (Half, AccessRules, bool) {
	a := m.attempt
	fields := m.offered()
	for i, field := range fields {
		rules, valid := m.rulesFor(field)
		if !valid {
			continue
		}
		half := First + Half(i)
		soon := rules.IMM == 15 || m.now.Sub(a.started) < tdma.Span(rules.IMM)*tdma.Frame
		if a.tries == 0 && (soon || m.queue[0].Priority == emergency) {
			if _, both := m.rulesFor(fields[1]); both && half == First {
				half += Half(m.config.Rand.IntN(2))
			}
			return half, rules, true
		}
		if length := field.length.subslots(); a.countdown == 0 && length > 0 {
			if rules.LongFrames && !m.channel.assigned {
				length *= 4
			}
			a.countdown = 1 + m.config.Rand.IntN(length)
		}
		if a.countdown > 0 {
			if a.countdown--; a.countdown == 0 {
				return half, rules, true
			}
		}
	}
	return Whole, AccessRules{}, false
}

// offered is what the AACH lets this handset do in the current uplink slot.
func (m *MS) offered() [2]accessField {
	minimum := m.minimum && !m.channel.assigned
	switch {
	case !m.assignRead,
		minimum && !m.config.MinimumMode && !m.has(fault.AccessesInMinimumMode),
		m.has(fault.AnswersOnlyInGrants) && isBareAck(m.queue[0]):
		return [2]accessField{}
	case minimum && m.has(fault.AccessOutsideFrame18) && m.own(m.now):
		return [2]accessField{{CodeA, TwoSubslots}, {CodeA, ongoingFrame}}
	}
	return m.assign.subslots(m.now, m.channel.assigned)
}

// isBareAck relies on BL-ACK without data being the only 5-bit TM-SDU.
func isBareAck(r *Request) bool { return len(r.SDU) == 5 }

// rulesFor reports whether the waiting request may use a subslot of the current
// slot, and under which rules (23.5.1.4.4).
func (m *MS) rulesFor(field accessField) (AccessRules, bool) {
	if m.has(fault.IgnoresAccessCode) {
		field.code = CodeA
	}
	code, priority := m.codes[field.code], m.queue[0].Priority
	inPattern := m.own(m.now)
	switch {
	case m.channel.assigned:
		if field.code == CodeA {
			code.MinPriority = 0
		}
	case m.minimum && m.now.FN() == tdma.ControlFrame:
		inPattern = true
	case code.Timeslots != 0:
		inPattern = code.Timeslots.Has(m.now.TN())
	}
	allowed := priority >= code.MinPriority && !code.excluded || priority == emergency && field.code == CodeA
	return code.AccessRules, field.open() && inPattern && allowed && code.Nu > 0
}

func (m *MS) accessConfirmed() {
	if m.attempt != nil && m.attempt.tries > 0 {
		m.commit(m.attempt.plan, SentByRandomAccess)
		m.attempt = nil
	}
}

// awaitAnswer counts a signalling frame that brought no random access flag.
func (m *MS) awaitAnswer() {
	if a := m.attempt; a != nil && a.wait > 0 {
		if a.wait--; a.wait == 0 && a.tries >= a.limit {
			m.fail(RandomAccessFailed)
		}
	}
}
