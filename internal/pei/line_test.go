package pei

import (
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/phy/ident"
)

func TestIdentitiesGoByTheirLength(t *testing.T) {
	for digits, want := range map[string]ident.SSI{
		"23404": 23404, "16777215": 16777215, "16777216": 0, "901999923404": 23404, "901999900023404": 23404,
		"9011638300023404": 23404, "09011638300023404": 23404, "": 0, "-1": 0,
	} {
		if got := parseLine("+X: 5, " + digits).ssi(1); got != want {
			t.Errorf("%q: got %d, want %d", digits, got, want)
		}
	}
	for _, digits := range []string{"9019999", "90109999", "090109999"} {
		if got := parseLine(digits).mni(0); got != (ident.MNI{MCC: 901, MNC: 9999}) {
			t.Errorf("%q: got %v", digits, got)
		}
	}
}

func TestUserDataIsPaddedToADigitOrAnOctet(t *testing.T) {
	sepura := strings.Repeat("0", 20) + "F"
	for digits, want := range map[string]bool{sepura: true, sepura + "0": true, sepura + "00": false, sepura[1:]: false, sepura[1:] + "G": false} {
		data, ok := userData(digits, 84)
		if ok != want || ok && (len(data) != 84 || data[76:].Uint() != 0x0F) {
			t.Errorf("%s: got %v, %v", digits, data, ok)
		}
	}
}

func FuzzLines(f *testing.F) {
	babble.Add(f, "+CTSDSR: 12,23404,0,23401,0,96\n82041D014164676A6D707477\n+CREG: 1,1,90109999\n+CME ERROR: 4")
	babble.Add(f, strings.Repeat("+CMTI: 12,1\n+CTSDSR: 13,1,0,2,0,4\n8\n", 100))
	f.Fuzz(func(t *testing.T, lines string) {
		var s state
		for text := range strings.SplitSeq(lines, "\n") {
			s.see(text)
			_, _ = finalResult("ATA", text)
		}
		for _, m := range s.messages {
			m.pdu()
		}
		if n := max(len(s.active), len(s.messages), len(s.fresh), len(s.stacked)); n > maxKept {
			t.Errorf("a list grew to %d", n)
		}
	})
}
