package llc

import "github.com/pmrbench/pmrbench/internal/fault"

// QoS is what the two ends of a single-slot advanced link agree on (21.2.3.5).
type QoS struct {
	N271   uint8 // the longest SDU with its FCS is 32 << N271 octets: 0 to 7
	Window uint8 // N.272, in SDUs: 1 to 3
	N273   uint8 // how often an SDU is sent again: 0 to 7
	N274   uint8 // how often a segment is sent again: 0 to 15
}

const maxWindow = 3

// MaxSDU is the length in bits of the longest SDU, without its FCS.
func (q QoS) MaxSDU() int { return 8*32<<q.N271 - fcsBits }

// Setup is an AL-SETUP for link number 1 with this QoS.
func (q QoS) Setup(report SetupReport) ALSetup {
	const maximum = 7
	return ALSetup{Acknowledged: true, N271: q.N271, Throughput: maximum, Window: q.Window, N273: q.N273, N274: q.N274, Report: report}
}

// QoS is as much of the PDU's quality of service as an original link can have.
func (p ALSetup) QoS() QoS {
	window := max(p.Window, p.Augmented.Window, p.Augmented.ExtendedWindow, 1)
	return QoS{N271: p.N271, Window: min(window, maxWindow), N273: p.N273, N274: p.N274}
}

func (q QoS) atMost(o QoS) QoS {
	return QoS{min(q.N271, o.N271), min(q.Window, o.Window), min(q.N273, o.N273), min(q.N274, o.N274)}
}

func disc(number uint8, report DiscReport) ALDisc {
	return ALDisc{Acknowledged: true, Link: number, Report: report}
}

// Connect sets the link up or, if it is connected, resets it (22.3.3.1.1).
func (l *AdvancedLink) Connect() {
	if l.state == Connected {
		l.propose(l.qos, Reset)
		return
	}
	l.number = 0
	l.propose(l.config.QoS, ServiceDefinition)
}

func (l *AdvancedLink) propose(qos QoS, report SetupReport) {
	l.qos = qos
	l.enter(WaitOutConnect)
	p := qos.Setup(report)
	p.Link, p.Acknowledged = l.number, !l.has(fault.ALSetupUnacknowledged)
	l.signal = signal{pdu: p, due: true, wait: T261, retries: l.config.N262}
	l.misjudge(fault.T261Short, fault.T261Long, fault.ALSetupTooSeldom, fault.ALSetupTooOften)
}

// misjudge applies the faults of a signal's timer and counter.
func (l *AdvancedLink) misjudge(short, long, seldom, often fault.Fault) {
	switch l.config.Fault {
	case short:
		l.signal.wait = 2
	case long:
		l.signal.wait = 12
	case seldom:
		l.signal.retries--
	case often:
		l.signal.retries++
	}
}

func (l *AdvancedLink) takeSetup(p ALSetup) {
	waiting := l.state == WaitOutConnect
	switch {
	case l.state == WaitDisconnect, p.Report > SuccessWithIncompleteQoS:
	case p.Report == SetupSuccess, p.Report == SuccessWithIncompleteQoS:
		l.takeSuccess(p)
	case l.state == Connected && p.Link != l.number:
		l.takeSecondLink(p)
	case p.Report == ServiceChange && l.has(fault.ALIgnoresChange),
		p.Report == Reset && l.has(fault.ALIgnoresReset),
		p.Report == ServiceDefinition && waiting && l.has(fault.ALIgnoresCollision):
	case p.Report == ServiceChange && l.has(fault.ALChangeDrawsReset), p.Report == Reset && l.has(fault.ALEchoesReset):
		l.propose(l.qos, Reset)
	case p.Report == ServiceDefinition && waiting && l.has(fault.ALCollisionCloses):
		l.Disconnect()
	default:
		l.answer(p)
	}
}

func (l *AdvancedLink) takeSuccess(p ALSetup) {
	switch {
	case l.state == Idle:
		l.Connect() // the peer believes in a link that is gone (22.3.3.1.2, note 2)
	case l.state != WaitOutConnect, p.Link != l.number, l.has(fault.ALIgnoresSuccess):
	case l.has(fault.ALSuccessLeavesIdle):
		l.enter(Idle)
	default:
		l.qos = l.qos.atMost(p.QoS())
		l.enter(Connected)
	}
}

