package mac

import (
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Request is a TM-SDU to send: the TMA-UNITDATA request (20.4.1.1). The machine
// that takes it fills in the Report, which the caller polls.
type Request struct {
	SDU bits.String
	// Priority is the PDU priority of an uplink request, 0 to 7 (emergency).
	Priority uint8
	Route
	Report
}

// Route says how a base station sends a request.
type Route struct {
	// To needs its SSI even when it goes by label, so that grants have an owner.
	To Address
	// Channel is the timeslot to send in; 0 is the MCCH.
	Channel tdma.Timeslot
	// NotBefore holds the request back until that slot.
	NotBefore tdma.Time
	// Steal lets it take a traffic slot rather than wait for frame 18.
	Steal bool
	// Invite adds a subslot for the answer, unless other grants are under way.
	Invite bool
	// Grant is sent with the SDU. Its delay grows if the slots are taken.
	Grant      *Grant
	Allocation *Allocation
}

// Report is what became of a request: the TMA-REPORT indication.
type Report struct {
	Outcome Outcome
	// At is the slot of the last fragment, or of the answer to a random access.
	At tdma.Time
	// Granted is the uplink that a base station gave with the request.
	Granted []Opportunity
}

// Outcome is the state of a request.
type Outcome uint8

// The states of a request.
const (
	Pending Outcome = iota
	Sent
	SentByRandomAccess // and the base station has confirmed it
	RandomAccessFailed
	FragmentationFailed
	Cancelled
)

// Complete reports whether the whole SDU went on air.
func (o Outcome) Complete() bool { return o == Sent || o == SentByRandomAccess }

// Cancel withdraws the request, unless it has begun to go out (TMA-CANCEL).
func (r *Request) Cancel() {
	if r.Outcome == Pending {
		r.Outcome = Cancelled
	}
}

func (r *Request) report(o Outcome, at tdma.Time) { r.Outcome, r.At = o, at }

// The timers of annex B.
const (
	// T201 is how long an event label outlives its last use on the downlink.
	T201 = 30 * tdma.Multiframe
	// T202 is how many signalling frames a fragmented SDU waits for a grant.
	T202 = 9
	// t206 is how many signalling frames any other request for capacity waits.
	t206 = 18
)
