package tsdu

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// layout is a compiled layout of one struct type.
type layout []*item

type form int

const (
	constant form = iota
	padding
	single // a number, octets or an element, or a pointer to one
	count
	list
	condition
	optional
	measured // preceded by its length
)

const (
	toTheEnd = -1
	maxWidth = 1024
)

// item is one word of a layout, or a pair of brackets and what they hold.
type item struct {
	form    form
	name    string
	index   []int // of the field in the struct
	width   int
	value   uint64 // a constant, an identifier, the octet that ends a list, or what a condition compares with
	unequal bool   // of a condition
	counted bool   // of a list
	marked  bool   // of a list: value ends it
	inner   layout
}

var (
	brackets   = strings.NewReplacer("{", " { ", "}", " } ", "[", " [ ", "]", " ] ", "<", " < ", ">", " > ")
	afterLower = regexp.MustCompile(`([a-z0-9])([A-Z])`)
	afterUpper = regexp.MustCompile(`([A-Z])([A-Z][a-z])`)
)

// snake turns a Go name into a layout's: GroupID is group_id.
func snake(name string) string {
	return strings.ToLower(afterUpper.ReplaceAllString(afterLower.ReplaceAllString(name, "${1}_$2"), "${1}_$2"))
}

// compiler reads the layout of one struct type.
type compiler struct {
	*Codec
	typ     reflect.Type
	words   []string
	seen    map[string]bool // fields that have come
	counted map[string]bool
}

func (c *Codec) compile(text string, t reflect.Type) (layout, error) {
	p := compiler{c, t, strings.Fields(brackets.Replace(text)), map[string]bool{}, map[string]bool{}}
	return p.items("")
}

// next is empty at the end.
func (p *compiler) next() (word string) {
	if len(p.words) > 0 {
		word, p.words = p.words[0], p.words[1:]
	}
	return word
}

// items reads up to the closing bracket.
func (p *compiler) items(closing string) (l layout, err error) {
	for word := p.next(); word != closing; word = p.next() {
		it := &item{}
		switch word {
		case "":
			return nil, fmt.Errorf("%q is missing", closing)
		case "}", "]", ">":
			return nil, fmt.Errorf("%q closes nothing", word)
		case "{":
			if err = p.condition(it, p.next()); err == nil {
				it.inner, err = p.items("}")
			}
		case "[":
			it.form = optional
			if it.value, err = parseNumber(p.next(), 8); err == nil {
				it.inner, err = p.items("]")
			}
		case "<":
			it.form = measured
			it.inner, err = p.items(">")
		case "pad":
			it.form = padding
		default:
			if err = p.word(it, word); err != nil {
				err = fmt.Errorf("%q: %w", word, err)
			}
		}
		if err != nil {
			return nil, err
		}
		l = append(l, it)
	}
	return l, nil
}

func parseNumber(text string, width int) (uint64, error) {
	n, err := strconv.ParseUint(text, 0, min(width, 64))
	if err != nil {
		return 0, fmt.Errorf("got %q, want a number of %d bits", text, width)
	}
	return n, nil
}

func (p *compiler) condition(it *item, word string) error {
	name, value, ok := strings.Cut(word, "=")
	it.form = condition
	it.name, it.unequal = strings.CutSuffix(name, "!")
	if outer, _, _ := strings.Cut(it.name, "."); !ok || !p.seen[outer] {
		return fmt.Errorf("got %q, want a condition on an earlier field, such as mode=0", word)
	}
	t, err := p.find(it)
	if err != nil {
		return err
	}
	if t.Kind() == reflect.Struct || t.Kind() == reflect.Pointer {
		return fmt.Errorf("%q: a condition needs a number or a list that is always there", word)
	}
	if k := p.codings[t]; k != nil {
		named, ok := k.parse(value)
		if it.value = uint64(named); !ok {
			return fmt.Errorf("%q: no %s is called %q", word, k.name, value)
		}
		return nil
	}
	it.value, err = parseNumber(value, 64)
	return err
}

