package mle_test

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// both checks that the bits and the PDU are each other's coding.
func both[P comparable](t *testing.T, s bits.String, want P) {
	t.Helper()
	var got P
	if err := codec.DecodeAll(s, &got); err != nil || got != want {
		t.Errorf("%v decodes as %+v, %v, want %+v", s, got, err, want)
	}
	if encoded, err := codec.Append(nil, want); err != nil || encoded.String() != s.String() {
		t.Errorf("%+v encodes as %v, %v, want %v", want, encoded, err, s)
	}
}

func TestServiceDetails(t *testing.T) {
	both(t, bits.Must("110101100001"), mle.ServiceDetails{
		Registration: true, Deregistration: true, NoMinimumMode: true, SystemWide: true, Voice: true, AdvancedLink: true,
	})
	both(t, bits.Must("101010010100"), mle.ServiceDetails{
		Registration: true, PriorityCell: true, Migration: true, CircuitData: true, SNDCP: true,
	})
}

type broadcast struct {
	PDU string
	ident.MNI
	Neighbours uint8        `json:"neighbour_cell_broadcast"`
	Load       mle.CellLoad `json:"cell_load"`
	LateEntry  uint8        `json:"late_entry"`
	LA         ident.LA     `json:"location_area"`
	Class      uint16       `json:"subscriber_class"`
	Services   uint64       `json:"bs_service_details"`
}

func TestRealBroadcasts(t *testing.T) {
	type row struct {
		Bits   bits.String
		Expect struct{ MAC []struct{ L3 broadcast } }
	}
	seen := map[string]bool{}
	for _, r := range vectors.Rows[row](t, "tetra-mac-llc/real-blocks.jsonl") {
		for _, m := range r.Expect.MAC {
			seen[m.L3.PDU] = true
			m.L3.check(t, r.Bits)
		}
	}
	if !seen[mle.Sync{}.Name()] || !seen[mle.SysInfo{}.Name()] {
		t.Errorf("found only %v", seen)
	}
}

func (b broadcast) check(t *testing.T, block bits.String) {
	switch b.PDU {
	case mle.Sync{}.Name():
		both(t, block[len(block)-29:], mle.Sync{
			MNI: b.MNI, NeighbourBroadcast: b.Neighbours&2 != 0, NeighbourEnquiry: b.Neighbours&1 != 0,
			Load: b.Load, LateEntry: b.LateEntry == 1,
		})
	case mle.SysInfo{}.Name():
		want := mle.SysInfo{LA: b.LA, SubscriberClass: b.Class}
		if err := codec.DecodeAll(bits.String{}.AppendUint(b.Services, 12), &want.Services); err != nil {
			t.Fatal(err)
		}
		both(t, block[len(block)-42:], want)
	}
}
