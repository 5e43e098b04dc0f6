package mac_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// No vector has these PDUs, so their bits are written out from the layouts of 21.4.
func TestLayoutsWithoutVectors(t *testing.T) {
	const label77, sdu, fill = " 0001001101 ", " 00110 ", " 1 "
	for _, c := range []struct {
		dir, fields string
		want        mac.Header
	}{
		{"dl", "11 0 1 00" + label77 + "0 1 0001 0010", mac.DBlck{Fill: true, Label: 77, Grant: &mac.Grant{Capacity: 1, Delay: 2}}},
		{"ul", "11 0 1 0" + label77 + "0011", mac.UBlck{Fill: true, Label: 77, Reservation: 3}},
		{"ul", "01 1 1 11 0011", mac.EndUp{Fill: true, LengthOrReservation: 0b110011}},
	} {
		b := mac.Block{Channel: lmac.SCHF, Bits: make(bits.String, lmac.SCHF.Bits())}
		copy(b.Bits, air(c.fields+sdu+fill))
		pdus := parse(t, c.dir, b)
		if diff := cmp.Diff([]mac.PDU{{Header: c.want, SDU: air(sdu)}}, pdus, ignoreBlanks); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.want.Name(), diff)
		}
		if asked, ok := pdus[0].Reservation(); ok != (c.dir == "ul") || ok && asked != 3 {
			t.Errorf("%s: reservation requirement %d, %v", c.want.Name(), asked, ok)
		}
		checkPacking(t, c.want.Name(), b, pdus)
	}
}

func TestCipheredResourceKeepsItsBitsAndItsLength(t *testing.T) {
	// Its allocation and fill bits are ciphered too. A Null PDU follows.
	const header, ciphered = "00 1 0 11 0 000111 001 000000000000000000000101 0 0 1", "1011001110000"
	b := mac.Block{Channel: lmac.SCHHD, Bits: make(bits.String, lmac.SCHHD.Bits())}
	copy(b.Bits, air(header+ciphered+"0000000000010000 1"))
	pdus := parse(t, "dl", b)
	if len(pdus) != 2 || !pdus[0].Encrypted() || pdus[0].SDU.String() != ciphered || !pdus[1].IsNull() {
		t.Errorf("got %+v", pdus)
	}
}

func air(fields string) bits.String { return bits.Must(strings.ReplaceAll(fields, " ", "")) }
