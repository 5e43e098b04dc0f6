package dmmac_test

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

type row struct {
	Name   string
	Bits   bits.String
	Expect struct {
		Colour lmac.Scrambling `json:"colour_code"`
		Blocks []struct {
			Channel       string
			Type1, Speech bits.String
			Errors        int `json:"channel_errors"`
		}
	}
}

// blocks also reports whether the burst was received without an error.
func (r row) blocks() (blocks []dmmac.Block, clean bool) {
	clean = len(r.Expect.Blocks) > 0
	for _, b := range r.Expect.Blocks {
		ch := dmmac.SCHS
		for ch.String() != b.Channel {
			ch++
		}
		blocks, clean = append(blocks, dmmac.Block{Channel: ch, Bits: slices.Concat(b.Type1, b.Speech)}), clean && b.Errors == 0
	}
	return blocks, clean
}

func rows(t *testing.T, name string) []row { return vectors.Rows[row](t, "tetra-dmo/"+name+".jsonl") }

// again takes a signalling block apart as far as it goes, and builds it anew.
func again(t *testing.T, b dmmac.Block, types map[dmmac.MessageType]bool) dmmac.Block {
	r := new(dmmac.Reader).Read(b)
	if r.Err != nil {
		t.Fatal(r.Err)
	}
	m := r.Message
	if r.Part == dmmac.Whole {
		pdu, spare, err := dmcc.Decode(m)
		if err != nil || spare != 0 {
			t.Fatalf("%v: %d bits are spare: %v", m.Type, spare, err)
		}
		if m, err = dmcc.Encode(m.Envelope, pdu); err != nil {
			t.Fatal(err)
		}
		types[m.Type] = true
	}
	built, err := dmmac.Pack(b.Channel, r.Header, m.Body)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func TestEveryErrorFreeBurstIsBuiltAgainFromItsFields(t *testing.T) {
	types := map[dmmac.MessageType]bool{}
	for _, file := range []string{"offair-a1", "offair-a2", "offair-b1", "offair-speech", "generated"} {
		built := 0
		for _, r := range rows(t, file) {
			blocks, clean := r.blocks()
			if !clean {
				continue
			}
			for i, b := range blocks {
				if b.Channel.Signalling() {
					blocks[i] = again(t, b, types)
				}
			}
			// Two preambles were received with an error.
			got := dmmac.Burst{Blocks: blocks, Colour: r.Expect.Colour}.Append(nil, new(lmac.Coder))
			if built++; !slices.Equal(got[12:], r.Bits[12:]) || file == "generated" && !slices.Equal(got, r.Bits) {
				t.Errorf("%s:\ngot  %v\nwant %v", r.Name, got, r.Bits)
			}
		}
		t.Logf("%s: %d bursts", file, built)
	}
	if len(types) != 21 {
		t.Errorf("%d types of message, want 21", len(types))
	}
}

func compose(l *dmmac.Link, until tdma.Time) (bursts []bits.String) {
	for l.Next() < until {
		if blocks, b := l.Compose(nil); blocks != nil {
			bursts = append(bursts, b.Bits)
		}
	}
	return bursts
}

func TestALinkSendsASetUpAsARealRadioDoes(t *testing.T) {
	recorded := rows(t, "offair-a1")[:12]
	blocks, _ := recorded[0].blocks()
	start := tdma.At(1, 5, 1)
	link := dmmac.NewLink(start, 0)
	end, err := link.Send(dmmac.Transmission{Message: new(dmmac.Reader).Read(blocks[1]).Message, Pattern: dmmac.Opening, Frames: 3})
	sent := compose(link, start.Add(tdma.Multiframe))
	if err != nil || end != tdma.At(1, 8, 1) || len(sent) != len(recorded) {
		t.Fatalf("%d bursts that end before %v: %v", len(sent), end, err)
	}
	for i, r := range recorded {
		if _, clean := r.blocks(); clean && !slices.Equal(sent[i][12:], r.Bits[12:]) {
			t.Errorf("%s differs", r.Name)
		}
	}
}

func TestALinkCutsTheSameFragmentsAndAddsTheSameFCS(t *testing.T) {
	var reader dmmac.Reader
	var start tdma.Time
	var want []bits.String // from the last DSB on, without DM-SDS OCCUPIED
	messages := 0
	for _, r := range rows(t, "generated") {
		blocks, _ := r.blocks()
		var last dmmac.Reading
		for _, b := range blocks {
			last = reader.Read(b)
		}
		switch last.Part {
		case dmmac.First:
			if sync, _, _ := dmmac.Parse(blocks[0]); sync.(dmmac.Sync).Slot == 0 {
				start, want = sync.(dmmac.Sync).Time(), nil
			}
			want = append(want, r.Bits)
		case dmmac.Middle:
			want = append(want, r.Bits)
		case dmmac.Last:
			messages++
			if got := sendAgain(t, last.Message, start); !slices.EqualFunc(got, append(want, r.Bits), slices.Equal) {
				t.Errorf("%s: the %d bursts differ", r.Name, len(got))
			}
		}
	}
	if messages != 6 {
		t.Errorf("%d fragmented messages, want 6", messages)
	}
}

func sendAgain(t *testing.T, m dmmac.Message, start tdma.Time) []bits.String {
	pdu, _, err := dmcc.Decode(m)
	if err != nil || dmcc.CheckFCS(m) == llc.BadFCS {
		t.Fatal(dmcc.CheckFCS(m), err)
	}
	if data, ok := pdu.(dmcc.SDSData); ok && data.HasFCS {
		data.FCS = 0
		pdu = dmcc.SDSData{ShortData: data.WithFCS()}
	}
	link := dmmac.NewLink(start, 0)
	m, _ = dmcc.Encode(m.Envelope, pdu)
	end, err := link.Send(dmmac.Transmission{Message: m, Pattern: dmmac.Opening})
	if err != nil {
		t.Fatal(err)
	}
	return compose(link, end)
}
