package swmi

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
)

// restore takes a handset back to its call after it has lost the cell for a moment
// (14.5.1.2.4, 14.5.2.2.4). It is on the MCCH until then.
func (n *SwMI) restore(s *subscriber, p mle.URestore) {
	s.channel = mac.MCCH
	asked, _ := p.SDU.(cmce.UCallRestore)
	c := n.findCall(func(c *call) bool {
		return c.id == asked.Call && c.state == active && (s.call == c || c.group() && s.member(c.to))
	})
	if c == nil {
		n.leaveCalls(s)
		n.send(s, mle.DRestoreFail{Cause: mle.RestorationCannotBeDone})
		return
	}
	switch talks := asked.Request == cmce.RequestToTransmit; {
	case !talks:
		n.withdraw(c, s)
	case c.floor.talker.from == nil || c.floor.talker.from == s:
		n.grant(c, request{from: s, talks: true})
	}
	n.broadcast(mle.DRestoreAck{SDU: cmce.DCallRestore{Call: c.id, Grant: c.grantFor(s)}}, n.toChannel(c, s.ssi, mac.MCCH), copies)
	s.channel = c.slot
	n.note(s.ssi, "is back in call %d", c.id)
}
