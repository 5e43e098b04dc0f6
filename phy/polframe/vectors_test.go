package polframe

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
)

type frameRow struct {
	Name, Band string
	SCR        Scrambling
	Bits       bits.String // m
	Expect     struct {
		Info   bits.String `json:"info_bits"`
		Errors int         `json:"channel_errors"`
	}
	Stages struct{ C, F bits.String }
}

func (r frameRow) coding() Coding {
	if r.Band == "VHF" {
		return Coding{VHF, r.SCR}
	}
	return Coding{UHF, r.SCR}
}

func TestFramesMatchTheVectorsBothWays(t *testing.T) {
	for _, file := range []string{"offair_frames.jsonl", "encoder_frames.jsonl"} {
		for _, row := range vectors.Rows[frameRow](t, "tetrapol/"+file) {
			want, err := ParseBits(row.Expect.Info)
			if err != nil {
				t.Fatal(err)
			}
			sent, differences := row.coding().Encode(&want).Sliced(nil, row.Bits[0]), 0
			for k := range sent {
				differences += int(sent[k] ^ row.Bits[k])
			}
			if differences != row.Expect.Errors {
				t.Errorf("%s: encodes with %d differences, want %d", row.Name, differences, row.Expect.Errors)
			}
			codeword := want.codeword()
			for j, bit := range row.Stages.C {
				if codeword.Bit(place(j, want.Voice)) != bit {
					t.Errorf("%s: c%d differs", row.Name, j)
				}
			}

			var s Symbols
			var got Decoded
			s.slice(row.Bits, false)
			row.coding().Decode(&s, &got)
			if !got.OK || got.Frame != want || !slices.Equal(got.AppendBits(nil), row.Expect.Info) || (got.Errors > 0) != (row.Expect.Errors > 0) {
				t.Errorf("%s: decoded %+v, want %+v", row.Name, got, want)
			}
			if coding, _ := identify(&s); coding != row.coding() {
				t.Errorf("%s: identified as %v", row.Name, coding)
			}
		}
	}
}

// No vector has a random access burst. This builds one bit by bit from clause 6.4.
func TestAccessBurstFollowsItsDefinition(t *testing.T) {
	const word = 0b10_0110_1011_0001
	v := bits.String{}.AppendUint(word, AccessBits)
	rest := append(slices.Clone(v), make(bits.String, 10)...)
	for i := range AccessBits {
		if rest[i] == 1 {
			for _, exponent := range []int{10, 9, 8, 6, 5, 3, 0} {
				rest[i+10-exponent] ^= 1
			}
		}
	}
	for _, bit := range rest[AccessBits+1:] {
		v = append(v, bit^1)
	}
	v = slices.Concat(bits.Must("00"), v, bits.Must("00"))
	var c bits.String
	for j := 2; j < len(v); j++ {
		c = append(c, v[j]^v[j-2], v[j]^v[j-1]^v[j-2], v[j]^v[j-1]^v[j-2])
	}
	p := DefaultParameters()
	want := bits.Must(p.AccessSync)
	for k := range c {
		want = append(want, c[31*k%75])
	}
	f := p.EncodeAccess(word, 0)
	for k, bit := range want {
		if f.Bit(p.AccessStart+k) != bit {
			t.Fatalf("bit %d after the start of the word differs", k)
		}
	}
}

func TestParametersAreChecked(t *testing.T) {
	for want, change := range map[string]func(*Parameters){
		"ramp_bits is 3: it must be from 4 to 32":           func(p *Parameters) { p.RampBits = 3 },
		"access_sync has 3 bits: it must have from 8 to 32": func(p *Parameters) { p.AccessSync = "101" },
	} {
		p := DefaultParameters()
		if change(&p); p.Validate() == nil || p.Validate().Error() != want {
			t.Errorf("got %v, want %s", p.Validate(), want)
		}
	}
}
