package tsdu

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Codec encodes, decodes and prints TSDUs by one set of definitions. It is safe
// for concurrent use.
type Codec struct {
	messages []*message
	byType   map[reflect.Type]*message
	elements map[reflect.Type]layout
	codings  map[reflect.Type]*coding
}

// Default is the codec of the built-in definitions.
var Default = sync.OnceValue(func() *Codec {
	c, err := NewCodec(BuiltIn())
	if err != nil {
		panic("tsdu: " + err.Error())
	}
	return c
})

// Way is what the layers below know of a TSDU, which its code alone does not say.
type Way struct {
	Uplink bool
	// Datagram says that it came in no connection. On the uplink such TSDUs have
	// codes of 4 bits, which overlap the others.
	Datagram bool
	// ToRTI says that it was sent to a random identity, as D_TTI_ASSIGNMENT is.
	ToRTI bool
}

// Decode reads a TSDU. One whose code has no definition is an Unknown.
func (c *Codec) Decode(way Way, octets []byte) (TSDU, error) {
	if len(octets) == 0 {
		return nil, errors.New("a TSDU of no octets")
	}
	if way.ToRTI && !way.Uplink {
		return c.DecodeAs(DTTIAssignment{}, octets)
	}
	first := bits.Unpack(octets[:1])
	var found *message
	for _, m := range c.messages {
		if m.uplink() != way.Uplink || len(m.code) == 0 || !slices.Equal(m.code, first[:len(m.code)]) {
			continue
		}
		if (m.carrier == DU) == way.Datagram {
			found = m
			break
		}
		if found == nil && len(m.code) == 8 { // a network may use another carrier than ours
			found = m
		}
	}
	if found == nil {
		return Unknown{way.Uplink, octets[0], slices.Clone(octets[1:])}, nil
	}
	return c.DecodeAs(found.prototype, octets)
}

// DecodeAs reads octets as a TSDU of the same type as like.
func (c *Codec) DecodeAs(like TSDU, octets []byte) (TSDU, error) {
	m := c.byType[reflect.TypeOf(like)]
	if m == nil {
		return nil, fmt.Errorf("%s has no definition", Name(like))
	}
	r := reader{Codec: c, rest: bits.Unpack(octets)}
	if code, err := r.take(len(m.code)); err != nil || !slices.Equal(code, m.code) {
		return nil, fmt.Errorf("%s: not its code", m.name)
	}
	s := reflect.New(reflect.TypeOf(like)).Elem()
	if err := r.layout(m.layout, s); err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	return s.Interface().(TSDU), nil
}

// Encode writes t. A TSDU that is only an empty TPDU has no octets.
func (c *Codec) Encode(t TSDU) ([]byte, error) {
	if u, ok := t.(Unknown); ok {
		return append([]byte{u.Code}, u.Data...), nil
	}
	m := c.byType[reflect.TypeOf(t)]
	if m == nil {
		return nil, fmt.Errorf("%T is no TSDU", t)
	}
	w := writer{c, slices.Clone(m.code)}
	if err := w.layout(m.layout, reflect.ValueOf(t)); err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	return w.out.Pack(), nil
}

// Carrier is the TPDU that t travels in.
func (c *Codec) Carrier(t TSDU) Carrier {
	if m := c.byType[reflect.TypeOf(t)]; m != nil {
		return m.carrier
	}
	return DU
}

// Sends reports whether the layout of t has the field with that name.
func (c *Codec) Sends(t TSDU, field string) bool {
	m := c.byType[reflect.TypeOf(t)]
	return m != nil && m.layout.has(field)
}

// OnAir is what value is on air, for a transport header that carries it.
func OnAir[T Priority | Service](c *Codec, value T) uint8 {
	return uint8(c.codings[reflect.TypeFor[T]()].encode(uint64(value)))
}

// FromAir is the inverse of OnAir.
func FromAir[T Priority | Service](c *Codec, n uint8) T {
	return T(c.codings[reflect.TypeFor[T]()].decode(uint64(n)))
}

// Parts names the elements and enumerations that the layout of t is made of, as Definitions does.
func (c *Codec) Parts(t TSDU) []string {
	if m := c.byType[reflect.TypeOf(t)]; m != nil {
		return c.parts(nil, m.layout, reflect.TypeOf(t))
	}
	return nil
}

func (c *Codec) parts(names []string, l layout, s reflect.Type) []string {
	for _, it := range l {
		if it.form != single && it.form != list {
			names = c.parts(names, it.inner, s)
			continue
		}
		t := s.FieldByIndex(it.index).Type
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			t = t.Elem()
		}
		if name := snake(t.Name()); (t.Kind() == reflect.Struct || c.codings[t] != nil) && !slices.Contains(names, name) {
			names = c.parts(append(names, name), c.elements[t], t)
		}
	}
	return names
}
