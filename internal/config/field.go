package config

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/tomlfile"
	"github.com/pmrbench/pmrbench/radio"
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
	unit      string   // what may follow a number
	value     reflect.Value
	initial   any // the default

	line    int  // where the file set it, or 0
	changed bool // to something other than the default
	typed   any  // a path as the file has it, or nil
}

// unitInHelp finds the unit of a number: the first that its help names.
var unitInHelp = regexp.MustCompile(`\b(Hz|dB(m|c|FS)?)\b`)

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
		if f.initial, f.unit = value.Interface(), unitInHelp.FindString(f.help); member.Type == reflect.TypeFor[radio.Hz]() {
			f.unit = tomlfile.Hz
		}
		t.fields = append(t.fields, f)
	}
	return t
}

func picsTable(suite string, options []*tp.Option) table {
	t := table{name: "pics." + suite, picsOf: suite, help: "What the handset supports. An answer given here is binding, and purposes " +
		"that it rules out are skipped. " +
		"With a real handset, an option left open takes the value shown. A simulated one is built with the value that each purpose needs."}
	for _, o := range options {
		t.fields = append(t.fields, &field{
			name: o.Name, help: o.Help, example: literal(o.Default), open: true,
			value: reflect.ValueOf(new(bool)).Elem(), initial: false,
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

// stored is the value that results keep.
func (f *field) stored() any {
	if f.typed != nil {
		return f.typed
	}
	return f.get()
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
		if f.unit == tomlfile.Hz {
			return fmt.Sprintf("a whole number of Hz from %s to %s", f.low, f.high)
		}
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
