package cell

import (
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Link is the cell's end of the basic link with one handset.
type Link struct {
	*llc.BasicLink
	// Channel is the timeslot that the handset listens to.
	Channel tdma.Timeslot
	// Mute withholds acknowledgements.
	Mute bool
	// Unexchanged says that the handset last used its USSI, as it does to migrate.
	Unexchanged bool

	ssi ident.SSI
}

// linkConfig waits longer than a handset does, to cover the scheduler's lead and
// an answer by random access.
var linkConfig = llc.Config{T251: 3 * llc.T251, N252: 3}

// linkRoom is what a full slot holds behind a header with a grant.
const linkRoom = 217

func newLink(ssi ident.SSI) *Link {
	l := &Link{ssi: ssi}
	l.Reset()
	return l
}

// Link is the link with a handset, or nil if the cell does not serve it.
func (c *Cell) Link(ssi ident.SSI) *Link {
	for _, l := range c.links {
		if l.ssi == ssi {
			return l
		}
	}
	return nil
}

// Reset starts afresh, as for a handset that has been switched off.
func (l *Link) Reset() {
	fresh := llc.NewBasicLink(linkConfig)
	if l.BasicLink != nil {
		fresh.Resent = l.Resent
	}
	*l = Link{BasicLink: fresh, Channel: mac.MCCH, ssi: l.ssi}
}

// Route reaches the handset where it is.
func (l *Link) Route() mac.Route { return l.routeOn(l.Channel) }

func (l *Link) routeOn(tn tdma.Timeslot) mac.Route {
	route := mac.Route{To: mac.To(l.ssi), Channel: tn, Steal: tn != mac.MCCH}
	if l.Unexchanged {
		route.To.Type = mac.ByUSSI
	}
	return route
}

func (l *Link) receive(p llc.PDU, tn tdma.Timeslot) (delivered bool) {
	// Handsets look for the acknowledgement on the channel that they sent on.
	l.AckRoute = l.routeOn(tn)
	delivered = l.Receive(p) != nil
	if l.Mute {
		l.DropAck()
	}
	return delivered
}

func (l *Link) serve(bs *mac.BS, t tdma.Time) {
	// On an assigned channel the link steals, so every frame counts.
	l.Tick(t.TN() == l.Channel && (l.Channel != mac.MCCH || bs.SignallingFrame(t)))
	for r := l.Next(linkRoom); r != nil; r = l.Next(linkRoom) {
		bs.Send(r)
	}
}
