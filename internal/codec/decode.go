package codec

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// ErrShort says that the input ends inside a field.
var ErrShort = errors.New("cut short")

// Decode sets every tagged field of the struct that v points to from the start
// of src, and returns how many bits that took. It shares no memory with src.
func Decode(src bits.String, v any) (used int, err error) {
	p, s, err := planOf(reflect.ValueOf(v))
	if err != nil {
		return 0, err
	}
	if !s.CanSet() {
		return 0, errors.New("not a pointer to a struct")
	}
	r := reader{src}
	err = p.decode(&r, s)
	return len(src) - len(r.rest), err
}

// DecodeAll is Decode for an input that must hold nothing else.
func DecodeAll(src bits.String, v any) error {
	used, err := Decode(src, v)
	if err != nil {
		return err
	}
	return reader{src[used:]}.end()
}

type reader struct{ rest bits.String }

func (r *reader) take(n int) (bits.String, error) {
	if n > len(r.rest) {
		return nil, fmt.Errorf("%w: %d of %d bits", ErrShort, len(r.rest), n)
	}
	s := r.rest[:n]
	r.rest = r.rest[n:]
	return s, nil
}

func (r *reader) uint(width int) (uint64, error) {
	s, err := r.take(width)
	return s.Uint(), err
}

func (r *reader) flag(name string) (bool, error) {
	n, err := r.uint(1)
	if err != nil {
		return false, fmt.Errorf("%s: %w", name, ErrShort)
	}
	return n == 1, nil
}

func (r reader) end() error {
	if len(r.rest) > 0 {
		return fmt.Errorf("%d bits left over", len(r.rest))
	}
	return nil
}

func (p *plan) decode(r *reader, s reflect.Value) (err error) {
	p.clear(s)
	var readOBit, oBit bool
	for _, f := range p.fields {
		if !f.allowed(s) {
			continue
		}
		if f.optional() && !readOBit {
			readOBit = true
			oBit, err = r.flag("O-bit")
		}
		switch {
		case f.optional() && !oBit:
		case f.presence == others:
			err = p.decodeElements(r, s, f)
		default:
			err = f.named(f.decode(r, s))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// clear zeroes the tagged fields of s.
func (p *plan) clear(s reflect.Value) {
	if s.IsZero() {
		return
	}
	for _, fields := range [][]*field{p.fields, p.byID} {
		for _, f := range fields {
			if f.kind != constant {
				f.in(s).SetZero()
			}
		}
	}
}

func (f *field) decode(r *reader, s reflect.Value) error {
	if f.presence != always {
		if present, err := r.flag("presence bit"); !present {
			return err
		}
	}
	return f.decodeValue(r, s)
}

func (f *field) decodeValue(r *reader, s reflect.Value) error {
	v := f.in(s)
	if f.pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	switch f.kind {
	case constant:
		_, err := r.take(f.width)
		return err
	case number:
		return f.decodeNumber(r, v)
	case record:
		return f.elem.decode(r, v)
	case nestedPDU:
		return decodeNested(r, v)
	}
	n, err := f.decodeLength(r, s)
	if err != nil {
		return err
	}
	if f.presence != always {
		v.Set(reflect.MakeSlice(v.Type(), 0, 0)) // nil would mean absent
	}
	if f.kind == list {
		return f.decodeList(r, v, n)
	}
	value, err := r.take(n)
	v.SetBytes(append(v.Bytes(), value...))
	return err
}

func (f *field) decodeNumber(r *reader, v reflect.Value) error {
	n, err := r.uint(f.width)
	if err != nil {
		return err
	}
	if n = f.inverted(n) + bit(f.minus1); v.Kind() == reflect.Bool {
		v.SetBool(n == 1)
	} else {
		v.SetUint(n)
	}
	return nil
}

// decodeLength is the length of a slice, or the most it can be for a list that
// runs to the end.
func (f *field) decodeLength(r *reader, s reflect.Value) (int, error) {
	switch {
	case f.countWidth > 0:
		n, err := r.uint(f.countWidth)
		return int(n), err
	case f.presence == type4:
		n, err := r.uint(countBits)
		return int(n), err
	case f.lengthFrom != nil:
		n := f.wantedLength(s)
		if n < 0 {
			return 0, fmt.Errorf("%s calls for a length of %d", f.lengthFrom.name, n)
		}
		return n, nil
	case f.width > 0:
		return f.width, nil
	}
	return len(r.rest), nil
}

func (f *field) decodeList(r *reader, v reflect.Value, n int) error {
	for i := range n {
		if f.rest && len(r.rest) == 0 {
			break
		}
		v.Grow(1)
		v.SetLen(i + 1)
		if err := f.elem.decode(r, v.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return nil
}
