package tsdu

import (
	"fmt"
	"math"
	"reflect"

	"github.com/pmrbench/pmrbench/phy/bits"
)

type writer struct {
	*Codec
	out bits.String
}

func (w *writer) layout(l layout, s reflect.Value) error {
	for _, it := range l {
		if !it.applies(s) {
			continue
		}
		if err := w.item(it, s); err != nil {
			return it.named(err)
		}
	}
	return nil
}

func (it *item) named(err error) error {
	if it.name == "" || it.form == condition {
		return err
	}
	return fmt.Errorf("%s: %w", it.name, err)
}

func (w *writer) item(it *item, s reflect.Value) error {
	switch it.form {
	case constant:
		return w.number(it.value, it.width)
	case padding:
		w.pad(0)
		return nil
	case single:
		return w.value(s.FieldByIndex(it.index), it.width)
	case count:
		return w.number(numberOf(s.FieldByIndex(it.index)), it.width)
	case list:
		return w.list(it, s.FieldByIndex(it.index))
	case optional:
		w.out = w.out.AppendUint(it.value, 8)
	case measured:
		return w.measured(it.inner, s)
	}
	return w.layout(it.inner, s)
}

// pad fills the last octet of what began at bit start.
func (w *writer) pad(start int) { w.out = w.out.AppendUint(0, (start-len(w.out))&7) }

func (w *writer) number(n uint64, width int) error {
	if n>>width != 0 {
		return fmt.Errorf("%d does not fit in %d bits", n, width)
	}
	w.out = w.out.AppendUint(n, width)
	return nil
}

func (w *writer) value(v reflect.Value, width int) error {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v = reflect.New(v.Type().Elem())
		}
		return w.value(v.Elem(), width)
	case reflect.Struct:
		return w.layout(w.elements[v.Type()], v)
	case reflect.Slice:
		octets := v.Bytes()
		if width != toTheEnd { // a challenge or a key is as long as the layout says
			octets = make([]byte, width/8)
			copy(octets, v.Bytes())
		}
		w.out = append(w.out, bits.Unpack(octets)...)
		return nil
	}
	n := numberOf(v)
	if k := w.codings[v.Type()]; k != nil {
		n = k.encode(n)
	}
	return w.number(n, width)
}

func (w *writer) list(it *item, v reflect.Value) error {
	for i := range v.Len() {
		if err := w.value(v.Index(i), it.width); err != nil {
			return err
		}
	}
	if it.marked {
		w.out = w.out.AppendUint(it.value, 8)
	}
	return nil
}

func (w *writer) measured(l layout, s reflect.Value) error {
	w.out = w.out.AppendUint(0, 8)
	start := len(w.out)
	if err := w.layout(l, s); err != nil {
		return err
	}
	w.pad(start)
	octets := (len(w.out) - start) / 8
	if octets > math.MaxUint8 {
		return fmt.Errorf("%d octets are too many for a length of one octet", octets)
	}
	w.out[:start-8].AppendUint(uint64(octets), 8) // in place
	return nil
}
