package ttmode

import (
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
)

func TestLayouts(t *testing.T) {
	for want, pdu := range map[string]PDU{
		"01110": DConfirm{}, "00100 00010": DLoop{Kind: WithErasures}, "00101 00001": ULoop{Kind: Plain},
		"00111": DOpenLoop{}, "01000": UOpenLoop{}, "10000": DEnd{}, "10001": UEnd{},
		"01111 01 1" + strings.Repeat("0", 58) + "1 1011 10 100000000000000000000011": UConfirm{
			Confirm: NotSet, TEI: 1<<59 | 1, Power: 11, Receiver: 2, Class: 0x800003,
		},
	} {
		want = "111" + strings.ReplaceAll(want, " ", "")
		if got, err := nwk.Encode(Wrap(pdu)); err != nil || got.String() != want+"0" {
			t.Errorf("%s: got %v, %v; want %s and an O-bit", pdu.Name(), got, err, want)
		}
		// With or without the O-bit, it reads as the same fields.
		for _, tail := range []string{"", "0"} {
			carried, err := nwk.DecodeUplink(bits.Must(want + tail))
			if got := Unwrap(carried); err != nil || got == nil || "111"+Wrap(got).Bits.String() != want+tail+"0" || got.Name() != pdu.Name() {
				t.Errorf("%s%s reads as %+v, %v", want, tail, got, err)
			}
		}
	}
}

func TestOtherPDUsAreNotUnwrapped(t *testing.T) {
	for _, p := range []nwk.PDU{nil, nwk.Raw{Protocol: nwk.Management, Bits: bits.Must("011100")}, nwk.Raw{Protocol: Protocol, Bits: bits.Must("0111100")}} {
		if got := Unwrap(p); got != nil {
			t.Errorf("%v reads as %v", p, got)
		}
	}
}

func FuzzUnwrap(f *testing.F) {
	babble.Add(f, []byte{0x78, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
	f.Fuzz(func(t *testing.T, octets []byte) {
		s := bits.Unpack(octets)
		if p := Unwrap(nwk.Raw{Protocol: Protocol, Bits: s}); p != nil && Wrap(p).Bits.String() != s.String()+"0" {
			t.Errorf("%v changes to %v", s, Wrap(p).Bits)
		}
	})
}
