package nwk_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// air reads bits with a space between fields.
func air(text string) bits.String { return bits.Must(strings.ReplaceAll(text, " ", "")) }

const (
	down, up = false, true

	call5 = " 00000000000101 "
	ssi7  = " 000000000000000000000111 "
	mni   = " 0000000001 00000000000010 "
	tei   = " 0001 0010 0011 0100 0101 0110 0111 1000 1001 0000 0001 0010 0011 0100 0101 "
)

var network = ident.MNI{MCC: 1, MNC: 2}

// layouts has, above all, the PDUs and elements for which there is no vector.
var layouts = []struct {
	name   string
	uplink bool
	bits   string
	pdu    nwk.PDU
}{
	{"D-LOCATION UPDATE COMMAND", down, "001 0110 0 0 0", mm.DLocationUpdateCommand{}},
	{"D-LOCATION UPDATE COMMAND", down, "001 0110 1 1 0000000011 1 1" + mni + "0",
		mm.DLocationUpdateCommand{GroupReport: true, Ciphering: true, CipheringParameters: 3, MNI: &network}},
	{"D-LOCATION UPDATE ACCEPT", down, // a type 4 length counts the count: 6 + 2 × 18
		"001 0101 101 1 00000 1 0010 00000101010 000010 010 00000000000001 0 111 00000000000010 0 0",
		mm.DLocationUpdateAccept{
			Type:            mm.MigratingLocationUpdating.Accepted(),
			RegisteredAreas: []mm.RegisteredArea{{Timer: mm.LA1h, LA: 1}, {Timer: mm.LANoTiming, LA: 2}},
		}},
	{"D-MM STATUS", down, "001 1100 000010 011 00100 000101 0",
		mm.DStatus{Status: mm.EnergySavingResponse, EnergySaving: mm.EnergySaving{Mode: mm.EG3, Frame: 4, Multiframe: 5}}},
	{"U-MM STATUS", up, "001 0011 000110 00000 0", mm.UStatus{Status: 6, Details: air("00000 0")}},
	{"D-DISABLE", down, "001 0011 0 0 0 1" + mni + ssi7 + "0",
		mm.DDisable{Target: mm.Target{Subscription: true, MNI: network, SSI: 7}}},
	{"D-ENABLE", down, "001 0100 1 1" + tei + "0 0",
		mm.DEnable{Confirm: true, Target: mm.Target{Equipment: true, TEI: 0x123456789012345}}},
	{"U-DISABLE STATUS", up, "001 1011 00 01 010 1 0 1" + ssi7 + "0 0",
		mm.UDisableStatus{Subscription: mm.TemporarilyDisabled, Result: mm.TEIMismatch, SSI: new(ident.SSI(7))}},
	{"U-TEI PROVIDE", up, "001 1001" + tei + ssi7 + "0", mm.UTEIProvide{TEI: 0x123456789012345, SSI: 7}},
	{"U-ATTACH/DETACH GROUP IDENTITY", up, "001 0111 0 1 1 1 0100 00000000001 0 0",
		mm.UAttachDetachGroupIdentity{DetachAll: true, ReportResponse: new(mm.ReportComplete)}},
	{"U-ITSI DETACH", up, "001 0001 1 0 1 0110 00000000010 10 1 1111 00000000001 1 0",
		mm.UITSIDetach{Extras: mm.Extras{Proprietary: air("1"), Unknown: []mm.Element{{ID: 6, Value: air("10")}}}}},
	{"MM PDU/FUNCTION NOT SUPPORTED", up, "001 1111 0011 0", mm.FunctionNotSupported{Refused: 3}},
	{"D-AUTHENTICATION", down, "001 0001 101", mm.DRaw{Type: 1, Bits: air("101")}},
	{"uplink MM PDU type 14", up, "001 1110", mm.URaw{Type: 14}},

	{"D-ALERT", down, "010 00000" + call5 + "110 1 0 0 0", cmce.DAlert{Call: 5, SetupTimeout: cmce.Setup30s}},
	{"D-TX INTERRUPT", down, "010 01101" + call5 + "11 1 0 0 1 0 1 01" + ssi7 + "0",
		cmce.DTxInterrupt{Call: 5, Grant: cmce.GrantedToAnother, Permission: cmce.MayNotRequest, Transmitting: new(cmce.From(7))}},
	{"U-SDS-DATA", up, "010 01111 0000 01" + ssi7 + "11 00000000011 101 0",
		cmce.USDSData{Called: cmce.To(7), Data: cmce.Data4(air("101"))}},
	{"D-FACILITY", down, "010 10000 0001 00000000010 11 0", cmce.DFacility{PDUs: []cmce.SSPDU{{Bits: air("11")}}}},
	{"CMCE FUNCTION NOT SUPPORTED", up, "010 11111 00101 1" + call5 + "00000001 00000010 10 0",
		cmce.FunctionNotSupported{Refused: 5, HasCall: true, Call: 5, Pointer: 1, Extract: air("10")}},
	{"U-FACILITY", up, "010 10000 01", cmce.URaw{Type: 16, Bits: air("01")}},

	{"U-PREPARE", up, "101 000 0", mle.UPrepare{}},
	{"D-NEW-CELL", down, "101 000 01 0", mle.DNewCell{Command: mle.ChangeChannelImmediately}},
	{"D-NEW-CELL", down, "101 000 00 0 0000 11", mle.DNewCell{SDU: mm.DRaw{Bits: air("11")}}},
	{"D-CHANNEL RESPONSE", down, "101 110 1", mle.DRaw{Type: 6, Bits: air("1")}},
	{"SNDCP PDU", up, "100 0110", nwk.Raw{Protocol: nwk.SNDCP, Bits: air("0110")}},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.name, func(t *testing.T) {
			if c.pdu.Name() != c.name {
				t.Errorf("named %s", c.pdu.Name())
			}
			if got, err := nwk.Encode(c.pdu); err != nil || got.String() != air(c.bits).String() {
				t.Errorf("encoded as %v, %v, want %s", got, err, c.bits)
			}
			got, err := decode(c.uplink, air(c.bits))
			if diff := cmp.Diff(c.pdu, got); err != nil || diff != "" {
				t.Errorf("decoded with %v (-want +got):\n%s", err, diff)
			}
		})
	}
}

