package codec

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Element is a type 3 or type 4 element kept as it came. The value of a type 4
// element starts with its count.
type Element struct {
	ID    uint8       `pdu:"id,4"`
	Value bits.String `pdu:"value,count=length:11"`
}

// The widths in the header of a type 3 or 4 element (E.1).
const (
	idBits     = 4
	lengthBits = 11
	countBits  = 6
)

// kind is what a field holds, behind any pointer.
type kind uint8

const (
	number kind = iota
	constant
	bitString
	record
	list
	nestedPDU
)

// presence is how the air says that a field is there.
type presence uint8

const (
	always presence = iota
	flagged
	type2
	type3
	type4
	others
)

// plan is the layout of one struct type.
type plan struct {
	fields []*field // in air order, without those in byID
	byID   []*field // the type 3 and 4 elements
	err    error    // a mistake in the tags
}

type field struct {
	name     string
	index    []int
	kind     kind
	pointer  bool
	stringer bool  // its type has a String method
	elem     *plan // of a record, or of a list's items
	presence presence
	id       uint64
	conds    []condition

	width  int
	value  uint64 // of a constant
	minus1 bool
	invert bool

	rest       bool
	lengthFrom *field
	offset     int
	countName  string
	countWidth int
}

type condition struct {
	on     *field
	ranges [][2]uint64
}

var plans sync.Map // reflect.Type to *plan; reading it takes no lock

// planOf returns the struct that v is or points to, and its plan.
func planOf(v reflect.Value) (*plan, reflect.Value, error) {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return nil, v, errors.New("not a struct or a pointer to one")
	}
	p := planFor(v.Type(), nil)
	return p, v, p.err
}

// planFor is the plan of t, which lies within the types outer.
func planFor(t reflect.Type, outer []reflect.Type) *plan {
	if p, ok := plans.Load(t); ok {
		return p.(*plan)
	}
	if slices.Contains(outer, t) {
		return &plan{err: fmt.Errorf("%v contains itself", t)}
	}
	p := new(plan)
	if err := cmp.Or(p.add(t, nil, append(outer, t)), p.sortByID()); err != nil {
		p.err = fmt.Errorf("layout of %v: %w", t, err)
	}
	plans.Store(t, p)
	return p
}

// add appends the fields of t, which is embedded at index.
func (p *plan) add(t reflect.Type, index []int, outer []reflect.Type) error {
	for sf := range t.Fields() {
		sf.Index = slices.Concat(index, sf.Index)
		if tag, ok := sf.Tag.Lookup("pdu"); ok {
			if err := p.addField(sf, tag, outer); err != nil {
				return fmt.Errorf("%s: %w", sf.Name, err)
			}
		} else if sf.Anonymous && sf.Type.Kind() == reflect.Struct {
			if err := p.add(sf.Type, sf.Index, outer); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *plan) addField(sf reflect.StructField, tag string, outer []reflect.Type) error {
	f := &field{index: sf.Index}
	if err := f.parseTag(tag, p); err != nil {
		return err
	}
	if err := f.setType(sf, outer); err != nil {
		return err
	}
	if err := f.check(sf.Type); err != nil {
		return err
	}
	if f.pointer {
		sf.Type = sf.Type.Elem()
	}
	f.stringer = sf.Type.Implements(reflect.TypeFor[fmt.Stringer]())
	if f.presence == type3 || f.presence == type4 {
		p.byID = append(p.byID, f)
	} else {
		p.fields = append(p.fields, f)
	}
	return nil
}

func (p *plan) sortByID() error {
	if len(p.byID) > 0 && !slices.ContainsFunc(p.fields, func(f *field) bool { return f.presence == others }) {
		return errors.New("type 3 and 4 elements need a field with the option others")
	}
	slices.SortFunc(p.byID, func(a, b *field) int { return cmp.Compare(a.id, b.id) })
	for i := 1; i < len(p.byID); i++ {
		if a, b := p.byID[i-1], p.byID[i]; a.id == b.id {
			return fmt.Errorf("%s and %s have the same identifier", a.name, b.name)
		}
	}
	return nil
}

// in is the field's value in the struct s.
func (f *field) in(s reflect.Value) reflect.Value {
	for _, i := range f.index {
		s = s.Field(i)
	}
	return s
}

// optional reports whether the O-bit governs the field.
func (f *field) optional() bool { return f.presence >= type2 }

// allowed reports whether the field's conditions hold in s.
func (f *field) allowed(s reflect.Value) bool {
	for _, c := range f.conds {
		if !c.holds(s) {
			return false
		}
	}
	return true
}

// present reports whether the field of s goes on air.
func (f *field) present(s reflect.Value) bool {
	switch {
	case !f.allowed(s):
		return false
	case f.presence == type4 || f.presence == others:
		return f.in(s).Len() > 0
	case f.presence != always || f.kind == nestedPDU:
		return !f.in(s).IsNil()
	}
	return true
}

func (c condition) holds(s reflect.Value) bool {
	if !c.on.present(s) {
		return false
	}
	n := numberOf(c.on.in(s))
	for _, r := range c.ranges {
		if r[0] <= n && n <= r[1] {
			return true
		}
	}
	return false
}

// wantedLength is the length that the option len= gives in s.
func (f *field) wantedLength(s reflect.Value) int {
	if !f.lengthFrom.present(s) {
		return 0
	}
	return int(numberOf(f.lengthFrom.in(s))) + f.offset
}

func numberOf(v reflect.Value) uint64 {
	if v = reflect.Indirect(v); v.Kind() != reflect.Bool {
		return v.Uint()
	}
	return bit(v.Bool())
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// ones is the largest value of this width.
func ones(width int) uint64 { return 1<<width - 1 }
