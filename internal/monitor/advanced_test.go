package monitor_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

func hear(t *testing.T, m *monitor.Monitor, to ident.SSI, p llc.PDU) monitor.Message {
	t.Helper()
	sdu, err := llc.Encode(p)
	if err != nil {
		t.Fatal(err)
	}
	block, err := mac.Pack(lmac.SCHF, mac.PDU{Header: mac.Resource{Address: mac.To(to), Length: 34}, SDU: sdu})
	if err != nil {
		t.Fatal(err)
	}
	return m.Read(1, block).Messages[0]
}

func TestJoinsSegmentsByAddress(t *testing.T) {
	command, err := nwk.Encode(mm.DLocationUpdateCommand{})
	if err != nil {
		t.Fatal(err)
	}
	ours := llc.Segments(llc.Payload{SDU: command, Check: llc.GoodFCS}, 2, 30, 30)
	theirs := llc.Segments(llc.Payload{SDU: nwk.Filler(2, 0), Check: llc.BadFCS}, 2, 30, 30)

	var m monitor.Monitor
	hear(t, &m, 1, ours[1])
	hear(t, &m, 2, theirs[0])
	if got := hear(t, &m, 1, ours[0]); !strings.HasSuffix(got.Name(), "AL-DATA / D-LOCATION UPDATE COMMAND") {
		t.Errorf("got %q", got.Details())
	}
	if got := hear(t, &m, 2, theirs[1]); got.L3 != nil || !strings.HasSuffix(got.Details()[1], "(completes SDU 2: 16 bits, wrong FCS)") {
		t.Errorf("got %q", got.Details())
	}

	for _, between := range []llc.PDU{llc.ALDisc{}, llc.ALData{NS: 5}} {
		hear(t, &m, 1, ours[0])
		hear(t, &m, 1, between)
		if got := hear(t, &m, 1, ours[1]); got.Joined != nil {
			t.Errorf("joined a stale segment across %s", between.Name())
		}
		hear(t, &m, 1, between)
	}
}

func TestSaysWhatAnAcknowledgementMeans(t *testing.T) {
	ack := llc.ALAck{Blocks: []llc.AckBlock{{NR: 7}, {NR: 0, Length: 4, SR: 2, Bitmap: bits.Must("101")}}}
	details := hear(t, &monitor.Monitor{}, 1, ack).Details()
	if !slices.ContainsFunc(details, func(line string) bool {
		return strings.HasSuffix(line, "(SDU 7: received whole, SDU 0: missing segments [2 4])")
	}) {
		t.Errorf("got %q", details)
	}
}
