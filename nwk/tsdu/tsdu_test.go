package tsdu

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/pmrbench/pmrbench/internal/babble"
)

var (
	party = Terminal(0x999001002)
	cell  = CellID{BS: 5, RSW: 9}
	valid = []byte{1, 2, 3, 4, 5, 6, 7, 8}
	proof = Proof{Val: 1, ResultRT: []byte{10, 11, 12, 13}}
)

// literals has the TSDUs that no vector has, written out from their layouts.
var literals = []struct {
	m      TSDU
	octets string
}{
	{DAck{}, ""}, {UAck{}, ""}, {DEmpty{}, ""}, {UEmpty{}, ""},
	{DEnd{}, "0a"},
	{UAbort{ClearedByUser}, "0d 05"},
	{DAuthentication{Key{15, 0}, valid}, "13 f0 0102030405060708 000000000000"},
	{DAuthorisation{&Key{15, 0}}, "16 83f0 0000000000"},
	{DSystemInfo{Mode: 2, BCH: true, Cell: cell, BnID: 7, UChScrambling: 71, RxLevAccess: 3, Band: 1, ChannelID: 0x234}, "90 5059 07 47 00 03 1234"},
	{URegistrationReq{party, 1, 0x12345678, 2, 1, Status{FIX: true}}, "20 1999001002 01 12345678 0002 01 20"},
	{DForcedRegistration{party}, "23 1999001002 000000"},
	{ULocationActivity{party}, "24 1999001002"},
	{UEventReport{PowerSupplyFailure}, "11 06"},
	{UAttach{CommunicationChange, 0x12d}, "c12d 89"},
	{UDetach{Normal}, "d0 00"},
	{UDeviationSet{Address{CNA: 3, Digits: []uint8{1, 2, 3}}}, "74 33 1230"},
	{UDeviationClear{}, "73"},
	{DDeviationOn{Address{}}, "76 00"},
	{DCallWaiting{PrivateCall, Flash, 9, party}, "12 46 09 1999001002"},
	{UCallAccepted{9}, "40 09"},
	{UCallRejected{9}, "50 09"},
	{UCallSetup{Flash, Ring, Terminals(0x999001002, 0x999001003), new(uint8(4))}, "30 68 02 9999001002 1999001003 8104"},
	{DCallSetup{Hook: Ring, Calling: party}, "32 1999001002 8602"},
	{UCallAnswer{}, "33"},
	{DCallConnect{Channel: Channel{0x123, 4, 5}, Key: Key{15, 15}, ValidRT: valid, KeyOfCall: slices.Concat(valid, valid)},
		"34 00 0123 0405 ff 0102030405060708 01020304050607080102030405060708"},
	{DCallSwitch{Channel: Channel{0x123, 4, 5}, ValidRT: valid, Calling: party}, "35 00 0123 0405 00 0102030405060708 1999001002"},
	{UCallSwitch{proof}, "3d 01 0a0b0c0d"},
	{DCallStart{KeyOfCall: []byte{1, 2}}, "3e 03 02 0102"},
	{UTransferReq{Routine, party}, "3a 20 1999001002"},
	{DTransferNak{InconsistentAddress, party}, "39 15 1999001002"},
	{DTransferNak{Cause: BarredCalledParty}, "39 0b"},
	{UCallRelease{Flash, party}, "3c 60 1999001002"},
	{UCallIntrusionPC{Routine, party}, "36 20 1999001002"},
	{UOCHSetup{Crisis, 21, []GroupID{0x123, 0x456, 0x789}}, "51 a3 15 123456 7890"},
	{UOCHRelease{Broadcast, 21}, "50 80 15"},
	{DGroupList{}, "92 00"},
	{UGroupActivation{0x123, 21}, "8123 15"},
	{DGroupReject{Activation{1, Ring}, 0x123, 21, LackOfResources}, "59 6123 15 00 0e"},
	{DGroupEnd{OperatorDecision}, "57 0f"},
	{UEmergencyReq{}, "81"},
	{DEmergencyAck{}, "5f"},
	{DEmergencyNak{NetworkEvent}, "80 16"},
	{DEmergencyIndication{DispatchPrivateCall, party}, "5e 02 1999001002"},
	{UEmergencyAck{}, "a0"},
	{UEmergencyNak{}, "b0"},
	{UECHSetup{Cell: cell}, "54 0590"},
	{UECHClose{Cell: CellID{Format: 1, BS: 9, RSW: 5}}, "52 4590"},
	{UECHActivation{cell}, "9059"},
	{UDataDownAccept{proof}, "43 01 0a0b0c0d"},
	{UDataMsgUp{[]byte("hi")}, "44 6869"},
	{UShortData{true, party, []byte("hi")}, "f8 1999001002 6869"},
	{DFunctionalShortData{[]byte("hi")}, "42 6869"},
	{DBroadcast{Urgent, 0x102, Key{}, []byte("hi")}, "4b 04 0102 00 6869"},
	{DDatagramNotify{Urgent, 0x102, Key{}}, "49 04 0102 00"},
	{DDatagram{Urgent, 0x102, Key{}, []byte("hi")}, "4a 04 0102 00 6869"},
	{DReject{Unlisted + 0xfe}, "08 fe"},
}

func unhex(text string) []byte {
	octets, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return octets
}

