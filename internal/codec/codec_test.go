package codec_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// air reads bits with a space between fields.
func air(text string) bits.String { return bits.Must(strings.ReplaceAll(text, " ", "")) }

type colour uint8

func (c colour) String() string { return codec.Word(c, "red", "", "sky blue") }

type Pair struct {
	A uint8 `pdu:"a,2"`
	B bool  `pdu:"b,1"`
}

type numbers struct {
	_      uint8  `pdu:"type,3,const=5"`
	Colour colour `pdu:"colour,2"`
	Slot   uint8  `pdu:"slot,2,minus1"`
	Spare  uint8  `pdu:"spare,2,invert"`
	Wide   uint64 `pdu:"wide,33"`
	Packed Pair   `pdu:"packed,3"`
	Note   string
}

type conditions struct {
	Pair
	C uint8  `pdu:"c,1,if=a:1|2..3"`
	D Pair   `pdu:"d,if=c:0,if=b:1"`
	E *uint8 `pdu:"e,2,flag"`
	F bool   `pdu:"f,1,if=e:3"`
}

type block struct {
	Length uint8       `pdu:"length,3"`
	Map    bits.String `pdu:"map,len=length-1,if=length:1..6"`
}

type lengths struct {
	Fixed   bits.String `pdu:"fixed,2"`
	Counted []Pair      `pdu:"counted,count=n:2"`
	Blocks  []block     `pdu:"blocks,rest"`
}

type annexE struct {
	_      uint8           `pdu:"type,2,const=1"`
	Two    *Pair           `pdu:"two,type2"`
	List   []Pair          `pdu:"list,type4=8"`
	Three  *uint8          `pdu:"three,2,type3=3"`
	Others []codec.Element `pdu:"others,others"`
}

type raw struct {
	Type uint8       `pdu:"type,2"`
	Bits bits.String `pdu:"bits,rest"`
}

func (annexE) Name() string { return "ANNEX-E" }
func (raw) Name() string    { return "RAW" }

type inner interface{ Name() string }

func init() { codec.Define[inner](raw{}, annexE{}) }

type outer struct {
	Cell *uint8 `pdu:"cell,2,type2"`
	SDU  inner  `pdu:"sdu,rest"`
}

var layouts = []struct {
	name             string
	value            any // a pointer
	bits, text, json string
}{
	{"numbers", &numbers{Colour: 2, Slot: 4, Wide: 1<<32 + 1, Packed: Pair{2, true}},
		"101 10 11 11 100000000000000000000000000000001 101",
		`colour="sky blue" slot=4 spare=3 wide=4294967297 packed={a=2 b=1}`,
		`{"colour":2,"slot":4,"spare":3,"wide":"100000000000000000000000000000001","packed":5}`},
	{"a condition on an absent field fails", &conditions{Pair: Pair{0, true}},
		"00 1 0", "a=0 b=1", `{"a":0,"b":1}`},
	{"every condition must hold", &conditions{Pair: Pair{1, false}},
		"01 0 0 0", "a=1 b=0 c=0", `{"a":1,"b":0,"c":0}`},
	{"all conditions hold", &conditions{Pair: Pair{3, true}, D: Pair{A: 1}, E: new(uint8(3)), F: true},
		"11 1 0 010 1 11 1", "a=3 b=1 c=0 d={a=1 b=0} e=3 f=1", `{"a":3,"b":1,"c":0,"d":{"a":1,"b":0},"e":3,"f":1}`},
	{"lengths", &lengths{air("10"), []Pair{{1, true}}, []block{{3, air("01")}, {Length: 7}, {Length: 1}}},
		"10 01 011 011 01 111 001",
		"fixed=10 n=1 counted=[{a=1 b=1}] blocks=[{length=3 map=01} {length=7} {length=1}]",
		`{"fixed":"10","n":1,"counted":[{"a":1,"b":1}],"blocks":[{"length":3,"map":"01"},{"length":7},{"length":1,"map":""}]}`},
	{"no optional element", &annexE{}, "01 0", "", "{}"},
	{"type 2 alone", &annexE{Two: &Pair{}}, "01 1 1 000 0", "two={a=0 b=0}", `{"two":{"a":0,"b":0}}`},
	{"an unknown element between known ones",
		&annexE{Three: new(uint8(2)), List: []Pair{{3, true}}, Others: []codec.Element{{ID: 5, Value: air("1")}}},
		"01 1 0 1 0011 00000000010 10 1 0101 00000000001 1 1 1000 00000001001 000001 111 0",
		"three=2 list=[{a=3 b=1}] others=[{id=5 length=1 value=1}]",
		`{"three":2,"list":[{"a":3,"b":1}],"others":[{"id":5,"length":1,"value":"1"}]}`},
	{"a repeat and an empty list",
		&annexE{Three: new(uint8(2)), Others: []codec.Element{{ID: 3, Value: air("01")}, {ID: 8, Value: air("000000")}}},
		"01 1 0 1 0011 00000000010 10 1 0011 00000000010 01 1 1000 00000000110 000000 0",
		"three=2 others=[{id=3 length=2 value=01} {id=8 length=6 value=000000}]",
		`{"three":2,"others":[{"id":3,"length":2,"value":"01"},{"id":8,"length":6,"value":"000000"}]}`},
	{"no nested PDU and no M-bit", &outer{Cell: new(uint8(1))}, "1 1 01", "cell=1", `{"cell":1}`},
	{"a nested PDU", &outer{SDU: annexE{}}, "0 01 0", "sdu={pdu=ANNEX-E}", `{"sdu":{"pdu":"ANNEX-E","fields":{}}}`},
	{"a nested PDU of an unknown type", &outer{SDU: raw{3, air("10")}}, "0 11 10",
		"sdu={pdu=RAW type=3 bits=10}", `{"sdu":{"pdu":"RAW","fields":{"type":3,"bits":"10"}}}`},
}

