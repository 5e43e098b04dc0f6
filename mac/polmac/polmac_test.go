package polmac_test

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

type blockRow struct {
	Name   string
	Bits   bits.String
	Expect struct {
		FN     []int
		Parity string `json:"parity_hex"`
		TSDU   string `json:"tsdu_hex"`
	}
}

func offAir(t *testing.T) map[string]blockRow {
	t.Helper()
	rows := map[string]blockRow{}
	for _, row := range vectors.Rows[blockRow](t, "tetrapol/offair_blocks.jsonl") {
		rows[row.Name] = row
	}
	return rows
}

func TestOffAirBlocksBothWays(t *testing.T) {
	rows := offAir(t)
	same := func(name string, got []byte) []byte {
		want := polframe.Octets(rows[name].Bits)
		if !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, want %x", name, got, want)
		}
		return want
	}
	fill := polmac.Fill(13)
	if !polmac.IsFill(same("fill_13", fill[:])) {
		t.Error("the fill block is not recognised")
	}
	answers := polmac.Answers{polmac.Noise, polmac.Noise, polmac.Noise}
	block := answers.Block()
	if got, ok := polmac.ParseAnswers(same("rch_idle", block[:])); !ok || got != answers {
		t.Errorf("RCH: %v", got)
	}
	paging := polmac.NoPaging()
	paging.Bitmap[0], paging.Addresses[0] = 0x28, polmac.Group(0x137)
	blocks := paging.Blocks()
	if got, ok := polmac.ParsePaging(same("pch_group", blocks[:])); !ok || got != paging {
		t.Errorf("PCH: %v", got)
	}

	bch := rows["bch_with_parity"]
	frames := polmac.AppendFrames(nil, polframe.Octets(bch.Bits))
	if !slices.EqualFunc(frames, bch.Expect.FN, func(f polframe.Frame, fn int) bool { return int(f.FN) == fn }) ||
		hex.EncodeToString(frames[3].Block[:]) != bch.Expect.Parity {
		t.Errorf("BCH: %+v", frames)
	}
}

func TestStampsAsALiveCellDoes(t *testing.T) {
	rows := offAir(t)
	info, _ := hex.DecodeString(rows["bch_run_00"].Expect.TSDU)
	for i, name := range strings.Fields("bch_run_00 bch_run_01 bch_run_02 bch_run_03 bch_run_04") {
		s := polmac.SystemInfo(info)
		if s.Stamp(1247*polmac.Superframe + int64(100*i)); hex.EncodeToString(s) != rows[name].Expect.TSDU ||
			int(s.LastFrame()) != i%2*100+3 || s.UplinkScrambling() != 71 {
			t.Errorf("%s: %x", name, info)
		}
	}
}

func TestChannelMapMatchesTheStreams(t *testing.T) {
	for mux, name := range []string{"cch_uhf_scr67", "cch_vhf_scr5_mux1"} {
		for _, row := range vectors.Rows[struct {
			Number  polmac.Number `json:"frame_no"`
			Channel string
		}](t, "tetrapol/"+name+".frames.jsonl") {
			if got := polmac.Mux(mux).Downlink(row.Number); got.String() != row.Channel {
				t.Fatalf("%s, frame %d: got %v, want %s", name, row.Number, got, row.Channel)
			}
		}
	}
}

func message(blocks int) []byte {
	m := make([]byte, blocks*polmac.BlockSize)
	for i := range m {
		m[i] = byte(i*i + blocks)
	}
	polmac.Seal(m)
	return m
}

func TestParityRepairsAnyOneFrame(t *testing.T) {
	damages := map[string]func(*polframe.Frame) *polframe.Frame{
		"lost":        func(*polframe.Frame) *polframe.Frame { return nil },
		"wrong block": func(f *polframe.Frame) *polframe.Frame { f.Block[3] ^= 0x50; return f },
	}
	for name, damage := range damages {
		for blocks := 1; blocks <= polmac.MaxBlocks; blocks++ {
			for hit := range polmac.AppendFrames(nil, message(blocks)) {
				// Whole messages on each side must be unharmed.
				frames := polmac.AppendFrames(polmac.AppendFrames(polmac.AppendFrames(nil, message(4)), message(blocks)), message(2))
				var a polmac.Assembler
				var got [][]byte
				for i := range frames {
					f := &frames[i]
					if i == 5+hit {
						f = damage(f)
					}
					if m, ok := a.Add(f, polmac.Sealed); ok && polmac.Sealed(m.Octets) {
						got = append(got, slices.Clone(m.Octets))
					}
				}
				want := [][]byte{message(4), message(blocks), message(2)}
				if blocks < 3 {
					want = slices.Delete(want, 1, 2)
				}
				if !slices.EqualFunc(got, want, bytes.Equal) {
					t.Errorf("%d blocks, frame %d %s: got %x", blocks, hit, name, got)
				}
			}
		}
	}
}

func TestParametersAreChecked(t *testing.T) {
	p := polmac.DefaultParameters()
	if err := p.Validate(); err != nil {
		t.Error(err)
	}
	if p.AwakeTime = 20; p.Validate() == nil {
		t.Error("an awake time of 20 frames is accepted")
	}
}

func FuzzAssembler(f *testing.F) {
	babble.Add(f, []byte{1, 2, 4, 1, 0, 1, 3})
	f.Fuzz(func(t *testing.T, data []byte) {
		var a polmac.Assembler
		for _, v := range data {
			frame := &polframe.Frame{FN: v & 3, Block: polframe.Block{v >> 3}}
			if v&4 != 0 {
				frame = nil
			}
			if m, ok := a.Add(frame, nil); ok && (len(m.Octets) == 0 || len(m.Octets)%polmac.BlockSize != 0) {
				t.Errorf("a message of %d octets", len(m.Octets))
			}
		}
	})
}