func TestDecodeErrors(t *testing.T) {
	for _, c := range []struct {
		uplink     bool
		bits, want string
	}{
		{down, "", "protocol: cut short: 0 of 3 bits"},
		{down, "010 001", "pdu_type: cut short: 3 of 5 bits"},
		{down, "010 00110" + call5 + "00001", "D-RELEASE: O-bit: cut short"},
		{down, "010 00110" + call5 + "00001 1 0", "D-RELEASE: M-bit: cut short"},
		{down, "010 00110" + call5 + "00001 0 10", "D-RELEASE: 2 bits left over"},
		{up, "010 01000 0000 01 0000", "U-STATUS: called: ssi: cut short: 4 of 24 bits"},
		{up, "001 0001 1 0 1 1111 00000000100 1", "U-ITSI DETACH: type 3 or 4 element 15: value: cut short: 1 of 4 bits"},
		{up, "001 1000 0 1 1 1000 00000000111 000001 0 0",
			"U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT: groups: item 1: class_of_usage: cut short: 0 of 3 bits"},
		{down, "101 100 0 01110 1", "D-RESTORE-ACK: sdu: D-CALL RESTORE: call_id: cut short: 1 of 14 bits"},
	} {
		if pdu, err := decode(c.uplink, air(c.bits)); pdu != nil || err == nil || err.Error() != c.want {
			t.Errorf("%s: got %v, %v, want the error %q", c.bits, pdu, err, c.want)
		}
	}
}

