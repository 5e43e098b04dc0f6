package llc_test

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/babble/tetrapeer"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
)

// Whatever the peer and the MAC say, every transfer comes to an end.
func TestBasicLinkTakesAnyPDUs(t *testing.T) {
	peer, link := tetrapeer.New(1), llc.NewBasicLink(llc.Config{T251: llc.T251, N252: 3, N253: 1})
	transfer, age, ended := &llc.Transfer{Result: llc.Done}, 0, 0
	tables := babble.Tables{}
	for range 5000 {
		if age++; transfer.Result != llc.Pending {
			transfer, age = &llc.Transfer{SDU: peer.Bits(1 + peer.IntN(400)), Unacknowledged: peer.OneIn(4), FCS: peer.OneIn(2)}, 0
			link.Send(transfer)
			ended++
		} else if age > 100 {
			t.Fatalf("transfer %d never ends", ended)
		}
		if pdu, err := llc.Decode(peer.LLC(nwk.DecodeUplink)); err == nil && peer.OneIn(2) {
			link.Receive(pdu)
		}
		link.Tick(true)
		for r := link.Next(peer.IntN(300)); r != nil; r = link.Next(peer.IntN(300)) {
			if _, err := llc.Decode(r.SDU); err != nil {
				t.Fatalf("it sent %v: %v", r.SDU, err)
			}
			r.Outcome = babble.Pick(peer.Source, mac.Sent, mac.Sent, mac.SentByRandomAccess, mac.RandomAccessFailed, mac.FragmentationFailed)
		}
		tables.Measure(link)
	}
	tables.AtMost(t, 4, mac.MaxSDU)
}
