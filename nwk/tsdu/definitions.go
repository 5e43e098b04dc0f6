package tsdu

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Definitions is everything about how TSDUs go on air.
type Definitions struct {
	TSDUs    []Definition
	Elements []Element
	Values   []Values
}

// Definition is how one TSDU goes on air.
type Definition struct {
	Name     string
	Code     string // hexadecimal: two digits, one for a code of 4 bits, or none
	Layout   string
	Carrier  Carrier
	Invented bool // the code or the layout is, at least in part
}

// Element is the layout of a struct that TSDUs contain.
type Element struct{ Name, Layout string }

// Values is what one enumeration's words are on air.
type Values struct {
	Name     string
	Values   []Value
	Invented bool
}

// Value is one word of an enumeration.
type Value struct {
	Word  string
	OnAir uint8
}

// BuiltIn returns a copy of the built-in definitions.
func BuiltIn() Definitions {
	var d Definitions
	for _, k := range kinds {
		d.TSDUs = append(d.TSDUs, Definition{k.name, k.code, k.layout, k.carrier, k.invented})
	}
	for _, e := range elements {
		d.Elements = append(d.Elements, Element{snake(reflect.TypeOf(e.prototype).Name()), e.layout})
	}
	for _, e := range enumerations {
		table := Values{Name: e.name, Invented: e.invented}
		for _, value := range slices.Sorted(maps.Keys(e.words)) {
			table.Values = append(table.Values, Value{key(e.words[value]), uint8(value)})
		}
		d.Values = append(d.Values, table)
	}
	return d
}

// DefinitionError is a mistake in Definitions.
type DefinitionError struct {
	Name  string // of the TSDU, element or enumeration
	Key   string // "code", "layout", "carrier", or a word of the enumeration
	Other string // the TSDU or word that it clashes with, if any
	Err   error
}

func (e *DefinitionError) Error() string { return fmt.Sprintf("%s: %s: %v", e.Name, e.Key, e.Err) }
func (e *DefinitionError) Unwrap() error { return e.Err }

// NewCodec checks and compiles definitions, which are those of BuiltIn with
// values changed but nothing added, removed or moved.
func NewCodec(d Definitions) (*Codec, error) {
	if len(d.TSDUs) != len(kinds) || len(d.Elements) != len(elements) || len(d.Values) != len(enumerations) {
		return nil, fmt.Errorf("want the %d TSDUs, %d elements and %d enumerations of BuiltIn", len(kinds), len(elements), len(enumerations))
	}
	c := &Codec{byType: map[reflect.Type]*message{}, elements: map[reflect.Type]layout{}, codings: map[reflect.Type]*coding{}}
	for i, e := range enumerations {
		if err := c.addCoding(e, d.Values[i]); err != nil {
			return nil, err
		}
	}
	for i, e := range elements {
		t := reflect.TypeOf(e.prototype)
		l, err := c.compile(d.Elements[i].Layout, t)
		if err != nil {
			return nil, &DefinitionError{Name: d.Elements[i].Name, Key: "layout", Err: err}
		}
		c.elements[t] = l
	}
	for i := range kinds {
		if err := c.addMessage(&kinds[i], d.TSDUs[i]); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// coding is an enumeration on air.
type coding struct {
	*enumeration
	onAir map[uint16]uint8
	named map[uint8]uint16
}

func (c *Codec) addCoding(e *enumeration, table Values) error {
	k := &coding{e, map[uint16]uint8{}, map[uint8]uint16{}}
	for _, v := range table.Values {
		value, ok := k.parse(v.Word)
		if !ok {
			return &DefinitionError{Name: e.name, Key: v.Word, Err: fmt.Errorf("no %s has this name", e.name)}
		}
		if (e == priorities || e == services) && v.OnAir > 15 {
			return &DefinitionError{Name: e.name, Key: v.Word, Err: fmt.Errorf("%d does not fit in the 4 bits of a transport header", v.OnAir)}
		}
		if other, taken := k.named[v.OnAir]; taken {
			word := key(e.words[other])
			return &DefinitionError{e.name, v.Word, word, fmt.Errorf("%s and %s are both %#02x", word, v.Word, v.OnAir)}
		}
		k.onAir[value], k.named[v.OnAir] = v.OnAir, value
	}
	c.codings[e.typ] = k
	return nil
}

func (k *coding) encode(value uint64) uint64 {
	if n, ok := k.onAir[uint16(value)]; ok {
		return uint64(n)
	}
	return value &^ Unlisted
}

func (k *coding) decode(n uint64) uint64 {
	if value, ok := k.named[uint8(n)]; ok {
		return uint64(value)
	}
	return Unlisted | n
}

// message is a compiled Definition.
type message struct {
	*kind
	code    bits.String
	carrier Carrier
	layout  layout
}

func (c *Codec) addMessage(k *kind, d Definition) (err error) {
	m := &message{kind: k, carrier: d.Carrier}
	fail := func(key, format string, args ...any) error {
		return &DefinitionError{Name: k.name, Key: key, Err: fmt.Errorf(format, args...)}
	}
	if carriers := []Carrier{DU, CR, CC, DT, DR, FDR, DC}; !slices.Contains(carriers, d.Carrier) {
		return fail("carrier", "got %q, want one of %q", d.Carrier, carriers)
	}
	if d.Code != "" {
		code, err := strconv.ParseUint(d.Code, 16, 8)
		if err != nil || len(d.Code) > 2 {
			return fail("code", "got %q, want one or two hexadecimal digits", d.Code)
		}
		m.code = m.code.AppendUint(code, 4*len(d.Code))
	} else if k.code != "" {
		return fail("code", "this TSDU needs a code")
	}
	t := reflect.TypeOf(k.prototype)
	if m.layout, err = c.compile(d.Layout, t); err != nil {
		return fail("layout", "%w", err)
	}
	if d.Code == "" && t.NumField() == 0 && len(m.layout) > 0 {
		return fail("layout", "without a code this TSDU is an empty TPDU, which has no layout")
	}
	for _, other := range c.messages {
		if m.clashes(other) {
			return &DefinitionError{k.name, "code", other.name, fmt.Errorf("%s and %s cannot be told apart by their codes", other.name, k.name)}
		}
	}
	c.messages, c.byType[t] = append(c.messages, m), m
	return nil
}

// clashes reports whether a receiver could take one for the other. Those that
// share a code in the standard are told apart by what they answer.
func (m *message) clashes(other *message) bool {
	n := min(len(m.code), len(other.code))
	sharedInStandard := m.kind.code == other.kind.code && m.kind.code != ""
	return n > 0 && !sharedInStandard && m.uplink() == other.uplink() && (m.carrier == DU) == (other.carrier == DU) &&
		slices.Equal(m.code[:n], other.code[:n])
}
