package config

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// table is one TOML table.
type table struct {
	name   string
	help   string
	picsOf string // the suite whose PICS it holds, if any
	fields []*field
}

// field is one key of a table.
type field struct {
	name      string
	help      string
	low, high string   // the range, as its tag spells it; empty for a boolean
	choices   []string // the only texts allowed, if there are any
	secret    bool     // it is kept out of results and messages
	example   string   // what init shows for an open field
	open      bool     // it has no default, and nothing has set it
	value     reflect.Value
}

// structTable describes the struct that pointer points to.
func structTable(name, help string, pointer any) table {
	t := table{name: name, help: help}
	for member, value := range reflect.ValueOf(pointer).Elem().Fields() {
		if member.Anonymous {
			t.fields = append(t.fields, structTable(name, help, value.Addr().Interface()).fields...)
			continue
		}
		f := &field{name: member.Tag.Get("toml"), help: member.Tag.Get("help"), value: value}
		f.low, f.high, _ = strings.Cut(member.Tag.Get("range"), ",")
		f.choices, f.secret = strings.Fields(member.Tag.Get("choices")), member.Tag.Get("secret") != ""
		f.example, f.open = member.Tag.Lookup("example")
		t.fields = append(t.fields, f)
	}
	return t
}

func picsTable(suite string, options []*tp.Option) table {
	t := table{name: "pics." + suite, picsOf: suite, help: "What the handset supports. An answer given here is binding, and purposes " +
		"that it rules out are skipped. An option left open takes the value that each purpose needs, or else the one shown."}
	for _, o := range options {
		t.fields = append(t.fields, &field{
			name: o.Name, help: o.Help, example: literal(o.Default), open: true,
			value: reflect.ValueOf(new(bool)).Elem(),
		})
	}
	return t
}

func (t table) path(f *field) string { return t.name + "." + quoteKey(f.name) }

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func quoteKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return strconv.Quote(key)
}

// get returns the value as a bool, string, []string, time.Duration, float64 or int64.
func (f *field) get() any {
	switch v := f.value; {
	case v.Kind() == reflect.Bool:
		return v.Bool()
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Slice:
		return v.Interface()
	case v.Type() == reflect.TypeFor[time.Duration]():
		return time.Duration(v.Int())
	case v.CanFloat():
		return v.Float()
	case v.CanUint():
		return int64(v.Uint())
	default:
		return v.Int()
	}
}

// set checks and stores a bool, string, []string, float64 or int64, as TOML has them.
func (f *field) set(given any) error {
	value, ok := f.check(given)
	if !ok && f.secret {
		return fmt.Errorf("want %s", f.want())
	} else if !ok {
		return fmt.Errorf("got %s, want %s", literal(given), f.want())
	}
	f.value.Set(reflect.ValueOf(value).Convert(f.value.Type()))
	f.open = false
	return nil
}

// check converts given to the field's kind, and reports whether it is valid.
func (f *field) check(given any) (any, bool) {
	switch f.get().(type) {
	case bool:
		b, ok := given.(bool)
		return b, ok
	case string:
		text, ok := given.(string)
		if i := slices.IndexFunc(f.choices, func(c string) bool { return strings.EqualFold(c, text) }); i >= 0 {
			return f.choices[i], ok
		}
		return text, ok && len(f.choices) == 0
	case []string:
		list, ok := given.([]string)
		return list, ok
	case time.Duration:
		text, _ := given.(string)
		d, err := time.ParseDuration(text)
		return d, err == nil && within(f, d, time.ParseDuration)
	case float64:
		x, ok := given.(float64)
		if n, whole := given.(int64); whole {
			x, ok = float64(n), true
		}
		return x, ok && within(f, x, func(s string) (float64, error) { return strconv.ParseFloat(s, 64) })
	default:
		n, ok := given.(int64)
		return n, ok && within(f, n, func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) })
	}
}

// within is false for NaN, and for everything if the range tag is malformed.
func within[T ~int64 | float64](f *field, x T, parse func(string) (T, error)) bool {
	low, errLow := parse(f.low)
	high, errHigh := parse(f.high)
	return errLow == nil && errHigh == nil && low <= x && x <= high
}

// want describes the valid values.
func (f *field) want() string {
	switch f.get().(type) {
	case bool:
		return "true or false"
	case string:
		if len(f.choices) > 0 {
			return "one of " + literal(f.choices)
		}
		return "a text in quotes"
	case []string:
		return "a list of texts in quotes"
	case time.Duration:
		return fmt.Sprintf("a duration from %q to %q", f.low, f.high)
	case float64:
		return fmt.Sprintf("a number from %s to %s", f.low, f.high)
	default:
		return fmt.Sprintf("a whole number from %s to %s", f.low, f.high)
	}
}

var shortDuration = strings.NewReplacer("µs", "us", "h0m0s", "h", "m0s", "m")

// literal spells a value as TOML.
func literal(value any) string {
	switch v := value.(type) {
	case time.Duration:
		return strconv.Quote(shortDuration.Replace(v.String()))
	case string:
		quoted, _ := json.Marshal(v) // whose escapes TOML shares
		return string(quoted)
	case []string:
		items := make([]string, len(v))
		for i, item := range v {
			items[i] = literal(item)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case float64:
		text := strconv.FormatFloat(v, 'g', -1, 64)
		if _, err := strconv.Atoi(text); err == nil {
			text += ".0"
		}
		return text
	default:
		return fmt.Sprint(v)
	}
}
