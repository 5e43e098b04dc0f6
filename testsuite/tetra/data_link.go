package tetra

import (
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The initial states of the advanced link, and the steps that open and close it.

// alAttached is registered on a cell that offers the advanced link.
func alAttached(t *tester) {
	network := t.cell.Network()
	network.Services.AdvancedLink = true
	t.announce(network)
	registered(t)
	t.data = dataPeer{offered: true, confirmed: map[mac.Opportunity]tdma.Time{}}
	t.Postamble(func() {
		t.alSend(alDisc(t.data.agreed.Link, llc.Close))
		t.data = dataPeer{}
	})
}

// alConnected has a link that is ready for data. The tester opens it if it can,
// which spares the operator.
func alConnected(t *tester) {
	alAttached(t)
	if t.pics.Has(alAccepts) {
		t.alConclude(t.alAsk(alSetupPDU, t.pixit.qos(t.pics).Setup(llc.ServiceDefinition)))
	} else {
		t.alConclude(t.alOpened())
	}
}

// alOpened returns the AL-SETUP with which the handset has been made to open a link.
func (t *tester) alOpened() cell.Uplink {
	t.doUntil(upper.LinkOpen{}, alSetupPDU)
	return t.stimulus(alSetupPDU)
}

// alClosed returns the AL-DISC with which the handset has been made to close the link.
func (t *tester) alClosed() cell.Uplink {
	t.doUntil(upper.LinkClose{}, alDiscPDU)
	return t.stimulus(alDiscPDU)
}

// alConclude ends a set-up on the terms of the handset's AL-SETUP. It bargains
// only an extended link down to an original one.
func (t *tester) alConclude(m cell.Uplink) {
	p := m.LLC.(llc.ALSetup)
	if p.Augmented.Extended {
		offer := p.QoS().Setup(llc.ServiceChange)
		offer.Link = p.Link
		t.Assume("the handset takes no original advanced link", func() {
			m = t.alAsk(alWhere("AL-SETUP for an original link", func(p llc.ALSetup) bool { return !p.Augmented.Extended }), offer)
		})
		p = m.LLC.(llc.ALSetup)
	}
	t.data.answer, t.data.taken, t.data.agreed, t.data.ns = nil, nil, p, 0
	if p.Report != llc.SetupSuccess && p.Report != llc.SuccessWithIncompleteQoS {
		p.Report = llc.SetupSuccess
		t.alAnswer(alAgain(m), p)
		t.wait(frames(2 * llc.T261)) // for the answer to arrive, if need be a second time
	}
}

// alExpectBargain checks the handset's answer to a proposal, and reports whether
// the link has come about. It may reject, or give one of these reports.
func (t *tester) alExpectBargain(m cell.Uplink, reports ...llc.SetupReport) (connected bool) {
	if p, refused := m.LLC.(llc.ALDisc); refused {
		equal(t, "report of AL-DISC", p.Report, llc.Reject)
		return false
	}
	if got := m.LLC.(llc.ALSetup).Report; !slices.Contains(reports, got) {
		var names []string
		for _, r := range reports {
			names = append(names, quote(r))
		}
		t.failOnLastf("report of AL-SETUP: got %q, want %s", got, strings.Join(names, " or "))
	}
	t.alConclude(m)
	return true
}

// alExpectTaken checks that the handset stops asking, now that it has been
// answered. One repeat is allowed for a lost answer, unless one is all it has.
func (t *tester) alExpectTaken(question template, repeats int) {
	most := min(max(repeats, 1), 2)
	if t.count(question, t.pixit.ResponseTime, most) == most {
		t.failOnLastf("got %s again, want none after %s", t.last.LLC.Name(), t.data.answer.Name())
	}
}

// alExpectReady checks that data passes over the link.
func (t *tester) alExpectReady() {
	if t.pics.Has(alReceives) {
		t.alExpectAcknowledged(t.alSDU(alShort, llc.GoodFCS))
		return
	}
	t.doUntil(upper.DataSend{Octets: alShort}, alSegment)
	t.alAcknowledge(t.alCollect(false), true)
}

// alExpectNoLink checks that the handset acknowledges no data, and sends none.
func (t *tester) alExpectNoLink() {
	t.forget()
	t.alSend(alPolled(t.alSDU(alShort, llc.GoodFCS))[0])
	t.expectNone(either(alAck, alSegment), t.pixit.ResponseTime, "without a link")
	t.stillAnswers()
}

// alExpectConfirmed closes the link, and returns the handset's AL-DISC.
func (t *tester) alExpectConfirmed() llc.ALDisc {
	return t.alAsk(alDiscPDU, alDisc(t.data.agreed.Link, llc.Close)).LLC.(llc.ALDisc)
}

// alConfirmClose answers the handset's AL-DISC, and checks that the link is gone.
func (t *tester) alConfirmClose(m cell.Uplink) {
	t.alAnswer(alDiscPDU, alDisc(m.LLC.(llc.ALDisc).Link, llc.DiscSuccess))
	t.alExpectTaken(alDiscPDU, t.pixit.N263)
	t.alExpectNoLink()
}

// alExpectRepeat checks that the next PDU of that kind is the first one again.
func (t *tester) alExpectRepeat(kind template, first cell.Uplink) cell.Uplink {
	m := t.expect(kind)
	if !alAgain(first).match(m) {
		t.failOnLastf("repeated %s: got %s, want %s", kind.name, codec.Format(m.LLC), codec.Format(first.LLC))
	}
	return m
}

// alExpectRepeats checks that a PDU left unanswered comes again n times, and no more.
func (t *tester) alExpectRepeats(kind template, first cell.Uplink, n int) {
	start := t.cursors[layerLLC]
	equal(t, "repeats of "+kind.name, t.count(kind, t.pixit.ResponseTime, n+1), n)
	t.cursors[layerLLC] = start
	for range n {
		t.alExpectRepeat(kind, first)
	}
}

// alExpectIntervals checks the timer under which a PDU comes again n times. It
// runs from the MAC's report to the next access, which the cell allows in every frame.
func (t *tester) alExpectIntervals(kind template, first cell.Uplink, n int, timer string, want int) {
	timed := false
	for last := first; n > 0; n-- {
		start := t.cursors[layerLLC]
		m := t.alExpectRepeat(kind, first)
		interval, latest := m.At.Time.Sub(t.data.confirmed[last.At]).Frames(), want+1+t.pixit.FrameSlack
		// Other business of the handset may have gone first.
		if busy := !kind.match(t.since(start, anyMAC)[0]); !busy || interval <= latest {
			t.between(timer, interval, want, latest)
			timed = true
		}
		last = m
	}
	if !timed {
		t.Inconclusivef("%s cannot be timed: the handset sent other PDUs in every interval", timer)
	}
}
