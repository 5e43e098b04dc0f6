// Package swmi is the network behind a free-running TETRA cell: registration,
// calls and short data among the handsets of that one cell (EN 300 392-2 clauses
// 14 and 16). It is a plain state machine, on air time.
package swmi

import (
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// SwMI is the switching and management infrastructure of one cell.
type SwMI struct {
	config Config
	cell   *cell.Cell
	tell   func(ssi ident.SSI, text string)

	groups      []ident.SSI
	subscribers []*subscriber
	bySSI       map[ident.SSI]*subscriber
	strangers   map[ident.SSI]tdma.Time // when each was last logged
	calls       [3]*call                // on timeslots 2 to 4
	lastCall    cmce.CallID
	queued      []*mac.Request // unacknowledged PDUs that the MAC has yet to send
}

// New returns the network of a cell, which must serve the directory's handsets.
// tell is told what happens to an identity, in words.
func New(config Config, d Directory, c *cell.Cell, tell func(ssi ident.SSI, text string)) *SwMI {
	n := &SwMI{
		config: config, cell: c, tell: tell, groups: d.Groups,
		bySSI: map[ident.SSI]*subscriber{}, strangers: map[ident.SSI]tdma.Time{},
	}
	for _, ssi := range d.Handsets {
		s := &subscriber{ssi: ssi, link: c.Link(ssi), channel: mac.MCCH}
		n.subscribers, n.bySSI[ssi] = append(n.subscribers, s), s
	}
	return n
}

// Step follows each Step of the cell, and takes what that gave.
func (n *SwMI) Step(uplink []cell.Uplink) {
	n.queued = slices.DeleteFunc(n.queued, func(r *mac.Request) bool { return r.Outcome != mac.Pending })
	n.relaySpeech()
	for _, u := range uplink {
		n.receive(u)
	}
	for _, c := range n.calls {
		if c != nil {
			n.runCall(c)
		}
	}
	for _, s := range n.subscribers {
		n.serve(s)
	}
}

// Load is how many handsets are registered, and how many timeslots calls hold.
func (n *SwMI) Load() (registered, calls int) {
	for _, s := range n.subscribers {
		if s.registered {
			registered++
		}
	}
	for _, c := range n.calls {
		if c != nil {
			calls++
		}
	}
	return registered, calls
}

func (n *SwMI) receive(u cell.Uplink) {
	s := n.bySSI[u.From]
	if s == nil {
		n.noteStranger(u.From)
		return
	}
	n.heardOn(s, u.At.Time.TN())
	if !u.Delivered || u.L3 == nil {
		return
	}
	switch restore, restores := u.L3.(mle.URestore); {
	case codec.Is[mm.Uplink](u.L3):
		n.receiveMM(s, u.L3)
	case codec.Is[cmce.Uplink](u.L3) && !s.repeats(u):
		n.receiveCMCE(s, u.L3)
	case restores:
		n.restore(s, restore)
	}
}

func (n *SwMI) receiveCMCE(s *subscriber, pdu nwk.PDU) {
	if !s.registered { // as after a restart of the cell
		n.note(s.ssi, "is not registered, and is told to register")
		if _, setup := pdu.(cmce.USetup); setup {
			n.send(s, cmce.DRelease{Cause: cmce.TrafficCaseNotAllowed})
		}
		n.send(s, mm.DLocationUpdateCommand{GroupReport: true})
		return
	}
	switch p := pdu.(type) {
	case cmce.UStatus:
		n.relayStatus(s, p)
	case cmce.USDSData:
		n.relayData(s, p)
	case cmce.USetup:
		n.setUp(s, p)
	default:
		n.receiveCall(s, pdu)
	}
}

// noteStranger logs an identity once a minute. The MAC has not answered it.
func (n *SwMI) noteStranger(ssi ident.SSI) {
	const remembered = 256
	if at, known := n.strangers[ssi]; ssi == 0 || known && n.now() < at.Add(slots(time.Minute)) {
		return
	}
	if len(n.strangers) == remembered {
		clear(n.strangers)
	}
	n.strangers[ssi] = n.now()
	n.note(ssi, "is not served: it is not in network.handsets")
}

// resolve gives the identity that a handset has called, or 0 for one that cannot
// be in this network.
func (n *SwMI) resolve(d cmce.Destination) ident.SSI {
	if d.Type == cmce.BySSI || d.Type == cmce.ByTSI && d.MNI == n.cell.Network().Cell.MNI {
		return d.SSI
	}
	return 0
}

func (n *SwMI) isGroup(ssi ident.SSI) bool {
	_, found := slices.BinarySearch(n.groups, ssi)
	return found
}

func (n *SwMI) note(ssi ident.SSI, format string, args ...any) {
	n.tell(ssi, fmt.Sprintf(format, args...))
}

func (n *SwMI) now() tdma.Time { return n.cell.Next() }

func (n *SwMI) after(d time.Duration) tdma.Time { return n.now().Add(slots(d)) }

func slots(d time.Duration) tdma.Span { return tdma.Span(d / tdma.Slot.Duration()) }
