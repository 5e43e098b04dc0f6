package mac_test

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/babble/tetrapeer"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

func TestBSTakesAnyBlocks(t *testing.T) {
	peer, bs, tables, sdus := tetrapeer.New(1), mac.NewBS(testBroadcast, ssi), babble.Tables{}, 0
	for now := range tdma.Time(10_000) {
		if peer.OneIn(200) {
			bs.Assign(tdma.Timeslot(1+peer.IntN(4)), babble.Pick(peer.Source, mac.Use{}, mac.Use{Marker: 9, Downlink: true, Uplink: true}))
		}
		bs.Transmit(now + 3)
		for _, h := range bs.Receive(now, peer.Uplink(ssi)) {
			if len(h.SDU) > mac.MaxSDU {
				t.Fatalf("an SDU of %d bits", len(h.SDU))
			} else if len(h.SDU) > 0 {
				sdus++
			}
		}
		if now%64 == 0 {
			tables.Measure(bs)
		}
	}
	if tables.AtMost(t, 500, mac.MaxSDU); sdus < 500 {
		t.Errorf("only %d SDUs came through", sdus)
	}
}

func TestMSTakesAnyBlocks(t *testing.T) {
	peer, l, tables, sdus := tetrapeer.New(2), newLink(ssi, 0, 0), babble.Tables{}, 0
	for now := l.now; now < 10_000; now++ {
		slot := l.bs.Transmit(now)
		if peer.OneIn(8) {
			slot.AACH.Bits = peer.Bits(lmac.AACH.Bits())
		}
		if peer.OneIn(2) {
			slot.Blocks = []mac.Block{peer.Downlink(lmac.SCHF, ssi)}
		}
		if l.ms.Idle() {
			l.ms.Send(&mac.Request{SDU: peer.Bits(1 + peer.IntN(600))})
		}
		sdus += len(l.ms.Receive(slot))
		for _, b := range l.ms.Transmit() {
			if _, err := mac.ParseUplink(b); err != nil {
				t.Fatalf("%v: it sent a block that cannot be read: %v", now, err)
			}
		}
		if now%64 == 0 {
			tables.Measure(l.ms)
		}
	}
	if tables.AtMost(t, 500, mac.MaxSDU); sdus < 200 {
		t.Errorf("only %d SDUs came through", sdus)
	}
}
