package codec

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Format is AppendText as a string.
func Format(v any) string { return string(AppendText(make([]byte, 0, 256), v)) }

// AppendText appends the present fields of v on one line, such as
//
//	update_type="ITSI attach" cipher_control=0 mni={mcc=901 mnc=4321}
//
// A number with a String method is shown by it.
func AppendText(dst []byte, v any) []byte {
	w := printer{out: dst, start: len(dst)}
	w.anyFields(reflect.ValueOf(v))
	return w.out
}

// AppendJSON appends an object of the present fields of v: numbers and bools as
// numbers, bit strings as strings of 0 and 1, and a nested PDU as an object with
// the keys pdu and fields.
func AppendJSON(dst []byte, v any) []byte {
	w := printer{out: append(dst, '{'), json: true}
	w.anyFields(reflect.ValueOf(v))
	return append(w.out, '}')
}

// widestNumber keeps JSON numbers exact for readers that use floating point.
const widestNumber = 32

type printer struct {
	out   []byte
	start int
	json  bool
}

func (w *printer) write(text string) { w.out = append(w.out, text...) }

// separate starts a field or an item.
func (w *printer) separate() {
	switch n := len(w.out); {
	case n == w.start || w.out[n-1] == '{' || w.out[n-1] == '[':
	case w.json:
		w.write(",")
	default:
		w.write(" ")
	}
}

func (w *printer) key(name string) {
	if w.separate(); w.json {
		w.out = append(append(append(w.out, '"'), name...), '"', ':')
	} else {
		w.out = append(append(w.out, name...), '=')
	}
}

func (w *printer) text(s string) {
	if w.json {
		quoted, _ := json.Marshal(s) // a string cannot fail
		w.out = append(w.out, quoted...)
		return
	}
	if s == "" || strings.ContainsFunc(s, needsQuotes) {
		w.out = strconv.AppendQuote(w.out, s)
	} else {
		w.write(s)
	}
}

func needsQuotes(r rune) bool {
	switch r {
	case ' ', '=', '{', '}', '[', ']', '"', '\\', utf8.RuneError:
		return true
	}
	return !strconv.IsPrint(r)
}

func (w *printer) anyFields(v reflect.Value) {
	p, s, err := planOf(v)
	if err != nil {
		w.key("error")
		w.text(err.Error())
		return
	}
	w.fields(p, s)
}

func (w *printer) fields(p *plan, s reflect.Value) {
	for _, f := range p.fields {
		if f.presence == others && f.allowed(s) {
			for _, element := range p.byID {
				w.field(element, s)
			}
		}
		w.field(f, s)
	}
}

func (w *printer) field(f *field, s reflect.Value) {
	if f.kind == constant || !f.present(s) {
		return
	}
	v := reflect.Indirect(f.in(s))
	if f.countWidth > 0 {
		w.key(f.countName)
		w.write(strconv.Itoa(v.Len()))
	}
	if (f.kind == list || f.kind == bitString && !w.json) && v.Len() == 0 {
		return
	}
	switch w.key(f.name); f.kind {
	case number:
		w.number(f, v)
	case bitString:
		w.text(bits.String(v.Bytes()).String())
	case record:
		w.record(f, v)
	case list:
		w.list(f, v)
	default:
		w.nested(v)
	}
}

func (w *printer) number(f *field, v reflect.Value) {
	n := f.inverted(numberOf(v))
	switch {
	case f.stringer && !w.json:
		w.text(v.Interface().(fmt.Stringer).String())
	case w.json && f.width > widestNumber:
		w.text(bits.String{}.AppendUint(n, f.width).String())
	default:
		w.out = strconv.AppendUint(w.out, n, 10)
	}
}

func (w *printer) record(f *field, v reflect.Value) {
	if w.json && f.width > 0 {
		if s, err := f.elem.encode(nil, v); err == nil {
			w.out = strconv.AppendUint(w.out, s.Uint(), 10)
			return
		}
	}
	w.write("{")
	w.fields(f.elem, v)
	w.write("}")
}

func (w *printer) list(f *field, v reflect.Value) {
	w.write("[")
	for i := range v.Len() {
		w.separate()
		w.record(f, v.Index(i))
	}
	w.write("]")
}

func (w *printer) nested(v reflect.Value) {
	w.write("{")
	if families[v.Type()].has(v.Elem()) {
		w.key("pdu")
		w.text(v.Interface().(PDU).Name())
	}
	if w.json {
		w.key("fields")
		w.out = AppendJSON(w.out, v.Interface())
	} else {
		w.anyFields(v.Elem())
	}
	w.write("}")
}

// Word is the String of an enumeration whose values count from 0. A value with
// no word is shown as reserved.
func Word[T ~uint8](value T, words ...string) string {
	if int(value) < len(words) && words[value] != "" {
		return words[value]
	}
	return fmt.Sprintf("reserved (%d)", uint8(value))
}
