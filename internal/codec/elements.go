package codec

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// hasOptional is the O-bit of s.
func (p *plan) hasOptional(s reflect.Value) bool {
	for _, f := range p.fields {
		if f.optional() && f.present(s) {
			return true
		}
	}
	for _, f := range p.byID {
		if f.present(s) {
			return true
		}
	}
	return false
}

// encodeElements sends the type 3 and 4 elements of s, each after an M-bit, and
// the last M-bit. Those in the field kept go between the others by identifier.
func (p *plan) encodeElements(dst bits.String, s reflect.Value, kept *field) (_ bits.String, err error) {
	known, raw := p.byID, kept.in(s)
	for i := 0; len(known) > 0 || i < raw.Len(); {
		if i < raw.Len() && (len(known) == 0 || raw.Index(i).Field(0).Uint() < known[0].id) {
			dst, err = kept.elem.encode(append(dst, 1), raw.Index(i))
			err, i = kept.named(err), i+1
		} else {
			dst, err = known[0].encodeElement(dst, s)
			err, known = known[0].named(err), known[1:]
		}
		if err != nil {
			return nil, err
		}
	}
	return append(dst, 0), nil
}

func (f *field) encodeElement(dst bits.String, s reflect.Value) (bits.String, error) {
	if !f.present(s) {
		return dst, nil
	}
	dst = append(dst, 1).AppendUint(f.id, idBits).AppendUint(0, lengthBits)
	start := len(dst)
	dst, err := f.encodeValue(dst, s)
	if err != nil {
		return nil, err
	}
	length := len(dst) - start
	dst[:start-lengthBits].AppendUint(uint64(length), lengthBits) // in place
	return dst, checkLength(length, lengthBits)
}

func (p *plan) decodeElements(r *reader, s reflect.Value, kept *field) error {
	for {
		if more, err := r.flag("M-bit"); !more {
			return err
		}
		var e Element
		if err := kept.elem.decode(r, reflect.ValueOf(&e).Elem()); err != nil {
			return fmt.Errorf("type 3 or 4 element %d: %w", e.ID, err)
		}
		i := slices.IndexFunc(p.byID, func(f *field) bool { return f.takes(e, s) })
		if i < 0 {
			kept.in(s).Set(reflect.Append(kept.in(s), reflect.ValueOf(e)))
		} else if err := p.byID[i].decodeElement(e.Value, s); err != nil {
			return p.byID[i].named(err)
		}
	}
}

// takes reports whether the field of s can hold e with nothing lost.
func (f *field) takes(e Element, s reflect.Value) bool {
	emptyList := f.presence == type4 && len(e.Value) == countBits && e.Value.Uint() == 0
	return f.id == uint64(e.ID) && !f.present(s) && !emptyList
}

func (f *field) decodeElement(value bits.String, s reflect.Value) error {
	r := reader{value}
	if err := f.decodeValue(&r, s); err != nil {
		return err
	}
	return r.end()
}
