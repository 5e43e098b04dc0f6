package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The bodies of transmission control, which are the same in individual and group
// calls, each with its faults.

var ceasingFaults = faults{fault.NoTxCeased, fault.TalksAfterCeasing, fault.CeasedEndsCall}

func endsTransmission(t *tester) {
	t.ptt = false
	t.ofCall(t.prompt(upper.ReleasePTT{}, layer3PDU[cmce.UTxCeased]()).L3)
	t.repeat(cmce.DTxCeased{Call: t.call.id}, t.toCall())
	t.expectNoTraffic("after D-TX CEASED")
	t.expectHeld("after D-TX CEASED")
}

var othersGrantFaults = faults{fault.TalksOnOthersGrant, fault.OthersGrantEndsCall}

func yieldsToAnother(t *tester) {
	t.setTalker(distantPeer)
	t.repeat(cmce.DTxGranted{Call: t.call.id, Grant: cmce.GrantedToAnother, Transmitting: t.peer()}, t.toCall())
	t.expectNoTraffic("while another user is granted")
	t.expectHeld("after D-TX GRANTED")
}

var demandFaults = faults{fault.NoDemandWhileHearing, fault.DemandWithDummyID, fault.IgnoresTxGranted}

func transmitsOnGrant(t *tester) {
	t.demandFloor()
	t.answerDemand(cmce.Granted)
	t.expectTraffic()
}

var refusalFaults = faults{fault.NoDemandWhileHearing, fault.TalksWhenRefused, fault.RefusalMutes}

func receivesOnRefusal(t *tester) {
	t.demandFloor()
	t.answerDemand(cmce.NotGranted)
	t.expectNoTraffic("after \"transmission not granted\"")
	t.releasePTT() // a handset may sound a tone for as long as it is down
	t.expectHearing("after \"transmission not granted\"")
}
