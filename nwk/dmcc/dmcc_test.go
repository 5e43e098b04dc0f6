package dmcc

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Package dmmac tests every message against the vectors, in both directions.

func message(kind dmmac.MessageType, body string) dmmac.Message {
	return dmmac.Message{Envelope: dmmac.Envelope{Type: kind}, Body: bits.Must(strings.ReplaceAll(body, " ", ""))}
}

func TestOtherEditionsLengthsAreRead(t *testing.T) {
	for _, c := range []struct {
		message dmmac.Message
		want    PDU
		spare   int
	}{
		{message(dmmac.Reserved, "0 000011 0 0 1 100 0 01"), Reserved{Invitation: Invitation{Remaining: 3, Changeover: true}, Power: Power{PowerClass: 4}, Priority: High}, 0},
		{message(dmmac.TxRequest, "0 11 0000"), TxRequest{Priority: Emergency}, 4},
	} {
		got, spare, err := Decode(c.message)
		if diff := cmp.Diff(c.want, got); err != nil || diff != "" || spare != c.spare {
			t.Errorf("%v: %d spare, %v\n%s", c.message.Type, spare, err, diff)
		}
	}
}

func TestFCSCoversTheSDUAlone(t *testing.T) {
	const fcs = " 10010111110111000000011101101100"
	for body, want := range map[string]llc.Check{
		"0000 0 00 1  0 0100 1000000000000001" + fcs: llc.GoodFCS,
		"1111 1 11 1  0 0100 1000000000000001" + fcs: llc.GoodFCS,
		"0000 0 00 1  0 0100 1000000000000011" + fcs: llc.BadFCS,
		"0000 0 00 1  0 0100 1000000000000001":       llc.BadFCS,
		"0000 0 00 0  0 0100 1000000000000001":       llc.NoFCS,
	} {
		if got := CheckFCS(message(dmmac.SDSData, body)); got != want {
			t.Errorf("%s: got %v, want %v", body, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for kind := range uint8(32) {
		babble.Add(f, kind, []byte{0x01, 0x18, 0x08, 0xFF, 0, 0, 0, 0, 0, 0})
	}
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		m := dmmac.Message{Envelope: dmmac.Envelope{Type: dmmac.MessageType(kind)}, Body: bits.Unpack(data)}
		CheckFCS(m)
		DecodeFirst(m)
		p, _, err := Decode(m)
		if err != nil {
			return
		}
		if again, err := Encode(m.Envelope, p); err != nil || again.Type != m.Type {
			t.Errorf("%v comes back as %v: %v", m.Type, again.Type, err)
		}
	})
}
