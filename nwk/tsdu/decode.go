package tsdu

import (
	"errors"
	"reflect"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

var errShort = errors.New("the TSDU ends too soon")

// reader reads a whole number of octets.
type reader struct {
	*Codec
	rest bits.String
}

func (r *reader) take(n int) (bits.String, error) {
	if n > len(r.rest) {
		return nil, errShort
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken, nil
}

// skipOctet takes the next octet if it has that value.
func (r *reader) skipOctet(value uint64) bool {
	found := len(r.rest) >= 8 && r.rest[:8].Uint() == value
	if found {
		r.rest = r.rest[8:]
	}
	return found
}

func (r *reader) layout(l layout, s reflect.Value) error {
	for len(l) > 0 {
		n := slices.IndexFunc(l, func(it *item) bool { return it.form != optional })
		if n < 0 {
			n = len(l)
		}
		if n > 0 {
			if err := r.optionals(l[:n], s); err != nil {
				return err
			}
		} else if err := r.item(l[0], s); err != nil {
			return l[0].named(err)
		}
		l = l[max(n, 1):]
	}
	return nil
}

// optionals reads neighbouring optional elements, in any order.
func (r *reader) optionals(l layout, s reflect.Value) error {
	for range l {
		if i := slices.IndexFunc(l, func(it *item) bool { return r.skipOctet(it.value) }); i >= 0 {
			if err := r.layout(l[i].inner, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) item(it *item, s reflect.Value) error {
	switch it.form {
	case constant: // spare bits at the end may be missing
		r.rest = r.rest[min(it.width, len(r.rest)):]
	case padding:
		r.rest = r.rest[len(r.rest)%8:]
	case single:
		return r.value(s.FieldByIndex(it.index), it.width)
	case count:
		n, err := r.take(it.width)
		if v := s.FieldByIndex(it.index); n.Uint() > 0 {
			v.Set(reflect.MakeSlice(v.Type(), int(n.Uint()), int(n.Uint())))
		}
		return err
	case list:
		return r.list(it, s.FieldByIndex(it.index))
	case condition:
		if it.applies(s) {
			return r.layout(it.inner, s)
		}
	case measured:
		return r.measured(it.inner, s)
	}
	return nil
}

func (r *reader) value(v reflect.Value, width int) error {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return r.value(v.Elem(), width)
	case reflect.Struct:
		return r.layout(r.elements[v.Type()], v)
	}
	if width == toTheEnd {
		width = len(r.rest) &^ 7
	}
	taken, err := r.take(width)
	switch k := r.codings[v.Type()]; {
	case v.Kind() == reflect.Slice:
		v.SetBytes(taken.Pack())
	case v.Kind() == reflect.Bool:
		v.SetBool(taken.Uint() != 0)
	case k != nil:
		v.SetUint(k.decode(taken.Uint()))
	default:
		v.SetUint(taken.Uint())
	}
	return err
}

func (r *reader) list(it *item, v reflect.Value) error {
	if it.counted {
		for i := range v.Len() {
			if err := r.value(v.Index(i), it.width); err != nil {
				return err
			}
		}
		return nil
	}
	v.Set(reflect.MakeSlice(v.Type(), 0, 0)) // not nil, so an optional element counts as present
	for len(r.rest) >= max(8, it.width) && (!it.marked || !r.skipOctet(it.value)) {
		before, entry := len(r.rest), reflect.New(v.Type().Elem()).Elem()
		if err := r.value(entry, it.width); err != nil {
			return err
		}
		if len(r.rest) == before {
			return errors.New("its entries have no bits")
		}
		v.Set(reflect.Append(v, entry))
	}
	return nil
}

func (r *reader) measured(l layout, s reflect.Value) error {
	length, err := r.take(8)
	if err != nil {
		return err
	}
	inside, err := r.take(8 * int(length.Uint()))
	if err != nil {
		return err
	}
	return (&reader{r.Codec, inside}).layout(l, s)
}
