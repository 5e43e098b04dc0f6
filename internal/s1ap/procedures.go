package s1ap

import (
	"fmt"
	"slices"
	"strings"
)

// S1AP's procedure codes, outcomes and establishment causes (TS 36.413).
const (
	rabSetup         = 5
	contextSetup     = 9
	paging           = 10
	initialUEMessage = 12
	capabilityInfo   = 22
	contextRelease   = 23

	request, success, failure = 0, 1, 2

	mtAccess, moData = 2, 4
)

// NAS message types (TS 24.301, 9.8).
const (
	attachRequest, attachAccept, attachComplete, attachReject = 0x41, 0x42, 0x43, 0x44
	tauRequest, tauAccept, tauComplete, tauReject             = 0x48, 0x49, 0x4A, 0x4B
	serviceReject                                             = 0x4E
	authRequest, authResponse, authFailure                    = 0x52, 0x53, 0x5C
	modeCommand, modeComplete, modeReject                     = 0x5D, 0x5E, 0x5F
	defaultRequest, defaultAccept, defaultReject              = 0xC1, 0xC2, 0xC3
	dedicatedRequest, dedicatedAccept, dedicatedReject        = 0xC5, 0xC6, 0xC7
	pdnRequest, pdnReject                                     = 0xD0, 0xD1
	infoRequest, infoResponse                                 = 0xD9, 0xDA

	serviceRequestHeader = 12 // a security header type: the message has no type of its own
)

func s1(code, result int) match {
	return func(p PDU) bool { return p.has(procedureCode, code) && p.has(outcome, result) }
}

func nas(messageType int) match {
	return func(p PDU) bool { return p.has(emm, messageType) || p.has(esm, messageType) }
}

func (m match) and(f field, value int) match {
	return func(p PDU) bool { return m(p) && p.has(f, value) }
}

func expect(want match, refusals ...match) func(*walk) Step {
	return func(w *walk) Step { return w.expect(want, refusals...) }
}

var serviceRequest = s1(initialUEMessage, request).and(security, serviceRequestHeader)

// Procedures lists the generic procedures.
func Procedures() []Procedure {
	return []Procedure{Registration, Originated, Terminated, ChangeOfCells}
}

// Registration is table 5.4.2.3-1.
var Registration = Procedure{"5.4.2", "UE registration", holds(nas(attachRequest)), []step{
	{"2", "RRCConnectionRequest", nil},
	{"3", "RRCConnectionSetup", nil},
	{"4", "ATTACH REQUEST with PDN CONNECTIVITY REQUEST", func(w *walk) Step {
		return w.expect(nas(attachRequest)).unless(w.last.has(esm, pdnRequest), "no PDN CONNECTIVITY REQUEST")
	}},
	{"5", "AUTHENTICATION REQUEST", expect(nas(authRequest))},
	{"6", "AUTHENTICATION RESPONSE", expect(nas(authResponse), nas(authFailure))},
	{"7", "NAS SECURITY MODE COMMAND", expect(nas(modeCommand))},
	{"8", "NAS SECURITY MODE COMPLETE", expect(nas(modeComplete), nas(modeReject))},
	{"9a1", "ESM INFORMATION REQUEST", ifESMInformation(infoRequest)},
	{"9a2", "ESM INFORMATION RESPONSE", ifESMInformation(infoResponse)},
	{"10", "SecurityModeCommand", nil},
	{"11", "SecurityModeComplete", nil},
	{"12", "UECapabilityEnquiry", nil},
	{"13", "UECapabilityInformation, as the eNodeB passes it on", aside(expect(s1(capabilityInfo, request)))},
	{"14", "ATTACH ACCEPT with the default bearer", acceptAttach},
	{"15", "RRCConnectionReconfigurationComplete, as the eNodeB reports it", aside(contextIsSetUp)},
	{"16", "ATTACH COMPLETE with the default bearer's accept", func(w *walk) Step {
		return w.expect(nas(attachComplete), nas(defaultReject)).unless(w.last.has(esm, defaultAccept), "the default bearer is not accepted")
	}},
	{"16A", "Further PDN connections", aside(furtherPDNs)},
	{"17", "RRCConnectionRelease, as the MME commands it", expect(s1(contextRelease, request))},
}}

