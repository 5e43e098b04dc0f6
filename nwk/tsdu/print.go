package tsdu

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Text is the fields of t that go on air, on one line, such as
//
//	cause="voice inactivity" cell={format=0 bs=5 rsw=1} data=68690a
func (c *Codec) Text(t TSDU) string {
	return strings.Join(printer{Codec: c}.message(t), " ")
}

// JSON is an object of the same fields. Enumerations are their numbers on air,
// octets are hexadecimal strings, and an RFSI is a string of digits.
func (c *Codec) JSON(t TSDU) []byte {
	p := printer{Codec: c, json: true}
	return []byte(p.join("{", p.message(t), "}"))
}

type printer struct {
	*Codec
	json bool
}

func (p printer) message(t TSDU) []string {
	if m := p.byType[reflect.TypeOf(t)]; m != nil {
		return p.fields(m.layout, reflect.ValueOf(t))
	}
	u, _ := t.(Unknown)
	return []string{p.field("code", strconv.Itoa(int(u.Code))), p.field("data", p.octets(u.Data))}
}

func (p printer) fields(l layout, s reflect.Value) (fields []string) {
	for _, it := range l {
		switch {
		case !it.applies(s):
		case it.form == single:
			fields = append(fields, p.field(it.name, p.value(s.FieldByIndex(it.index))))
		case it.form == list:
			var entries []string
			for _, entry := range s.FieldByIndex(it.index).Seq2() {
				entries = append(entries, p.value(entry))
			}
			fields = append(fields, p.field(it.name, p.join("[", entries, "]")))
		default:
			fields = append(fields, p.fields(it.inner, s)...)
		}
	}
	return fields
}

func (p printer) value(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v = reflect.New(v.Type().Elem())
		}
		return p.value(v.Elem())
	case reflect.Struct:
		return p.join("{", p.fields(p.elements[v.Type()], v), "}")
	case reflect.Slice:
		return p.octets(v.Bytes())
	}
	n := numberOf(v)
	if k := p.codings[v.Type()]; k != nil && p.json {
		n = k.encode(n)
	} else if named, ok := reflect.TypeAssert[fmt.Stringer](v); ok {
		return p.text(named.String())
	}
	return strconv.FormatUint(n, 10)
}

func (p printer) octets(b []byte) string { return p.text(fmt.Sprintf("%x", b)) }

// text is only given this package's own words, and digits.
func (p printer) text(s string) string {
	if p.json || s == "" || strings.Contains(s, " ") {
		return strconv.Quote(s)
	}
	return s
}

func (p printer) field(name, value string) string {
	if p.json {
		return `"` + name + `":` + value
	}
	return name + "=" + value
}

func (p printer) join(opening string, parts []string, closing string) string {
	if p.json {
		return opening + strings.Join(parts, ",") + closing
	}
	return opening + strings.Join(parts, " ") + closing
}