func fresh(pointer any) any { return reflect.New(reflect.TypeOf(pointer).Elem()).Interface() }

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.name, func(t *testing.T) {
			if got, err := codec.Append(air("1"), c.value); err != nil || got.String() != air("1"+c.bits).String() {
				t.Errorf("encoded as %v, %v, want 1 %s", got, err, c.bits)
			}
			got, src := fresh(c.value), air(c.bits)
			err := codec.DecodeAll(src, got)
			clear(src) // the result must not share it
			if diff := cmp.Diff(c.value, got); err != nil || diff != "" {
				t.Errorf("decoded with %v (-want +got):\n%s", err, diff)
			}
			if got := string(codec.AppendText([]byte("> "), c.value)); got != "> "+c.text {
				t.Errorf("got  %s\nwant > %s", got, c.text)
			}
			if got := string(codec.AppendJSON([]byte("> "), c.value)); got != "> "+c.json {
				t.Errorf("got  %s\nwant > %s", got, c.json)
			}
		})
	}
}

func TestAppendDoesNotAllocate(t *testing.T) {
	dst := make(bits.String, 0, 256)
	for _, c := range layouts {
		var err error
		if n := testing.AllocsPerRun(10, func() { dst, err = codec.Append(dst[:0], c.value) }); n > 0 || err != nil {
			t.Errorf("%s: %v allocations, %v", c.name, n, err)
		}
	}
	// Nor may it push its caller's variable to the heap.
	if n := testing.AllocsPerRun(10, func() { dst, _ = codec.Append(dst[:0], &Pair{A: uint8(len(dst) & 3)}) }); n > 0 {
		t.Errorf("a local variable: %v allocations", n)
	}
}

