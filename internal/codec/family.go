package codec

import (
	"fmt"
	"reflect"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// PDU is a struct with the name that its standard gives it.
type PDU interface {
	Name() string
}

// family is the PDUs that one type field tells apart.
type family struct {
	typeField *field
	byType    map[uint64]reflect.Type
	raw       reflect.Type
	members   map[reflect.Type]bool
}

// families is keyed by interface type. It is written only while packages start.
var families = map[reflect.Type]*family{}

// Define says which PDUs the interface type I stands for. Each starts with its
// type, as a constant. raw takes all other types, and starts with the type as a
// number. Call Define from init; it panics on a mistake in a layout.
func Define[I PDU](raw I, pdus ...I) {
	fam := &family{
		typeField: typeField(raw),
		byType:    map[uint64]reflect.Type{},
		raw:       reflect.TypeOf(raw),
		members:   map[reflect.Type]bool{reflect.TypeOf(raw): true},
	}
	for _, pdu := range pdus {
		f, t := typeField(pdu), reflect.TypeOf(pdu)
		if f.kind != constant || f.width != fam.typeField.width || fam.byType[f.value] != nil {
			panic(fmt.Sprintf("codec: %v does not start with a %d-bit type of its own", t, fam.typeField.width))
		}
		fam.byType[f.value], fam.members[t] = t, true
	}
	families[reflect.TypeFor[I]()] = fam
}

func typeField(pdu PDU) *field {
	p, _, err := planOf(reflect.ValueOf(pdu))
	if err != nil {
		panic("codec: " + err.Error())
	}
	return p.fields[0]
}

// Is reports whether pdu is, or points to, one of the PDUs defined for I.
func Is[I PDU](pdu PDU) bool {
	return families[reflect.TypeFor[I]()].has(reflect.ValueOf(pdu))
}

func (fam *family) has(v reflect.Value) bool {
	v = reflect.Indirect(v)
	return fam != nil && v.IsValid() && fam.members[v.Type()]
}

// DecodeAs reads the whole of src as one of the PDUs defined for I.
func DecodeAs[I PDU](src bits.String) (I, error) {
	var pdu I
	err := decodeMember(src, reflect.ValueOf(&pdu).Elem())
	return pdu, err
}

// decodeMember sets the interface v.
func decodeMember(src bits.String, v reflect.Value) error {
	fam := families[v.Type()]
	if fam == nil {
		return fmt.Errorf("no PDUs are defined for %v", v.Type())
	}
	code, err := (&reader{src}).uint(fam.typeField.width)
	if err != nil {
		return fam.typeField.named(err)
	}
	t, known := fam.byType[code]
	if !known {
		t = fam.raw
	}
	pdu := reflect.New(t)
	if err := DecodeAll(src, pdu.Interface()); err != nil {
		return fmt.Errorf("%s: %w", pdu.Interface().(PDU).Name(), err)
	}
	v.Set(pdu.Elem())
	return nil
}

func decodeNested(r *reader, v reflect.Value) error {
	src := r.rest
	if r.rest = nil; len(src) == 0 {
		return nil
	}
	return decodeMember(src, v)
}

func encodeNested(dst bits.String, v reflect.Value) (bits.String, error) {
	if !families[v.Type()].has(v.Elem()) {
		return nil, fmt.Errorf("%v is no %v", v.Elem().Type(), v.Type())
	}
	p, s, err := planOf(v.Elem())
	if err != nil {
		return nil, err
	}
	return p.encode(dst, s)
}
