package sclnp_test

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/sclnp"
	"github.com/pmrbench/pmrbench/phy/bits"
)

const packet = "1111" + "000000000000001111101010" + "01000001"

func TestLayout(t *testing.T) {
	raw, err := sclnp.Encode(sclnp.S1DT{Destination: 1002, Data: bits.Must("01000001")})
	if err != nil || raw.Protocol != 4 || raw.Bits.String() != packet {
		t.Errorf("encoded %+v, %v", raw, err)
	}
	p, err := sclnp.Decode(nwk.Raw{Protocol: 4, Bits: bits.Must(packet)})
	if err != nil || p.Destination != 1002 || string(p.Data.Pack()) != "A" {
		t.Errorf("decoded %+v, %v", p, err)
	}
}

func TestRefusesOtherPDUs(t *testing.T) {
	for name, raw := range map[string]nwk.Raw{
		"another protocol": {Protocol: 6, Bits: bits.Must(packet)},
		"another type":     {Protocol: 4, Bits: bits.Must("0100" + packet[4:])},
		"cut short":        {Protocol: 4, Bits: bits.Must(packet[:20])},
	} {
		if p, err := sclnp.Decode(raw); err == nil {
			t.Errorf("%s: decoded %+v", name, p)
		}
	}
}

func FuzzDecode(f *testing.F) {
	babble.Add(f, bits.Must(packet).Pack())
	f.Fuzz(func(t *testing.T, octets []byte) {
		raw := nwk.Raw{Protocol: sclnp.Protocol, Bits: bits.Unpack(octets)}
		if p, err := sclnp.Decode(raw); err == nil {
			if again, err := sclnp.Encode(p); err != nil || !slices.Equal(again.Bits, raw.Bits) {
				t.Errorf("%v came back as %v, %v", raw.Bits, again.Bits, err)
			}
		}
	})
}
