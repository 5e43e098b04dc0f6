package mac_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// These tests put each machine against real equipment rather than its own peer.

// timeline is the recorded downlink of a live cell.
func timeline(t *testing.T) []mac.Slot {
	var slots []mac.Slot
	for _, row := range vectors.Rows[blockRow](t, "tetra-mac-llc/testnet-timeline.jsonl") {
		at := tdma.At(row.Time.MN, row.Time.FN, tdma.Timeslot(row.Time.TN))
		if row.Time.MN < 40 {
			at = at.Add(tdma.Hyperframe)
		}
		if len(slots) == 0 || slots[len(slots)-1].Time != at {
			slots = append(slots, mac.Slot{Time: at})
		}
		if s, b := &slots[len(slots)-1], row.block(t); b.Channel == lmac.AACH {
			s.AACH = b
		} else {
			s.Blocks = append(s.Blocks, b)
		}
	}
	return slots
}

// liveBroadcast is what that cell says of itself, in the slots given.
func liveBroadcast(t *testing.T, slots []mac.Slot) (b mac.Broadcast, epoch tdma.Span) {
	for _, s := range slots {
		for _, block := range s.Blocks {
			switch p := parse(t, "dl", block)[0]; h := p.Header.(type) {
			case mac.Sync:
				b.Sync, b.SyncSDU = h, p.SDU
			case mac.SysInfo:
				if h.Option == mac.DefaultAccessCode {
					h.Services = b.SysInfo.Services
				} else {
					h.Access = b.SysInfo.Access
				}
				b.SysInfo, b.SysInfoSDU = h, p.SDU
			}
		}
	}
	return b, tdma.Span(b.SysInfo.Hyperframe) * tdma.Hyperframe
}

func TestBSIdlesLikeALiveCell(t *testing.T) {
	idle := timeline(t)[:4*tdma.Multiframe]
	broadcast, epoch := liveBroadcast(t, idle)
	bs := mac.NewBS(broadcast)
	bs.Policy.Frame = mac.TenSubslots

	// Which idle form or SYSINFO goes in which slot is a cell's own choice, save
	// in the slots of 9.5.2. So the two must agree on what they send in all.
	var ours, theirs [2]map[string]bool
	for i := range 2 {
		ours[i], theirs[i] = map[string]bool{}, map[string]bool{}
	}
	describe := func(s mac.Slot, seen [2]map[string]bool) string {
		var blocks string
		for _, b := range s.Blocks {
			if blocks += " " + b.Channel.String(); b.Channel == lmac.BNCH {
				seen[0][b.Bits.String()] = true
			} else {
				blocks += " " + b.Bits.String()
			}
		}
		if s.Time.TN() == mac.MCCH && !s.Time.HasBSCH() && !s.Time.HasBNCH() {
			seen[1][blocks], blocks = true, ""
		}
		return s.AACH.Bits.String() + blocks
	}
	for _, live := range idle {
		if got, want := describe(bs.Transmit(live.Time.Add(epoch)), ours), describe(live, theirs); got != want {
			t.Fatalf("%v:\ngot  %s\nwant %s", live.Time, got, want)
		}
	}
	if diff := cmp.Diff(theirs, ours); diff != "" {
		t.Errorf("SYSINFO and idle MCCH slots (-live +ours):\n%s", diff)
	}
}

func TestBSServesRealHandsets(t *testing.T) {
	for _, row := range sequences(t) {
		first := row.Blocks[0].block(t)
		if first.Channel != lmac.SCHHU {
			continue
		}
		bs := mac.NewBS(testBroadcast, row.Expect.SSI)
		start := tdma.At(1, 1, 1)
		first.Half = mac.Second
		bs.Receive(start, []mac.Block{first})

		next := start.Add(tdma.Frame)
		answer, _ := parse(t, "dl", bs.Transmit(next).Blocks[0])[0].Header.(mac.Resource)
		if answer.SSI != row.Expect.SSI || !answer.RandomAccessFlag || answer.Grant == nil {
			t.Fatalf("%s: answered %+v", row.Name, answer)
		}
		granted := answer.Grant.Opportunities(next)
		if len(granted) != len(row.Blocks)-1 {
			t.Fatalf("%s: granted %v for %d more blocks", row.Name, granted, len(row.Blocks)-1)
		}
		var sdu bits.String
		for i, o := range granted {
			b := row.Blocks[1+i].block(t)
			if b.Half = o.Half; (b.Channel == lmac.SCHF) != (o.Half == mac.Whole) {
				t.Errorf("%s: granted %v for %v", row.Name, o, b.Channel)
			}
			sdu = bs.Receive(o.Time, []mac.Block{b})[0].SDU
		}
		if sdu.String() != row.Expect.SDU.String() {
			t.Errorf("%s: got %v, want %v", row.Name, sdu, row.Expect.SDU)
		}
	}
}

func TestMSFragmentsLikeRealHandsets(t *testing.T) {
	for _, row := range vectors.Rows[sequenceRow](t, "tetra-mac-llc/real-sequences.jsonl") {
		if row.Dir != "ul" {
			continue
		}
		l := newLink(row.Expect.SSI, 1, 0)
		l.ms.Send(&mac.Request{SDU: row.Expect.SDU})
		l.run(tdma.Multiframe)
		if len(l.sent) != len(row.Blocks) {
			t.Fatalf("%s: sent %d blocks, want %d", row.Name, len(l.sent), len(row.Blocks))
		}
		for i, b := range l.sent {
			if diff := cmp.Diff(parse(t, "ul", row.Blocks[i].block(t))[0], parse(t, "ul", b)[0], ignoreBlanks); diff != "" {
				t.Errorf("%s, block %d (-real +ours):\n%s", row.Name, i+1, diff)
			}
		}
	}
}

func TestMSFollowsALiveCell(t *testing.T) {
	ms := newMS(101, 1)
	var got []string
	var last tdma.Time
	for _, s := range timeline(t) {
		if s.Time == tdma.At(52, 1, 1) {
			// The recording starts here, with the answer to this access.
			ms.Send(&mac.Request{SDU: make(bits.String, 123)})
			ms.Receive(mac.Slot{Time: s.Time.Add(-tdma.Frame), AACH: mac.Block{Channel: lmac.AACH, Bits: bits.Must("00001010001010")}})
			ms.Transmit()
		}
		for _, d := range ms.Receive(s) {
			if !d.Broadcast {
				got = append(got, fmt.Sprintf("%d/%d down", s.Time.MN(), s.Time.FN()))
			}
		}
		for _, b := range ms.Transmit() {
			got = append(got, fmt.Sprintf("%d/%d %s", s.Time.MN(), s.Time.FN(), parse(t, "ul", b)[0].Header.Name()))
		}
		last = s.Time
	}
	want := []string{
		"52/1 MAC-END-HU", "52/2 down", "52/2 down", "52/2 MAC-ACCESS", "52/12 down", // registration
		"6/17 down", "7/1 down", "7/1 MAC-ACCESS", "7/2 down", // call set-up; the repeats come after it has left
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	for next := last + 1; next <= last+4; next++ {
		if ms.Listens(next) != (next.TN() == 2) {
			t.Errorf("after the allocation of slot 2, listening to slot %d is %v", next.TN(), ms.Listens(next))
		}
	}
}