// find sets the index of the field that it names, and returns its type.
func (p *compiler) find(it *item) (reflect.Type, error) {
	t := p.typ
	for name := range strings.SplitSeq(it.name, ".") {
		names := fieldNames(t)
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("no field is called %q; there are %q, and anything else can be sent as a constant", name, names)
		}
		it.index, t = append(it.index, i), t.Field(i).Type
	}
	return t, nil
}

func fieldNames(t reflect.Type) (names []string) {
	if t.Kind() == reflect.Struct {
		for f := range t.Fields() {
			names = append(names, snake(f.Name))
		}
	}
	return names
}

// word reads a constant, a count or a field.
func (p *compiler) word(it *item, word string) (err error) {
	name, width, sized := strings.Cut(word, ":")
	if width == "*" {
		it.width = toTheEnd
	} else if it.width, _ = strconv.Atoi(width); sized && (it.width < 1 || it.width > maxWidth) {
		return fmt.Errorf("want a width from 1 to %d", maxWidth)
	}
	if name != "" && name[0] >= '0' && name[0] <= '9' {
		if it.width < 1 {
			return errors.New("a constant needs a width")
		}
		it.value, err = parseNumber(name, it.width)
		return err
	}
	name, mark, marked := strings.Cut(name, "..")
	name, isCount := strings.CutPrefix(name, "#")
	it.form, it.name, it.marked, it.counted = single, name, marked, p.counted[name]
	t, err := p.find(it)
	if err != nil {
		return err
	}
	p.seen[name] = true
	isList := t.Kind() == reflect.Slice && (t.Elem().Kind() != reflect.Uint8 || it.counted || isCount)
	switch {
	case (isCount || marked) && !isList:
		return errors.New("this field is no list")
	case isCount && (it.width < 1 || it.width > 8):
		return errors.New("a count has 1 to 8 bits")
	case isCount:
		it.form, p.counted[name] = count, true
		return nil
	case marked:
		if it.value, err = parseNumber(mark, 8); err != nil {
			return err
		}
	}
	if isList {
		it.form = list
	}
	if isList || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return p.checkWidth(t, it.width)
}

func (p *compiler) checkWidth(t reflect.Type, width int) error {
	most := 1
	switch {
	case t.Kind() == reflect.Struct:
		if width != 0 {
			return fmt.Errorf("its width is that of the element %s", snake(t.Name()))
		}
		return nil
	case t.Kind() == reflect.Slice:
		if width == 0 || width != toTheEnd && width%8 != 0 {
			return errors.New("want a width of whole octets, or *")
		}
		return nil
	case p.codings[t] != nil:
		most = 8
	case t.Kind() != reflect.Bool:
		most = t.Bits()
	}
	if width < 1 || width > most {
		return fmt.Errorf("want a width from 1 to %d; spare bits can be sent as a constant", most)
	}
	return nil
}

// has reports whether the layout sends a field of that name.
func (l layout) has(name string) bool {
	return slices.ContainsFunc(l, func(it *item) bool { return it.name == name && it.form != condition || it.inner.has(name) })
}

// present reports whether an optional element has anything to say about s.
func (l layout) present(s reflect.Value) bool {
	return slices.ContainsFunc(l, func(it *item) bool {
		return (it.form == single || it.form == list) && !s.FieldByIndex(it.index).IsZero() || it.inner.present(s)
	})
}

// applies reports whether it goes on air for s.
func (it *item) applies(s reflect.Value) bool {
	switch it.form {
	case condition:
		return (numberOf(s.FieldByIndex(it.index)) == it.value) != it.unequal
	case optional:
		return it.inner.present(s)
	}
	return true
}

// numberOf is the value of a number, or the length of a list.
func numberOf(v reflect.Value) uint64 {
	switch {
	case v.Kind() == reflect.Slice:
		return uint64(v.Len())
	case v.Kind() != reflect.Bool:
		return v.Uint()
	case v.Bool():
		return 1
	}
	return 0
}