// Originated is table 5.4.3.3-1.
var Originated = Procedure{"5.4.3", "Client originated communication", fitsCall(moData, mtAccess), callSteps(moData, "mo-Data")}

// Terminated is table 5.4.4.3-1.
var Terminated = Procedure{
	"5.4.4", "Client terminated communication", fitsCall(mtAccess, moData),
	append([]step{{"1", "Paging", paged}}, callSteps(mtAccess, "mt-Access")...),
}

// ChangeOfCells is table 5.4.9.3-2.
var ChangeOfCells = Procedure{"5.4.9", "Change of cells", holds(nas(tauRequest)), []step{
	{"1", "Cell levels T1", nil},
	{"2", "Reselection to cell 2", nil},
	{"3", "Cell levels T2", nil},
	{"4a", "TRACKING AREA UPDATE REQUEST in the second PLMN", updateInVisitedPLMN},
	{"4b", "TRACKING AREA UPDATE ACCEPT", expect(nas(tauAccept), nas(tauReject))},
	{"4c", "TRACKING AREA UPDATE COMPLETE", expect(nas(tauComplete))},
}}

func holds(m match) func(*connection) int {
	return func(c *connection) int {
		if c.any(m) {
			return 1
		}
		return 0
	}
}

// fitsCall prefers a connection with a dedicated bearer, and then one with the right
// cause. One with the cause of a call the other way is that procedure's.
func fitsCall(wantCause, otherCause int) func(*connection) int {
	return func(c *connection) int {
		if c.any(nas(attachRequest)) || c.any(serviceRequest.and(cause, otherCause)) {
			return 0
		}
		return 2*holds(nas(dedicatedRequest))(c) + holds(serviceRequest.and(cause, wantCause))(c)
	}
}

var contextIsSetUp = expect(s1(contextSetup, success), s1(contextSetup, failure))

func ifESMInformation(messageType int) func(*walk) Step {
	return func(w *walk) Step {
		if !w.any(nas(attachRequest).and(esmInfoFlag, 1)) {
			return Step{Outcome: NotNeeded, Detail: "the UE has no ESM information to send"}
		}
		return w.expect(nas(messageType))
	}
}

// acceptAttach also checks the bearer of the MCPTT APN, which may come in step 16A (5.4.1A).
func acceptAttach(w *walk) Step {
	step := w.expect(nas(attachAccept), nas(attachReject)).unless(w.last.has(esm, defaultRequest), "no default bearer")
	var found []string
	for _, p := range w.pdus {
		name := strings.Join(p.fields[apn], "")
		if !p.has(esm, defaultRequest) {
			continue
		}
		// The network may append its operator identifier (TS 23.003, 9.1).
		ours := w.APN == "" || strings.EqualFold(name, w.APN) || strings.HasPrefix(strings.ToLower(name), strings.ToLower(w.APN)+".mnc")
		if ours && p.has(qci, w.SignallingQCI) && p.has(rabQCI, w.SignallingQCI) {
			return step
		}
		found = append(found, fmt.Sprintf("QCI %d for %q", p.number(qci), name))
	}
	return step.unless(false, "default bearers: got %s, want QCI %d for the MCPTT APN", strings.Join(found, " and "), w.SignallingQCI)
}

func furtherPDNs(w *walk) Step {
	step := Step{Outcome: NotNeeded, Detail: "the UE asks for none"}
	for _, p := range w.pdus {
		if !p.has(esm, pdnRequest) || p.has(emm, attachRequest) {
			continue
		}
		w.frame = max(p.Frame, w.frame+1)
		if step = w.expect(nas(defaultRequest), nas(pdnReject)); step.Outcome == Pass {
			granted := w.frame
			step = w.expect(nas(defaultAccept).and(bearer, w.last.number(bearer)), nas(defaultReject))
			w.frame = granted
		}
		if step.Outcome != Pass {
			break
		}
	}
	return step
}