func TestLiterals(t *testing.T) {
	c := Default()
	for _, l := range literals {
		want := unhex(l.octets)
		if got, err := c.Encode(l.m); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, %v, want %x", Name(l.m), got, err, want)
		}
		got, err := c.Decode(Way{Uplink: Name(l.m)[0] == 'U', Datagram: c.Carrier(l.m) == DU}, want)
		if _, sharesItsCode := l.m.(UCallSwitch); sharesItsCode || len(want) == 0 {
			got, err = c.DecodeAs(l.m, want)
		}
		if diff := cmp.Diff(l.m, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", Name(l.m), err, diff)
		}
	}
}

func TestHasTheTSDUsOfTheConformanceTests(t *testing.T) {
	beyond := []TSDU{DNeighbouringCell{}, DGroupPaging{}, DECHOverloadID{}, DCCHOpen{}, DFunctionalShortData{}, DDDCHDescription{}}
	named := map[bool]int{}
	for _, k := range kinds {
		if !slices.ContainsFunc(beyond, func(m TSDU) bool { return Name(m) == k.name }) {
			named[k.uplink()]++
		}
	}
	if named[false] != 50 || named[true] != 34 {
		t.Errorf("%d downlink and %d uplink TSDUs, want 50 and 34", named[false], named[true])
	}
}

func TestErrorsNameTheField(t *testing.T) {
	c := Default()
	if _, err := c.Decode(Way{}, unhex("55 1137 c8 0a")); err == nil || err.Error() != "D_GROUP_ACTIVATION: channel: id: the TSDU ends too soon" {
		t.Error(err)
	}
	if _, err := c.Encode(UGroupActivation{GroupID: 4096}); err == nil || err.Error() != "U_GROUP_ACTIVATION: group_id: 4096 does not fit in 12 bits" {
		t.Error(err)
	}
	for octets, want := range map[string]string{"70 01": "D_ACCESS_DISABLED", "ee": "D_UNKNOWN_EE"} {
		if m, err := c.Decode(Way{}, unhex(octets)); err != nil || Name(m) != want {
			t.Errorf("%s: %s, %v", octets, Name(m), err)
		}
	}
}

func TestText(t *testing.T) {
	m := DRegistrationNak{RSWSaturation, party, 7, cell}
	if got, want := Default().Text(m), `cause="RSW saturation" host={more=0 cna=1 rfsi=999001002} bn_id=7 cell={format=0 bs=5 rsw=9}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// withLayout gives one TSDU another layout.
func withLayout(m TSDU, layout string) (*Codec, error) {
	d := BuiltIn()
	d.TSDUs[slices.IndexFunc(d.TSDUs, func(d Definition) bool { return d.Name == Name(m) })].Layout = layout
	return NewCodec(d)
}

func TestAnotherLayout(t *testing.T) {
	c, err := withLayout(UOCHSetup{}, "coverage_id:6 0x3:2 <groups:16>")
	if err != nil {
		t.Fatal(err)
	}
	m, want := UOCHSetup{CoverageID: 1, Groups: []GroupID{2, 3}}, unhex("51 07 04 0002 0003")
	got, _ := c.Encode(With(m, Flash))
	back, err := c.Decode(Way{Uplink: true}, want)
	if !bytes.Equal(got, want) || err != nil || !reflect.DeepEqual(back, m) || c.Sends(m, "priority") {
		t.Errorf("%x; %+v, %v", got, back, err)
	}
}

func TestBadLayouts(t *testing.T) {
	for layout, want := range map[string]string{
		"priority":                     "want a width from 1 to 8",
		"priority:9":                   "want a width from 1 to 8",
		"priority:x":                   "want a width from 1 to 1024",
		"prio:4":                       `no field is called "prio"`,
		"called:40":                    "its width is that of the element address",
		"#hook:2":                      "this field is no list",
		"#called:9":                    "a count has 1 to 8 bits",
		"4:2":                          "want a number of 2 bits",
		"0":                            "a constant needs a width",
		"[ 0x81 user_priority:8":       `"]" is missing`,
		"hook:2 }":                     `"}" closes nothing`,
		"{ hook=ring priority:4 }":     "want a condition on an earlier field",
		"hook:2 { hook=2 priority:4 }": `no hook is called "2"`,
	} {
		if _, err := withLayout(UCallSetup{}, layout); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", layout, err, want)
		}
	}
}

// exercise prints and encodes m.
func exercise(t *testing.T, c *Codec, m TSDU, mustEncode bool) {
	if _ = c.Text(m); !json.Valid(c.JSON(m)) {
		t.Errorf("not JSON: %s", c.JSON(m))
	}
	if _, err := c.Encode(m); err != nil && mustEncode {
		t.Errorf("%+v: %v", m, err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, l := range literals {
		babble.Add(f, unhex(l.octets), Name(l.m)[0] == 'U', Default().Carrier(l.m) == DU)
	}
	f.Fuzz(func(t *testing.T, octets []byte, uplink, datagram bool) {
		if m, err := Default().Decode(Way{Uplink: uplink, Datagram: datagram}, octets); err == nil {
			exercise(t, Default(), m, true)
		}
	})
}

func FuzzLayout(f *testing.F) {
	for i, k := range kinds {
		f.Add(uint8(i), k.layout, bytes.Repeat([]byte{0x11}, 24))
	}
	f.Fuzz(func(t *testing.T, i uint8, layout string, octets []byte) {
		k := kinds[int(i)%len(kinds)]
		c, err := withLayout(k.prototype, layout)
		if err != nil {
			return
		}
		exercise(t, c, k.prototype, false)
		if m, err := c.DecodeAs(k.prototype, append(c.byType[reflect.TypeOf(k.prototype)].code.Pack(), octets...)); err == nil {
			exercise(t, c, m, false)
		}
	})
}
