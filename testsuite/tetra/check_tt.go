package tetra

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/rxtest"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/ttmode"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

var ttPart = part{
	ID: CheckTT, Ref: "D.3 to D.5", Title: "Loops speech back in TT mode within the limit on bit errors", Network: &ttmode.Network,
	Initial: func(k *checker) {
		k.Postamble(k.powerOff)
		k.enterTT()
		k.callDuplex()
	},
	Body: (*checker).loopTT,
}

// command sends a test PDU, and expects its answer.
func command[A ttmode.PDU](k *checker, p ttmode.PDU) A {
	var answer A
	k.forget()
	k.Log(tp.Tester, p.Name(), "")
	if !k.deliver(ttmode.Wrap(p)) {
		k.Inconclusivef("the handset did not acknowledge %s", p.Name())
	}
	m := k.expect(template{layer3, answer.Name(), func(m cell.Uplink) bool { _, ok := ttmode.Unwrap(m.L3).(A); return ok }})
	answer = ttmode.Unwrap(m.L3).(A)
	k.Log(tp.Handset, answer.Name(), codec.Format(answer))
	return answer
}

// enterTT does not wait for its user's word, since the handset allows only 30 s.
func (k *checker) enterTT() {
	k.powerOff()
	k.Ask(overtaken{k.bench.user, func() bool { return k.demand != nil }}, k.pixit.UserTime, upper.EnterTTMode{})
	k.expectWithin(registration, k.pixit.StartupTime)
	k.finishRegistration()
	confirm := command[ttmode.UConfirm](k, ttmode.DConfirm{})
	equal(k.tester, "answer of U-TEST MODE CONFIRM", confirm.Confirm, ttmode.Confirmed)
	k.Postamble(func() { command[ttmode.UEnd](k, ttmode.DEnd{}) })
	if class := confirm.Receiver.String(); class != k.conditions.Class {
		k.Inconclusivef("the handset says that its receiver is of class %s, and check.receiver_class is %s", class, k.conditions.Class)
	}
}

func (k *checker) callDuplex() {
	c := k.newCall(cmce.PointToPoint, direct)
	setup := k.dSetup(cmce.Granted)
	setup.Duplex = true
	k.tell(setup)
	k.takeOffer()
	equal(k.tester, "duplex selection of U-CONNECT", k.last.L3.(cmce.UConnect).Duplex, true)
	k.acknowledgeConnect(cmce.Granted)
	// Both directions carry traffic, and the speech is the check's own.
	k.cell.MAC.Assign(c.slot, mac.Use{Marker: c.marker, Downlink: true, Uplink: true})
	c.talker = nobody
}

func (k *checker) loopTT() {
	k.Adapted("speech has no limit of its own here: its unprotected bits are held to that of TCH/7.2, which has no protection either")
	l := k.newLoopBack()
	k.steadyUplink()
	l.speak()
	ber := k.conditions.Tests()[0]
	ber.Name, ber.Channel = "TCH/S class 0 BER", lmac.TCHS
	level, _ := k.conditions.Reference()
	mer := rxtest.Test{Name: "TCH/S MER", Channel: lmac.TCHS, Blocks: true, Level: level}

	l.closed(ttmode.WithErasures, func() { l.measure(mer) })
	l.closed(ttmode.Plain, func() {
		l.measure(ber)
		l.search(ber)
	})
	l.finish()
}

// closed takes steps with a loop closed.
func (l *loopBack) closed(kind ttmode.Loop, steps func()) {
	closeLoop := func() {
		equal(l.tester, "loop of U-LOOP CONFIRM", command[ttmode.ULoop](l.checker, ttmode.DLoop{Kind: kind}).Kind, kind)
	}
	l.reclose = func() {
		l.Assume("the call could not be set up again", func() {
			l.clearUp(l.call)
			l.regain()
			l.clearUp(l.call) // it may have been off the cell the first time
			l.finishRegistration()
			l.callDuplex()
			closeLoop()
		})
	}
	l.Assume(fmt.Sprintf("loop %d could not be closed", kind), closeLoop)
	l.lock()
	steps()
	l.setLevel(l.downlink.Usual())
	l.Assume("the loop could not be opened", func() { command[ttmode.UOpenLoop](l.checker, ttmode.DOpenLoop{}) })
}

// speak fills the call's downlink with the PRBS, and gives the loop both directions.
func (l *loopBack) speak() {
	size, record := lmac.TCHS.Bits(), l.bench.onBlock
	unprotected := func(speech bits.String) []mac.Block {
		return []mac.Block{{Channel: lmac.TCHS, Bits: lmac.Class0(speech), Bad: !slices.Contains(speech, 0)}}
	}
	l.bench.onBlock = func(t tdma.Time, d monitor.Direction, b mac.Block) {
		if record(t, d, b); d == monitor.Downlink && t.TN() == l.call.slot && b.Channel == lmac.TCHS {
			l.Sent(t1.Number(t), unprotected(b.Bits))
		}
	}
	var spoken int64
	l.everySlot = func() {
		if l.cell.MAC.Speak(l.call.slot, t1.PRBS(spoken, size)) {
			spoken += int64(size)
		}
		if t := l.cell.Heard(); t.TN() == l.call.slot && t.FN() != tdma.ControlFrame {
			var returned []mac.Block
			if heard := l.cell.Traffic(); len(heard) > 0 && len(heard[0].Speech) == size {
				returned = unprotected(heard[0].Speech)
			}
			l.Returned(t1.Number(t), returned)
		}
	}
	l.Postamble(func() { l.setLevel(l.downlink.Usual()) })
}
