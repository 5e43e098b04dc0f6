package codec

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Names go into JSON unescaped.
var validName = regexp.MustCompile(`^\w+$`)

// parseTag reads a tag, which may refer to the fields that p has so far.
func (f *field) parseTag(tag string, p *plan) error {
	options := strings.Split(tag, ",")
	if f.name = options[0]; !validName.MatchString(f.name) {
		return fmt.Errorf("bad name %q", f.name)
	}
	for _, option := range options[1:] {
		if err := f.parseOption(option, p); err != nil {
			return fmt.Errorf("option %q: %w", option, err)
		}
	}
	return nil
}

var presences = map[string]presence{"flag": flagged, "type2": type2, "type3": type3, "type4": type4, "others": others}

func (f *field) parseOption(option string, p *plan) (err error) {
	key, arg, _ := strings.Cut(option, "=")
	f.presence = cmp.Or(presences[key], f.presence)
	switch key {
	case "flag", "type2", "others":
	case "type3", "type4":
		f.id, err = strconv.ParseUint(arg, 10, idBits)
	case "const":
		f.value, err = strconv.ParseUint(arg, 0, 64)
	case "minus1":
		f.minus1 = true
	case "invert":
		f.invert = true
	case "rest":
		f.rest = true
	case "if":
		err = f.parseCondition(arg, p)
	case "len":
		err = f.parseLength(arg, p)
	case "count":
		err = f.parseCount(arg)
	default:
		if f.width, err = strconv.Atoi(option); err != nil || f.width < 1 {
			err = errors.New("neither a width nor a known option")
		}
	}
	return err
}

func (f *field) parseCondition(arg string, p *plan) error {
	name, values, _ := strings.Cut(arg, ":")
	on, err := p.sibling(name)
	if err != nil {
		return err
	}
	c := condition{on: on}
	for value := range strings.SplitSeq(values, "|") {
		first, last, isRange := strings.Cut(value, "..")
		if !isRange {
			last = first
		}
		low, err1 := strconv.ParseUint(first, 0, 64)
		high, err2 := strconv.ParseUint(last, 0, 64)
		if err1 != nil || err2 != nil || low > high {
			return fmt.Errorf("%q is neither a number nor a range", value)
		}
		c.ranges = append(c.ranges, [2]uint64{low, high})
	}
	f.conds = append(f.conds, c)
	return nil
}

func (f *field) parseLength(name string, p *plan) (err error) {
	if i := strings.IndexAny(name, "+-"); i >= 0 {
		if f.offset, err = strconv.Atoi(name[i:]); err != nil {
			return err
		}
		name = name[:i]
	}
	f.lengthFrom, err = p.sibling(name)
	return err
}

func (f *field) parseCount(arg string) error {
	name, text, _ := strings.Cut(arg, ":")
	width, err := strconv.Atoi(text)
	if err != nil || width < 1 || width > 16 || !validName.MatchString(name) {
		return errors.New("want a name and a width from 1 to 16")
	}
	f.countName, f.countWidth = name, width
	return nil
}

// sibling is the latest number with this name.
func (p *plan) sibling(name string) (*field, error) {
	for _, f := range slices.Backward(p.fields) {
		if f.name == name && f.kind == number {
			return f, nil
		}
	}
	return nil, fmt.Errorf("no earlier number is called %q", name)
}

// setType works out the field's kind from its Go type.
func (f *field) setType(sf reflect.StructField, outer []reflect.Type) error {
	t := sf.Type
	if f.pointer = t.Kind() == reflect.Pointer; f.pointer {
		t = t.Elem()
	}
	switch k := t.Kind(); {
	case sf.Name == "_":
		f.kind = constant
	case !sf.IsExported():
		return errors.New("not exported")
	case k == reflect.Bool && f.width != 1:
		return errors.New("a bool has width 1")
	case k == reflect.Bool:
	case reflect.Uint <= k && k <= reflect.Uint64:
		if f.width > t.Bits() || f.minus1 && f.width == t.Bits() {
			return fmt.Errorf("%v is too small", t)
		}
	case k == reflect.Struct:
		f.kind, f.elem = record, planFor(t, outer)
	case t == reflect.TypeFor[bits.String]():
		f.kind = bitString
	case k == reflect.Slice && t.Elem().Kind() == reflect.Struct:
		f.kind, f.elem = list, planFor(t.Elem(), outer)
	case k == reflect.Interface:
		f.kind = nestedPDU
	default:
		return fmt.Errorf("cannot code %v", t)
	}
	if f.elem != nil {
		return f.elem.err
	}
	return nil
}

// check refuses options that make no sense together, or for the Go type t.
func (f *field) check(t reflect.Type) error {
	slice := f.kind == bitString || f.kind == list
	byID := f.presence == type3 || f.presence == type4
	lengths := bit(f.rest) + bit(f.lengthFrom != nil) + bit(f.countWidth > 0)
	sizes := lengths + bit(f.width > 0) + bit(f.presence >= type3)
	switch {
	case (f.kind == number || f.kind == constant) && (f.width < 1 || f.width > 64):
		return errors.New("needs a width from 1 to 64")
	case f.value > 0 && (f.kind != constant || f.value > ones(f.width)):
		return errors.New("const= needs a blank field that is wide enough")
	case (f.minus1 || f.invert) && f.kind != number:
		return errors.New("minus1 and invert are for numbers")
	case f.kind == nestedPDU && (!f.rest || sizes > 1 || f.presence != always):
		return errors.New("a nested PDU takes rest and if= only")
	case slice && sizes != 1, f.kind == list && f.width > 0:
		return errors.New("needs exactly one way to tell its length")
	case lengths > 0 && !slice && f.kind != nestedPDU:
		return errors.New("rest, len= and count= are for slices")
	case f.pointer && (f.presence == always || f.kind != number && f.kind != record):
		return errors.New("a pointer is for an optional number or struct")
	case f.presence != always && !f.pointer && !slice:
		return errors.New("an optional field is a pointer or a slice")
	case byID && (f.presence == type4) != (f.kind == list):
		return errors.New("a type 4 element is a slice of structs, and a type 3 element is not")
	case byID && len(f.conds) > 0:
		return errors.New("the conditions of type 3 and 4 elements go on the field with the option others")
	case f.presence == others && t != reflect.TypeFor[[]Element]():
		return errors.New("others is for a []Element")
	}
	return nil
}
