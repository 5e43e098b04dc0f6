package codec

import (
	"fmt"
	"reflect"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Append appends the bits of v, a struct or a pointer to one. Given a pointer
// and room in dst, it neither allocates nor locks once it has seen the type.
// With an error it returns dst.
func Append(dst bits.String, v any) (bits.String, error) {
	p, s, err := planOf(reflect.ValueOf(v))
	if err != nil {
		return dst, err
	}
	out, err := p.encode(dst, s)
	if err != nil {
		return dst, err
	}
	return out, nil
}

func (p *plan) encode(dst bits.String, s reflect.Value) (_ bits.String, err error) {
	var sentOBit, oBit bool
	for _, f := range p.fields {
		if !f.allowed(s) {
			continue
		}
		if f.optional() && !sentOBit {
			sentOBit, oBit = true, p.hasOptional(s)
			dst = dst.AppendUint(bit(oBit), 1)
		}
		switch {
		case f.optional() && !oBit:
		case f.presence == others:
			dst, err = p.encodeElements(dst, s, f)
		default:
			dst, err = f.encode(dst, s)
		}
		if err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (f *field) encode(dst bits.String, s reflect.Value) (_ bits.String, err error) {
	present := f.present(s)
	if f.presence != always {
		dst = dst.AppendUint(bit(present), 1)
	}
	if present {
		dst, err = f.encodeValue(dst, s)
	}
	return dst, f.named(err)
}

// named puts the field's name before an error.
func (f *field) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

func (f *field) encodeValue(dst bits.String, s reflect.Value) (bits.String, error) {
	switch v := reflect.Indirect(f.in(s)); f.kind {
	case constant:
		return dst.AppendUint(f.value, f.width), nil
	case number:
		return f.encodeNumber(dst, numberOf(v))
	case record:
		return f.elem.encode(dst, v)
	case nestedPDU:
		return encodeNested(dst, v)
	default:
		dst, err := f.encodeLength(dst, s, v.Len())
		if err != nil {
			return nil, err
		}
		if f.kind == bitString {
			return append(dst, v.Bytes()...), nil
		}
		return f.encodeList(dst, v)
	}
}

func (f *field) encodeNumber(dst bits.String, n uint64) (bits.String, error) {
	least := bit(f.minus1)
	if n < least || n-least > ones(f.width) {
		return nil, fmt.Errorf("%d is not in the range %d to %d", n, least, ones(f.width)+least)
	}
	return dst.AppendUint(f.inverted(n-least), f.width), nil
}

func (f *field) inverted(n uint64) uint64 {
	if f.invert {
		return n ^ ones(f.width)
	}
	return n
}

// encodeLength sends or checks the length n of a slice.
func (f *field) encodeLength(dst bits.String, s reflect.Value, n int) (bits.String, error) {
	switch {
	case f.countWidth > 0:
		return dst.AppendUint(uint64(n), f.countWidth), checkLength(n, f.countWidth)
	case f.presence == type4:
		return dst.AppendUint(uint64(n), countBits), checkLength(n, countBits)
	case f.lengthFrom != nil && n != f.wantedLength(s):
		return nil, fmt.Errorf("length %d, but %s calls for %d", n, f.lengthFrom.name, f.wantedLength(s))
	case f.width > 0 && n != f.width:
		return nil, fmt.Errorf("length %d, want %d", n, f.width)
	}
	return dst, nil
}

func checkLength(n, width int) error {
	if uint64(n) > ones(width) {
		return fmt.Errorf("length %d is over the limit of %d", n, ones(width))
	}
	return nil
}

func (f *field) encodeList(dst bits.String, v reflect.Value) (_ bits.String, err error) {
	for i := range v.Len() {
		if dst, err = f.elem.encode(dst, v.Index(i)); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return dst, nil
}