// takeSecondLink keeps to one link: data PDUs have no link number (22.3.3.1.4).
func (l *AdvancedLink) takeSecondLink(p ALSetup) {
	switch {
	case l.has(fault.ALSecondLinkIgnored):
	case l.has(fault.ALSecondLinkJoins):
		p.Report = SetupSuccess
		l.reply = p
	case l.has(fault.ALSecondLinkTaken):
		l.number, l.reply = p.Link, disc(p.Link, Reject)
		l.enter(Connected)
	case l.config.KeepsLink:
		l.reply = disc(p.Link, Reject)
	default:
		l.answer(p)
	}
}

// answer accepts a proposal, offers less, or refuses (22.3.3.1.2, 22.3.3.1.3).
func (l *AdvancedLink) answer(p ALSetup) {
	l.number = p.Link
	offer := p.QoS().atMost(l.config.QoS)
	agreeable := offer == p.QoS() && !p.Multislot && !p.Asymmetric && !p.Augmented.Extended
	switch {
	case l.has(fault.ALRefusesSetup):
		l.refuse(Reject)
	case agreeable, l.has(fault.ALTakesAnyQoS):
		l.accept(p)
	case l.has(fault.ALRefusesWithClose):
		l.refuse(Close)
	case !l.config.NoBargaining:
		l.propose(offer, ServiceChange)
	case p.Report == ServiceChange:
		l.refuse(ServiceNotSupported) // 22.3.3.1.1 g
	default:
		l.refuse(Reject)
	}
}

// accept connects at once: the MAC sends the answer before any data.
func (l *AdvancedLink) accept(p ALSetup) {
	ns, state := l.sender.ns, Connected
	if l.has(fault.ALAcceptLeavesIdle) {
		state = Idle
	}
	l.qos, p.Report = p.QoS(), SetupSuccess
	l.enter(state)
	l.signal = signal{pdu: p, due: true}
	if l.has(fault.ALResetKeepsNS) {
		l.sender.ns = ns
	}
}

func (l *AdvancedLink) refuse(report DiscReport) {
	l.enter(Idle)
	l.reply = disc(l.number, report)
}

// Disconnect closes the link, and fails the transfers under way (22.3.3.3.1).
func (l *AdvancedLink) Disconnect() {
	if l.state == Idle || l.state == WaitDisconnect {
		return
	}
	l.enter(WaitDisconnect)
	p := disc(l.number, Close)
	p.Acknowledged = !l.has(fault.ALDiscUnacknowledged)
	if l.has(fault.ALClosesWithReject) {
		p.Report = Reject
	}
	l.signal = signal{pdu: p, due: true, wait: T263, retries: l.config.N263}
	l.misjudge(fault.T263Short, fault.T263Long, fault.ALDiscTooSeldom, fault.ALDiscTooOften)
}

func (l *AdvancedLink) takeDisc(p ALDisc) {
	refused := l.state == WaitOutConnect && p.Report != DiscSuccess
	closed := l.state == WaitDisconnect && p.Report == DiscSuccess
	switch {
	case p.Report == Close:
		l.takeClose(p.Link)
	case p.Link != l.number, refused && l.has(fault.ALIgnoresRefusal), closed && l.has(fault.ALIgnoresClosed):
	case refused && l.has(fault.ALRefusalConnects), closed && l.has(fault.ALOpenAfterOwnClose):
		l.enter(Connected)
	case refused, closed:
		l.enter(Idle)
	}
}

// takeClose confirms in any state, also for a link that is gone (22.3.3.3.2).
func (l *AdvancedLink) takeClose(number uint8) {
	if len(l.sender.window) > 0 && l.has(fault.ALBusyIgnoresClose) {
		return
	}
	if number == l.number && !l.has(fault.ALOpenAfterPeerClose) {
		l.enter(Idle)
	}
	switch {
	case l.has(fault.ALEchoesClose):
		l.reply = disc(number, Close)
	case !l.has(fault.ALCloseUnanswered):
		l.reply = disc(number, DiscSuccess)
	}
}
