package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
)

// ETS 300 394-2-1, 8.4.
var macTimers = []purpose{{
	ID:      "TP/MAC/TI-01",
	Ref:     "23.4.2.1.2",
	Title:   "Gives up a fragmented SDU after T.202 without a grant, and no sooner",
	Faults:  faults{fault.T202NeverExpires, fault.T202Short},
	Initial: registered,
	Body: func(t *tester) {
		t.grantAfterWaiting(mac.T202 - 1)
		t.expectNext(template{layerMAC, "MAC-FRAG or MAC-END in a slot granted before T.202 ends", continuation.match})
		*t.policy() = mac.DefaultPolicy()
		t.settle()
		t.finishRegistration()

		// The LLC may start the SDU afresh; only going on with it is wrong.
		t.grantAfterWaiting(mac.T202 + 1 + t.pixit.FrameSlack)
		t.expectNone(continuation, frames(mac.T202).Duration(), "in a slot granted after T.202")
		*t.policy() = mac.DefaultPolicy()
		t.settle()
		t.stillAnswers()
	},
}, {
	ID:      "TP/MAC/TI-02",
	Ref:     "23.5.1.4.8",
	Title:   "Repeats a random access after WT frames without an answer",
	Faults:  faults{fault.WTFixed, fault.WTDoubled},
	Initial: registered,
	Body: func(t *tester) {
		const wt, nu = 7, 3
		t.defineAccess(mac.AccessRules{IMM: 15, WT: wt, Nu: nu})
		retry := t.ignoreRandomAccess()
		for range nu - 1 {
			// The access frame of two subslots may end in the frame after.
			sent := t.last.At.Time
			interval := t.expect(retry).At.Time.Sub(sent).Frames()
			t.between("WT", interval, wt, wt+1+t.pixit.FrameSlack)
		}
	},
}}

// grantAfterWaiting answers a first fragment with "wait for another slot grant",
// and gives the grant so many frames later. Meanwhile it offers no random access.
func (t *tester) grantAfterWaiting(wait int) {
	t.policy().ManualGrants = true
	asked, _ := t.provokeFirstFragment().MAC.Reservation()
	*t.policy() = mac.Policy{ManualGrants: true}
	told := t.grant(mac.Grant{Capacity: asked, Delay: mac.WaitForGrant}, 0).At
	t.grant(mac.Grant{Capacity: max(asked, mac.OneSlot)}, told.Add(frames(wait)))
}