func callSteps(wantCause int, causeName string) []step {
	return []step{
		{"2", "RRCConnectionRequest with the cause " + causeName + ", as the eNodeB reports it", func(w *walk) Step {
			step := w.expect(s1(initialUEMessage, request))
			return step.unless(w.last.has(cause, wantCause), "establishment cause: got %d, want %d (%s)", w.last.number(cause), wantCause, causeName)
		}},
		{"3", "RRCConnectionSetup", nil},
		{"4", "SERVICE REQUEST", expect(serviceRequest)},
		{"5", "SecurityModeCommand", nil},
		{"6", "SecurityModeComplete", nil},
		{"7", "The default bearer's radio bearer, as the MME asks for it", expect(s1(contextSetup, request), nas(serviceReject))},
		{"8", "RRCConnectionReconfigurationComplete, as the eNodeB reports it", aside(contextIsSetUp)},
		{"13", "ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST", dedicatedBearer},
		{"14", "RRCConnectionReconfigurationComplete, as the eNodeB reports it", aside(func(w *walk) Step {
			step := w.expect(s1(rabSetup, success).and(rab, w.dedicated()))
			return step.unless(w.last.fields[rabFailed] == nil, "the eNodeB could not set the bearer up")
		})},
		{"15", "ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT", func(w *walk) Step {
			return w.expect(nas(dedicatedAccept).and(bearer, w.dedicated()), nas(dedicatedReject))
		}},
	}
}

func dedicatedBearer(w *walk) Step {
	if step := w.expect(nas(dedicatedRequest).and(qci, w.VoiceQCI).and(rabQCI, w.VoiceQCI)); step.Outcome == Pass {
		step.Detail = fmt.Sprintf("bearer %d, linked to %d", w.last.number(bearer), w.last.number(linkedBearer))
		return step
	}
	step := w.expect(nas(dedicatedRequest))
	return step.unless(false, "QCI: got %d in NAS and %d in S1AP, want %d", w.last.number(qci), w.last.number(rabQCI), w.VoiceQCI)
}

// dedicated is the bearer of step 13, or -1.
func (w *walk) dedicated() int {
	if !w.last.has(esm, dedicatedRequest) {
		return -1
	}
	return w.last.number(bearer)
}

// paged looks back for a paging of the identity that the UE then gave, as far as
// that UE's previous connection.
func paged(w *walk) Step {
	identity := w.pdus[0].number(tmsi)
	for _, p := range slices.Backward(w.before) {
		if p.has(tmsi, identity) && p.has(procedureCode, paging) {
			return Step{Outcome: Pass, Frame: p.Frame}
		} else if p.has(tmsi, identity) {
			break
		}
	}
	return Step{Outcome: NotObserved}
}

// plmn is the MCC and MNC of the message's tracking area. An MNC's leading zeros are lost.
func (p PDU) plmn() (id [2]int, ok bool) {
	if !p.has(procedureCode, initialUEMessage) || len(p.numbers(mcc)) == 0 || len(p.numbers(mnc)) == 0 {
		return id, false
	}
	// The NAS message, which may name the last tracking area, comes before the eNodeB's own.
	mccs, mncs := p.numbers(mcc), p.numbers(mnc)
	return [2]int{mccs[len(mccs)-1], mncs[len(mncs)-1]}, true
}

func updateInVisitedPLMN(w *walk) Step {
	step := w.expect(nas(tauRequest))
	got, known := w.pdus[0].plmn()
	var want [2]int
	if _, err := fmt.Sscanf(w.VisitedPLMN, "%3d%d", &want[0], &want[1]); err == nil && known {
		return step.unless(got == want, "PLMN: got %03d%02d, want %s", got[0], got[1], w.VisitedPLMN)
	}
	for _, p := range w.before {
		if home, ok := p.plmn(); ok && known {
			return step.unless(got != home, "the PLMN is still %03d%02d", got[0], got[1])
		}
	}
	return Step{Outcome: NotObserved, Frame: step.Frame, Detail: "there is an update, but nothing shows that the PLMN is another"}
}
