package dmhandset

import (
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// Config is how a handset is built and programmed.
type Config struct {
	Network    ident.MNI
	ISSI, GSSI ident.SSI
	Frequency  radio.Hz

	ChecksPresence  bool // when it talks in an individual call that it did not start
	AcceptsPresence bool
	AcceptsData     bool // acknowledged short data
	DataInAck       bool
	SendsFCS        bool

	DT211, DT303, DT307, DT311, DT316 tdma.Span
	DN213, DN303, DN314, DN316        int
	RequestFrame                      int // see dmmac.RequestSlot

	Manners
	Seed  uint64
	Fault fault.Fault
}

// Manners are the ways in which sound handsets differ.
type Manners struct {
	PseudoAddress bool // a new source address, and so a new colour code, in every transaction
	SendsInfo     bool // its true identity, in DM-INFO on stolen slots
	StolenOnly    bool // DM-TX CEASED and DM-RELEASE in no DSB but one in place of DM-OCCUPIED
	NewTiming     bool // for every transaction on a free channel
	Linearises    bool // in the first slot of its answer

	SetupFrames  int   // for a set-up or short data, 2 to 4
	EndFrames    int   // for a master's other messages, 2 to 4
	AnswerFrames int   // for a slave's answer, 1 to 4
	Reservation  uint8 // in dmmac.ReservationUnit, 1 to 63
}

// Plain manners are the simplest that the standard allows.
func Plain() Manners { return Manners{SetupFrames: 2, EndFrames: 2, AnswerFrames: 2, Reservation: 15} }

// Field manners are those of the radios that were recorded off air.
func Field() Manners {
	m := Plain()
	m.PseudoAddress, m.SendsInfo, m.StolenOnly, m.NewTiming, m.SetupFrames = true, true, true, true, 3
	return m
}

// Mixed draws each manner at random.
func Mixed(r *rand.Rand) Manners {
	toss := func() bool { return r.IntN(2) == 0 }
	return Manners{
		PseudoAddress: toss(), SendsInfo: toss(), StolenOnly: toss(), NewTiming: toss(), Linearises: toss(),
		SetupFrames: 2 + r.IntN(3), EndFrames: 2 + r.IntN(3), AnswerFrames: 1 + r.IntN(4), Reservation: uint8(15 + r.IntN(49)),
	}
}

// Party is whom a call or a message is for.
type Party struct {
	SSI   ident.SSI
	Group bool
}

// timer is a time as a handset with a fault of that timer measures it.
func (h *Handset) timer(s tdma.Span, short, long, never fault.Fault) tdma.Span {
	switch {
	case h.has(short):
		return s / 4
	case h.has(long):
		return 3 * s
	case h.has(never):
		return forever
	}
	return s
}

const forever tdma.Span = 1 << 40

// count is one if the handset has the fault.
func (h *Handset) count(f fault.Fault) int {
	if h.has(f) {
		return 1
	}
	return 0
}
