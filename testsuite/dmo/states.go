package dmo

import (
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// state is an initial state, and the preamble that leads there from idle
// (ETS 300 394-4-1, 5.1.2).
type state struct {
	reach func(*tester)
	needs tp.Condition
	loop  answers
}

var (
	idle = &state{reach: func(*tester) {}}
	// channelBusy is idle, while two other stations talk.
	channelBusy = &state{reach: func(t *tester) { t.occupy(dmstation.Call{To: t.config.stranger()}) }}

	txOccupation  = &state{func(t *tester) { t.handsetTalks(t.ownCall()) }, initiatesCall, toOwnCall}
	txReservation = &state{func(t *tester) { t.handsetReserves(t.ownCall()) }, initiatesCall, toOwnCall}

	rxOccupation  = &state{reach: (*tester).callHandset, needs: circuitMode}
	rxReservation = &state{reach: func(t *tester) { t.callHandset(); t.cease() }, needs: circuitMode}
)

// enter has the handset idle in direct mode, and gives it time to find the channel free.
func (t *tester) enter() {
	t.do(upper.DMEnter{Group: t.config.GSSI})
	t.wait(tdma.Multiframe / 2)
}

// handsetTalks has the handset set up a call, and talk.
func (t *tester) handsetTalks(call upper.DMCall) {
	t.do(call)
	t.setUp = t.expect(a(setUps...))
	if t.setUp.Message.Type == dmmac.SetupPres {
		t.setUp = t.expect(a(dmmac.ConnectAck))
	}
	t.talkAWhile()
}

// talkAWhile lets a set-up end, and some traffic pass.
func (t *tester) talkAWhile() {
	t.settle()
	t.wait(frames(3))
}

// handsetCeases has the handset end its transaction, and returns for how long it
// reserves the channel, which must be long enough for a purpose to use.
func (t *tester) handsetCeases() dmcc.TxCeased {
	const least = 3
	t.do(upper.ReleasePTT{})
	ceased := expectPDU[dmcc.TxCeased](t)
	if ceased.Remaining < least {
		t.Inconclusivef("the handset reserves the channel for less than %v", rounded((least * dmmac.ReservationUnit).Duration()))
	}
	return ceased
}

func (t *tester) handsetReserves(call upper.DMCall) {
	t.handsetTalks(call)
	t.handsetCeases()
	t.settle()
}

// occupy makes the tester the master of a call, which has had some traffic.
func (t *tester) occupy(call dmstation.Call) {
	t.station.Call(call)
	t.talkAWhile()
}

func (t *tester) callHandset() { t.occupy(dmstation.Call{To: t.config.ISSI}) }

// cease ends the tester's transaction, and starts its reservation.
func (t *tester) cease() {
	t.station.Cease()
	t.settle()
}

// toIdle is the four postambles (5.1.3): whichever side is the master releases the call.
func (t *tester) toIdle() {
	t.inBody, t.station.Policy = false, usualPolicy
	t.settle()
	if t.pttDown {
		talked := t.station.PeerState() == dmstation.Occupying
		if t.do(upper.ReleasePTT{}); talked {
			t.await(a(dmmac.TxCeased, dmmac.Release), t.pixit.ResponseTime)
		}
	}
	t.station.Release()
	// Short data may be repeated, and a reservation shows only every sixth frame.
	t.Until(t.pixit.ResponseTime, t.silentFor(tdma.Multiframe/2, news))
	if t.station.PeerState() != dmstation.NotMaster {
		t.do(upper.HangUp{})
		if !t.Until(t.pixit.ResponseTime, func() bool { return t.station.PeerState() == dmstation.NotMaster }) {
			t.Inconclusivef("the handset still holds the channel")
		}
		t.settle()
	}
	t.awaitUser()
}

// silentFor gives a condition: nothing that matches has been on air for so long.
func (t *tester) silentFor(s tdma.Span, kind template) func() bool {
	since, seen := t.bench.Now(), len(t.heard)
	return func() bool {
		for _, m := range t.heard[seen:] {
			if kind.matches(m) || fragment.matches(m) {
				since = m.Ends
			}
		}
		seen = len(t.heard)
		return t.station.Quiet() && t.bench.Now()-since >= s.Duration()
	}
}

// soundOut makes the handset transmit, if its user can, to show that it is in range.
func (t *tester) soundOut() {
	if !t.has(initiatesAny) {
		return
	}
	t.inBody = false
	t.Log("", "checking that the handset can be heard", "")
	t.station.Release()
	t.settle()
	if t.pttDown {
		t.do(upper.ReleasePTT{})
	}
	t.do(t.ownOpening())
	t.Until(t.pixit.ResponseTime, func() bool { return t.station.Quality.Bursts > 0 })
}
