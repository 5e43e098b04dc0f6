package sdstl_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/bits"
)

func octets(text string) bits.String {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return bits.Unpack(data)
}

var hi = sdstl.Transfer{
	Protocol: sdstl.TextMessaging, ReportRequest: sdstl.ReportReceived, Selection: true, Reference: 0x1D,
	UserData: octets("01 4869"),
}

var layouts = map[string]sdstl.PDU{
	"82 06 1D 01 4869": hi,
	"82 10 00 1D":      hi.Report(sdstl.Received),
	"82 20 03 07":      sdstl.Ack{Protocol: sdstl.TextMessaging, Status: sdstl.ConsumedAck, Reference: 7},
	"0A 30":            sdstl.Simple{Protocol: 10, UserData: octets("30")},
	"C0 80 01":         sdstl.Simple{Protocol: 192, UserData: octets("80 01")}, // a message type of the application
	"82 19 4A 07 F9 000009": sdstl.Report{
		Protocol: sdstl.TextMessaging, AckRequired: true, Status: sdstl.DeliveryFailed, Reference: 7,
		StoreForward: true, Forward: sdstl.Forward{Validity: 31, AddressType: 1, SSI: 9},
	},
	"89 01 07 0B 03 1120 FF": sdstl.Transfer{ // three digits and a dummy
		Protocol: sdstl.ImmediateTextMessaging, Reference: 7, UserData: octets("FF"), StoreForward: true,
		Forward: sdstl.Forward{Validity: 1, AddressType: 3, DigitCount: 3, Digits: []sdstl.Digit{{1}, {1}, {2}}},
	},
}

func TestLayouts(t *testing.T) {
	for data, pdu := range layouts {
		if got, err := sdstl.Encode(pdu); err != nil || got.String() != octets(data).String() {
			t.Errorf("encoded as %X, %v, want %s", got.Pack(), err, data)
		}
		got, err := sdstl.Decode(octets(data))
		if diff := cmp.Diff(pdu, got); err != nil || diff != "" {
			t.Errorf("%s decoded with %v (-want +got):\n%s", data, err, diff)
		}
	}
}

func read(data bits.String) (string, error) {
	pdu, err := sdstl.Decode(data)
	if err != nil {
		return "", err
	}
	return sdstl.TextOf(pdu)
}

func write(text string, coding sdstl.Coding) (bits.String, error) {
	pdu, err := sdstl.NewText(text, coding)
	if err != nil {
		return nil, err
	}
	return sdstl.Encode(pdu)
}

func TestText(t *testing.T) {
	for _, c := range []struct {
		text   string
		coding sdstl.Coding
		data   string
	}{
		{"", sdstl.Latin1, "01"},
		{"Grüß", sdstl.Latin1, "01 47 72 FC DF"},
		{"Я😀", sdstl.UCS2, "1A 042F D83D DE00"},
		{"hellohello", sdstl.SevenBit, "00 E8329BFD4697D9EC37"},
		{"1234567", sdstl.SevenBit, "00 31D98C56B3DD1A"}, // filled with a carriage return
		{"1234567@", sdstl.SevenBit, "00 31D98C56B3DD00"},
		{"€à", sdstl.SevenBit, "00 9BF21F"},
	} {
		if got, err := write(c.text, c.coding); err != nil || got.String() != octets("820000"+c.data).String() {
			t.Errorf("%q: got %X, %v, want 820000 %s", c.text, got.Pack(), err, c.data)
		}
		simple, err := sdstl.NewSimpleText(c.text, c.coding)
		if diff := cmp.Diff(sdstl.Simple{Protocol: 2, UserData: octets(c.data)}, simple); err != nil || diff != "" {
			t.Errorf("%q as simple text: %v (-want +got):\n%s", c.text, err, diff)
		}
		for _, header := range []string{"820000", "890000", "02", "09"} {
			if got, err := read(octets(header + c.data)); err != nil || got != c.text {
				t.Errorf("%s %s: got %q, %v, want %q", header, c.data, got, err, c.text)
			}
		}
	}
}

func TestOnlyATransferHasATimestamp(t *testing.T) {
	for _, data := range []string{"820000 81 4CA9E1 4869", "02 81 4869"} {
		if got, err := read(octets(data)); err != nil || got != "Hi" {
			t.Errorf("%s: got %q, %v", data, got, err)
		}
	}
}

func TestErrors(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		`'€' is not in ISO 8859-1`:               failure(write("5 €", sdstl.Latin1)),
		`'Я' is not in the 7-bit alphabet`:       failure(write("Я", sdstl.SevenBit)),
		`'\x1b' is not in the 7-bit alphabet`:    failure(write("\x1b", sdstl.SevenBit)),
		"the text is not valid UTF-8":            failure(write("\xff", sdstl.UCS2)),
		"text coding scheme 5 is not supported":  failure(write("a", 5)),
		"text coding scheme 6 is not supported":  failure(read(octets("02 06 41"))),
		"UCS-2 text has an odd number of octets": failure(read(octets("02 1A 41"))),
		"not a text message":                     failure(read(octets("82 10 00 1D"))),
		"message_type: cut short":                failure(read(octets("82"))),
		"SDS-ACK: 8 bits left over":              failure(read(octets("82 20 03 07 00"))),

		"SDS-REPORT: reference: cut short: 0 of 8 bits":              failure(read(octets("82 10 00"))),
		"the text has 7 bits, which is no whole number of octets":    failure(read(octets("02 01 41")[:23])),
		"SDS-TRANSFER: 2048 bits, but short data holds at most 2047": failure(write(strings.Repeat("a", 252), sdstl.Latin1)),
		`a short report cannot say "delivery failed"`:                failure(sdstl.ShortReport{Status: sdstl.DeliveryFailed}.Encode()),
	} {
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestShortReport(t *testing.T) {
	want := sdstl.ShortReport{Status: sdstl.Received, Reference: 0x1D}
	if got, ok := sdstl.ShortReportOf(0x7E1D); !ok || got != want {
		t.Errorf("got %+v, %v", got, ok)
	}
	if got, err := want.Encode(); err != nil || got != 0x7E1D {
		t.Errorf("got %#x, %v", got, err)
	}
	for _, status := range []cmce.Status{0x7BFF, cmce.FirstUserStatus} {
		if _, ok := sdstl.ShortReportOf(status); ok {
			t.Errorf("%#x is taken for a short report", status)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for data := range layouts {
		babble.Add(f, octets(data).Pack())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		pdu, err := sdstl.Decode(bits.Unpack(data[:min(len(data), 255)]))
		if err != nil {
			return
		}
		if text, _ := sdstl.TextOf(pdu); !utf8.ValidString(text) {
			t.Fatalf("the text %q is not UTF-8", text)
		}
		encoded, err := sdstl.Encode(pdu)
		if err != nil {
			t.Fatal(err)
		}
		again, err := sdstl.Decode(encoded)
		if diff := cmp.Diff(pdu, again); err != nil || diff != "" {
			t.Fatalf("it changes on its way round: %v\n%s", err, diff)
		}
	})
}