func TestAbsentFieldIsNotSent(t *testing.T) {
	if got, err := codec.Append(nil, conditions{C: 255, F: true}); err != nil || got.String() != "0000" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDecodeSetsTaggedFieldsOnly(t *testing.T) {
	got := struct {
		conditions
		Note string
	}{conditions{C: 1, E: new(uint8(1))}, "kept"}
	used, err := codec.Decode(air("00 1 0 1111"), &got)
	if used != 4 || err != nil || got.conditions != (conditions{Pair: Pair{B: true}}) || got.Note != "kept" {
		t.Errorf("got %+v from %d bits, %v", got, used, err)
	}
}

func TestElementsInAnyOrder(t *testing.T) {
	got, err := codec.DecodeAs[inner](air("01 1 0 1 1000 00000001001 000001 111 1 0011 00000000010 10 0"))
	if diff := cmp.Diff(annexE{Three: new(uint8(2)), List: []Pair{{3, true}}}, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}

func TestAppendErrors(t *testing.T) {
	for want, v := range map[string]any{
		"not a struct or a pointer to one":              (*Pair)(nil),
		"slot: 0 is not in the range 1 to 4":            numbers{},
		"packed: a: 4 is not in the range 0 to 3":       numbers{Slot: 1, Packed: Pair{A: 4}},
		"fixed: length 0, want 2":                       lengths{},
		"map: length 1, but length calls for 2":         block{3, air("1")},
		"list: length 64 is over the limit of 63":       annexE{List: make([]Pair, 64)},
		"list: item 2: a: 9 is not in the range 0 to 3": annexE{List: []Pair{{}, {A: 9}}},
		"others: id: 16 is not in the range 0 to 15":    annexE{Others: []codec.Element{{ID: 16}}},
		"sdu: *codec_test.raw is no codec_test.inner":   outer{SDU: (*raw)(nil)},
	} {
		if got, err := codec.Append(air("1"), v); err == nil || err.Error() != want || got.String() != "1" {
			t.Errorf("got %v, %v, want 1, %s", got, err, want)
		}
	}
}

func TestDecodeErrors(t *testing.T) {
	for _, c := range []struct {
		into       any
		bits, want string
	}{
		{Pair{}, "000", "not a pointer to a struct"},
		{nil, "", "not a struct or a pointer to one"},
		{&Pair{}, "000 1", "1 bits left over"},
		{&conditions{}, "00 1", "e: presence bit: cut short"},
		{&lengths{}, "10 00 011 0", "blocks: item 1: map: cut short: 1 of 2 bits"},
		{&annexE{}, "01 1 0 1 0011 00000000100 1000 0", "three: 2 bits left over"},
		{&outer{}, "0 01", "sdu: ANNEX-E: O-bit: cut short"},
	} {
		err := codec.DecodeAll(air(c.bits), c.into)
		if err == nil || err.Error() != c.want || errors.Is(err, codec.ErrShort) != strings.Contains(c.want, "cut short") {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestMistakesInTags(t *testing.T) {
	for _, c := range []struct {
		field     any
		tag, want string
	}{
		{uint8(0), "x y,1", `bad name "x y"`},
		{uint8(0), "x", "needs a width from 1 to 64"},
		{uint8(0), "x,9", "uint8 is too small"},
		{uint8(0), "x,1,flga", `option "flga": neither a width nor a known option`},
		{uint8(0), "x,1,if=y:1", `option "if=y:1": no earlier number is called "y"`},
		{uint8(0), "x,1,const=1", "const= needs a blank field that is wide enough"},
		{uint8(0), "x,1,flag", "an optional field is a pointer or a slice"},
		{new(uint8), "x,1", "a pointer is for an optional number or struct"},
		{new(uint8), "x,1,type3=1", "type 3 and 4 elements need a field with the option others"},
		{false, "x,2", "a bool has width 1"},
		{"", "x,8", "cannot code string"},
		{bits.String{}, "x", "needs exactly one way to tell its length"},
		{bits.String{}, "x,type4=1", "a type 4 element is a slice of structs, and a type 3 element is not"},
		{[]Pair{}, "x,others", "others is for a []Element"},
	} {
		v := reflect.New(reflect.StructOf([]reflect.StructField{
			{Name: "X", Type: reflect.TypeOf(c.field), Tag: reflect.StructTag(`pdu:"` + c.tag + `"`)},
		})).Interface()
		if _, err := codec.Decode(nil, v); err == nil || !strings.HasSuffix(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.tag, err, c.want)
		}
	}
}

func TestTypeThatContainsItself(t *testing.T) {
	type chain struct {
		Next *chain `pdu:"next,flag"`
	}
	if got := codec.Format(chain{}); !strings.HasSuffix(got, `chain contains itself"`) {
		t.Errorf("got %s", got)
	}
}

func BenchmarkAppend(b *testing.B) {
	dst, v := make(bits.String, 0, 64), &conditions{Pair: Pair{3, true}, E: new(uint8(3))}
	for b.Loop() {
		if _, err := codec.Append(dst, v); err != nil {
			b.Fatal(err)
		}
	}
}
