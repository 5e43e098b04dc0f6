package monitor_test

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

type row struct {
	Name, Dir string
	Channel   lmac.Channel
	Bits      bits.String
	Blocks    []row
	Expect    struct {
		PDUs []string
		SSI  ident.SSI
	}
}

func (r row) direction() monitor.Direction {
	if r.Dir == "ul" {
		return monitor.Uplink
	}
	return monitor.Downlink
}

func (r row) block() mac.Block { return mac.Block{Channel: r.Channel, Bits: r.Bits} }

func TestNamesEveryVector(t *testing.T) {
	for _, file := range []string{"real-blocks", "generated-blocks", "testnet-timeline", "real-sequences", "generated-sequences"} {
		for _, r := range vectors.Rows[row](t, "tetra-mac-llc/"+file+".jsonl") {
			if r.Blocks == nil {
				r.Blocks = []row{r}
			}
			m := monitor.Monitor{Direction: r.direction()}
			var names []string
			var messages []monitor.Message
			for _, b := range r.Blocks {
				reading := m.Read(1, b.block())
				names, messages = append(names, reading.Names()...), append(messages, reading.Messages...)
			}
			if ssi, ok := messages[0].SSI(); !slices.Equal(names, r.Expect.PDUs) || ok != (r.Expect.SSI != 0) || ok && ssi != r.Expect.SSI {
				t.Errorf("%s: %q for %d, want %q for %d", r.Name, names, ssi, r.Expect.PDUs, r.Expect.SSI)
			}
			for _, message := range messages {
				checkLayer3(t, r.Name, message)
			}
		}
	}
}

func TestNamesEveryLLCVector(t *testing.T) {
	for _, r := range vectors.Rows[row](t, "tetra-mac-llc/llc-pdus.jsonl") {
		m := monitor.Dissect(r.direction(), mac.PDU{}, r.Bits)
		if names := (monitor.Reading{Messages: []monitor.Message{m}}).Names(); !slices.Equal(names, r.Expect.PDUs) {
			t.Errorf("%s: %q, want %q", r.Name, names, r.Expect.PDUs)
		}
		checkLayer3(t, r.Name, m)
	}
}

func checkLayer3(t *testing.T, name string, m monitor.Message) {
	t.Helper()
	if m.Err != nil {
		t.Errorf("%s: %v", name, m.Err)
	}
	if payload, ok := llc.PayloadOf(m.LLC); ok && m.L3 != nil {
		if sdu, err := nwk.Encode(m.L3); err != nil || !slices.Equal(sdu, payload.SDU) {
			t.Errorf("%s: %s encodes as %v, %v; want %v", name, m.L3.Name(), sdu, err, payload.SDU)
		}
	}
}

func TestJoinsNoFragmentsAcrossALoss(t *testing.T) {
	for _, r := range vectors.Rows[row](t, "tetra-mac-llc/real-sequences.jsonl") {
		m := monitor.Monitor{Direction: r.direction()}
		m.Read(1, r.Blocks[0].block())
		m.Read(1, mac.Block{Channel: lmac.SCHF, Bad: true})
		if names := m.Read(1, r.Blocks[1].block()).Names(); len(names) != 1 {
			t.Errorf("%s: %q, want only the last fragment", r.Name, names)
		}
	}
}