func TestEncodeErrors(t *testing.T) {
	for want, pdu := range map[string]nwk.PDU{
		"D-SETUP: calling: ssi: 16777216 is not in the range 0 to 16777215": cmce.DSetup{Calling: new(cmce.From(1 << 24))},
		"D-SDS-DATA: sds: data4: length 2048 is over the limit of 2047":     cmce.DSDSData{Data: cmce.Data4(make(bits.String, 2048))},
		"D-NWRK-BROADCAST: neighbours: length 8 is over the limit of 7":     mle.DNwrkBroadcast{Neighbours: make([]mle.Neighbour, 8)},
		"D-ENABLE: authentication_challenge: length 1, want 160":            mm.DEnable{Challenge: air("1")},
		"D-NEW-CELL: sdu: mm.UITSIDetach is no mm.Downlink":                 mle.DNewCell{SDU: mm.UITSIDetach{}},
		"mle.Sync is no PDU that a TL-SDU carries":                          mle.Sync{},
		"*mm.DEnable is no PDU that a TL-SDU carries":                       (*mm.DEnable)(nil),
		"<nil> is no PDU that a TL-SDU carries":                             nil,
	} {
		if _, err := nwk.Encode(pdu); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestText(t *testing.T) {
	pdu := mle.UPrepare{Cell: new(mle.CellID(3)), SDU: mm.ULocationUpdateDemand{
		Type:         mm.ITSIAttach,
		Class:        new((mm.Voice | mm.NoEndToEndEncryption | mm.PacketData | mm.AdvancedLink).WithVersion(3)),
		EnergySaving: new(mm.EG1),
		GroupDemand:  &mm.GroupDemand{Groups: []mm.GroupUplink{{Detach: true, Reason: mm.UserInitiated, GSSI: 9}}},
	}}
	const want = `cell_id=3 sdu={pdu="U-LOCATION UPDATE DEMAND" update_type="ITSI attach" append_la=0 cipher_control=0 ` +
		`class_of_ms=0x1A1060 energy_saving_mode=EG1 group_demand={reserved=0 detach_all=0 ` +
		`groups=[{detach=1 detach_reason="user initiated" address_type=GSSI gssi=9}]}}`
	if got := codec.Format(pdu); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range layouts {
		s := air(c.bits)
		babble.Add(f, c.uplink, s.Pack(), uint8(-len(s)&7))
	}
	f.Fuzz(func(t *testing.T, uplink bool, octets []byte, spare uint8) {
		sdu := bits.Unpack(octets)
		sdu = sdu[:max(len(sdu)-int(spare), 0)]
		pdu, err := decode(uplink, sdu)
		if err != nil {
			return
		}
		if text := codec.AppendJSON(nil, pdu); !json.Valid(text) {
			t.Fatalf("%v gives bad JSON: %s", sdu, text)
		}
		if text := codec.Format(pdu); strings.ContainsAny(text, "\n\r\x1b") {
			t.Fatalf("%v prints as %q", sdu, text)
		}
		encoded, err := nwk.Encode(pdu)
		if err != nil {
			t.Fatalf("%v decodes but does not encode: %v", sdu, err)
		}
		again, err := decode(uplink, encoded)
		if diff := cmp.Diff(pdu, again); err != nil || diff != "" {
			t.Fatalf("%v changes on its way round: %v\n%s", sdu, err, diff)
		}
	})
}

var accept = mm.DLocationUpdateAccept{
	Type:         mm.ITSIAttach.Accepted(),
	EnergySaving: &mm.EnergySaving{},
	GroupAccept:  &mm.GroupAccept{Groups: []mm.GroupDownlink{{Lifetime: mm.AttachAtITSIAttach, GSSI: 9}}},
}

func BenchmarkEncode(b *testing.B) {
	for b.Loop() {
		if _, err := nwk.Encode(&accept); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	sdu, err := nwk.Encode(accept)
	for err == nil && b.Loop() {
		_, err = nwk.DecodeDownlink(sdu)
	}
	if err != nil {
		b.Fatal(err)
	}
}

func TestDecodedPDUsSuitATypeSwitch(t *testing.T) {
	for _, want := range []nwk.PDU{mm.UITSIDetach{}, cmce.UTxCeased{}, mle.UPrepare{}} {
		sdu, err := nwk.Encode(want)
		if err != nil {
			t.Fatal(err)
		}
		switch got, err := nwk.DecodeUplink(sdu); got.(type) {
		case mm.UITSIDetach, cmce.UTxCeased, mle.UPrepare:
		default:
			t.Errorf("%s came back as %T, %v, which no case matches", want.Name(), got, err)
		}
	}
}
