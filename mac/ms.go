package mac

import (
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// MSConfig is what is fixed about a handset's MAC.
type MSConfig struct {
	SSI             ident.SSI
	SubscriberClass uint16
	MinimumMode     bool      // it supports minimum mode
	T205            tdma.Span // how long a random access may take
	Rand            *rand.Rand
	// Speech gives the two codec frames of a traffic slot. If it is nil they are zeros.
	Speech func() bits.String
	Fault  fault.Fault
}

// MS is the MAC of a handset that has camped on a cell. For every slot, call
// Receive and then Transmit.
type MS struct {
	// Groups are the addresses that it listens to besides its own.
	Groups []ident.SSI
	// Talking lets it send traffic on its assigned channel.
	Talking bool
	// Listening has it deliver the speech of that channel.
	Listening bool
	// Economy lets it sleep on the MCCH, unless the layers above are Busy.
	Economy Economy
	Busy    bool

	config  MSConfig
	address Source
	migrant bool // it has used its USSI on this cell
	sysInfo SysInfo
	active  tdma.Time // when it last sent, or was addressed

	// The last slot received.
	now        tdma.Time
	assign     AccessAssign
	assignRead bool

	channel    channel
	lost       bool // see ChannelLost
	minimum    bool
	label      EventLabel // 0: none
	labelUsed  tdma.Time
	downlink   Reassembly
	downlinkTo Address
	quiet      int // signalling frames since the last fragment

	codes   [4]accessCode
	defined bool // an ACCESS-DEFINE has replaced the default of code A

	queue   []*Request
	sent    int // bits of queue[0] that have gone as fragments
	grants  []Opportunity
	asked   bool // it has asked for capacity
	waited  int  // signalling frames without a grant since then
	attempt *attempt
}

// channel is where an MS listens.
type channel struct {
	tn       tdma.Timeslot
	assigned bool
	marker   UsageMarker
	from     tdma.Time // the first slot after a change
	doubts   int       // AACHs in a row that do not show the assignment
}

// NewMS returns the MAC of a handset on the MCCH.
func NewMS(config MSConfig) *MS {
	return &MS{config: config, address: Source{Type: FromSSI, SSI: config.SSI}, channel: channel{tn: MCCH}}
}

// SetAddress replaces the handset's address on air with its USSI or an alias
// (23.4.1.2). Deliveries still name the SSI that it was built with.
func (m *MS) SetAddress(s Source) { m.address, m.migrant = s, m.migrant || s.Type == FromUSSI }

// SysInfo is the last SYSINFO taken.
func (m *MS) SysInfo() SysInfo { return m.sysInfo }

// Send queues a request.
func (m *MS) Send(r *Request) { m.queue = append(m.queue, r) }

// Idle reports whether nothing waits to be sent.
func (m *MS) Idle() bool { return len(m.queue) == 0 }

// Listens reports whether the MS needs the downlink slot t. If not, Receive may
// be given a Slot with only the time.
func (m *MS) Listens(t tdma.Time) bool { return m.own(t) && !m.asleep(t) || m.attempt != nil }

// SignallingFrame reports whether the last slot received counts for the timers
// that run in downlink signalling frames (annex B).
func (m *MS) SignallingFrame() bool {
	switch {
	case !m.own(m.now):
		return false
	case m.now.FN() == tdma.ControlFrame:
		return true
	case m.channel.assigned:
		return m.assignRead && !m.assign.downlinkUse(m.now).Traffic()
	default:
		return !m.minimum
	}
}

// Leave returns to the MCCH.
func (m *MS) Leave() {
	if m.channel.assigned {
		m.move(Allocation{}, Unallocated)
	}
}

// Follow obeys the channel allocation, if any, of a PDU to a group, which the MS
// leaves to its user to accept (23.5.4.2). Call it before the next Receive. An
// allocation on another cell is for the MS of that cell to follow.
func (m *MS) Follow(d Delivery) {
	if d.allocation != nil && d.allocation.Directions != Augmented {
		m.move(*d.allocation, d.marker)
	}
}

// ChannelLost reports whether the MS left its assigned channel in the last slot
// because the cell had taken it away (23.5.6.1).
func (m *MS) ChannelLost() bool { return m.lost }

// carries reports whether an AACH's marker is that of the channel's call.
func (c channel) carries(use UsageMarker) bool {
	return c.assigned && use.Traffic() && (use == c.marker || !c.marker.Traffic())
}

func (m *MS) own(t tdma.Time) bool { return t.TN() == m.channel.tn && t >= m.channel.from }

func (m *MS) has(f fault.Fault) bool { return m.config.Fault == f }

// move obeys a channel allocation, and returns the first uplink slot of the new
// channel. Grants on the old one are still used (23.5.4.3.1).
func (m *MS) move(a Allocation, marker UsageMarker) tdma.Time {
	uplink := m.now
	if len(m.grants) > 0 {
		uplink = m.grants[len(m.grants)-1].Time.Add(tdma.UplinkLag)
	}
	m.channel = channel{tn: a.channel(), assigned: a.Timeslots != 0, marker: marker, from: uplink.Add(tdma.UplinkLag)}
	m.label, m.Talking = 0, m.Talking && m.channel.assigned
	for uplink.TN() != m.channel.tn {
		uplink++
	}
	return uplink
}
