package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/sclnp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 6.3.1.
var sclnpPurposes = []purpose{{
	ID:      "TP/NWK/SCLNP/CA-01",
	Ref:     "26, 27",
	Title:   "Sends a connectionless packet in S1-DT",
	Select:  sendsSCLNP,
	Faults:  faults{fault.SCLNPSentAsSDS, fault.SCLNPWrongPDUType, fault.SCLNPLosesData},
	Initial: registered,
	Body: func(t *tester) {
		t.Provisional(sclnp.Provisional)
		t.do(upper.PacketSend{To: t.pixit.PeerISSI, Text: shortText})

		packet, err := sclnp.Decode(t.expect(sclnpPDU).L3.(nwk.Raw))
		if err != nil {
			t.failOnLastf("got another PDU, want S1-DT: %v", err)
		}
		// Only the user's own data tells S1-DT from SNDCP, which has its discriminator now.
		equal(t, "user data", string(packet.Data.Pack()), shortText)
	},
}}

var sclnpPDU = template{layer: layer3, name: "S1-DT", match: func(m cell.Uplink) bool {
	raw, ok := m.L3.(nwk.Raw)
	return ok && raw.Protocol == sclnp.Protocol
}}
