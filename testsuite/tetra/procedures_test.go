package tetra

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func mustPass(t *testing.T, body func(*tester)) {
	t.Helper()
	for seed := range uint64(4) {
		if got := runOn(t, DefaultConfig(), purpose{Initial: registered, Body: body}, seed, ""); got.Verdict != tp.Pass {
			t.Errorf("seed %d: %s: %s", seed, got.Verdict, got.Reason)
		}
	}
}

func TestOutgoingCallIsConnectedAndCleared(t *testing.T) {
	mustPass(t, func(t *tester) {
		t.do(upper.Dial{To: t.pixit.PeerISSI})
		equal(t, "called party", expectL3[cmce.USetup](t).Called, cmce.To(t.pixit.PeerISSI))
		t.send(cmce.DCallProceeding{Call: 7, Hook: true})
		t.send(cmce.DConnect{Call: 7, Hook: true, Grant: cmce.NotGranted})
		t.send(cmce.DSetup{Call: 8, Hook: true})
		equal(t, "answer to a second call", expectL3[cmce.UDisconnect](t).Cause, cmce.CalledPartyBusy)
		t.send(cmce.DDisconnect{Call: 7, Cause: cmce.UserRequested})
		equal(t, "call identifier", expectL3[cmce.URelease](t).Call, 7)
	})
}

func TestAcceptsARealDemandAsItsNetworkDid(t *testing.T) {
	sdus := map[string]bits.String{}
	for _, row := range vectors.Rows[struct {
		Name string
		Bits bits.String
	}](t, "tetra-nwk/offair.jsonl") {
		sdus[row.Name] = row.Bits
	}
	demand, err := nwk.DecodeUplink(sdus["itsi-attach-demand"])
	if err != nil {
		t.Fatal(err)
	}
	got, err := nwk.Encode(acceptOf(demand.(mm.ULocationUpdateDemand)))
	if want := sdus["itsi-attach-accept"]; err != nil || got.String() != want.String() {
		t.Errorf("got  %v, %v\nwant %v", got, err, want)
	}
}

func TestAnswersWhatAHandsetSendsUnasked(t *testing.T) {
	mustPass(t, func(t *tester) {
		for _, p := range []nwk.PDU{
			mm.UAttachDetachGroupIdentity{Groups: []mm.GroupUplink{{GSSI: 5}}},
			mm.UStatus{Status: mm.EnergySavingRequest, EnergySaving: mm.EG1},
		} {
			t.respond(p)
			t.expect(acknowledgement) // so an answer went on air
		}
	})
}
