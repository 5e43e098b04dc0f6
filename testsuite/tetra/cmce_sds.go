package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

const asText = "User defined data is now a text message, which starts with a protocol identifier (clause 29)."

// ETS 300 394-2-1, 6.1.3.
var sdsPurposes = []purpose{{
	ID:      "TP/NWK/CMCE/SDS/IC-01",
	Ref:     "14.4.4, 14.5.5.1",
	Title:   "Takes a short data message",
	Select:  receivesText,
	Faults:  faults{fault.DropsText, fault.TextLosesLastCharacter},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted(asText)
		t.send(t.text(shortText))
		t.expectShown(upper.ShowsText{From: t.pixit.PeerISSI, Text: shortText}, "the text of D-SDS-DATA")
	},
}, {
	ID:      "TP/NWK/CMCE/SDS/IC-02",
	Ref:     "14.4.4, 14.5.5.1",
	Title:   "Takes a status message",
	Select:  receivesStatus,
	Faults:  faults{fault.DropsStatus, fault.StatusBytesSwapped},
	Initial: registered,
	Body: func(t *tester) {
		t.send(cmce.DStatus{Calling: cmce.From(t.pixit.PeerISSI), Status: cmce.Status(t.pixit.Status)})
		t.expectShown(upper.ShowsStatus{From: t.pixit.PeerISSI, Status: t.pixit.Status}, "the status of D-STATUS")
	},
}, {
	ID:      "TP/NWK/CMCE/SDS/OG-01",
	Ref:     "14.4.4, 14.5.5.2",
	Title:   "Sends a short data message in U-SDS-DATA",
	Select:  sendsText,
	Faults:  faults{fault.TextSentAsStatus, fault.TextLosesLastCharacter},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted(asText)
		t.do(upper.SendText{To: t.pixit.PeerISSI, Text: shortText})
		// A handset may send short data of its own meanwhile, such as its location.
		m := t.expect(template{layer3, "U-SDS-DATA with a text", func(m cell.Uplink) bool {
			_, ok := textOf(m)
			return ok
		}})
		text, _ := textOf(m)
		equal(t, "text", text, shortText)
	},
}, {
	ID:      "TP/NWK/CMCE/SDS/OG-02",
	Ref:     "14.4.4, 14.5.5.2",
	Title:   "Sends a status message in U-STATUS",
	Select:  sendsStatus,
	Faults:  faults{fault.StatusSentAsSDS, fault.StatusBytesSwapped},
	Initial: registered,
	Body: func(t *tester) {
		t.do(upper.SendStatus{To: t.pixit.PeerISSI, Status: t.pixit.Status})
		got := expectL3[cmce.UStatus](t)
		t.Postamble(func() { t.send(cmce.DStatus{Calling: cmce.From(statusCentre), Status: statusAcknowledged}) })
		equal(t, "pre-coded status", uint16(got.Status), t.pixit.Status)
	},
}}

// Real handsets repeat U-STATUS until they get this answer, which no clause asks for.
const (
	statusCentre       ident.SSI   = 0xFFFFFD
	statusAcknowledged cmce.Status = 0xFE00
)

// text is a text message from the peer.
func (t *tester) text(text string) cmce.DSDSData {
	transfer, err := sdstl.NewText(text, sdstl.Latin1)
	if err != nil {
		panic(err)
	}
	return cmce.DSDSData{Calling: cmce.From(t.pixit.PeerISSI), Data: cmce.Data4(encoded(sdstl.Encode(transfer)))}
}

func textOf(m cell.Uplink) (string, bool) {
	sds, _ := m.L3.(cmce.USDSData)
	message, err := sdstl.Decode(sds.Data.Data4)
	if err != nil {
		return "", false
	}
	text, err := sdstl.TextOf(message)
	return text, err == nil
}

// expectShown asks the user about a message that has just been sent.
func (t *tester) expectShown(question upper.Request, what string) {
	t.Assume("the message did not reach the handset's layer 3", func() { t.expect(acknowledgement) })
	t.settle()
	if !t.do(question) {
		t.Failf("got no such message on the display, want %s", what)
	}
}
