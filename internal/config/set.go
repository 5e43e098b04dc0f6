package config

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/tomlfile"
)

// set checks and stores a value.
func (f *field) set(given tomlfile.Value, isPath bool) error {
	value, err := f.convert(given, isPath)
	switch {
	case errors.Is(err, tomlfile.ErrKind) && f.secret:
		return fmt.Errorf("want %s", f.want())
	case errors.Is(err, tomlfile.ErrKind):
		return fmt.Errorf("got %s, want %s%s", given.Describe(), f.want(), f.unitHint(given))
	case err != nil:
		return err
	}
	f.value.Set(reflect.ValueOf(value).Convert(f.value.Type()))
	f.open = false
	return nil
}

// override sets a number from the command line.
func (f *field) override(number any) error {
	return f.set(tomlfile.Value{Text: fmt.Sprint(number)}, false)
}

// convert reads given as the field's kind. A value out of range is an ErrKind too.
func (f *field) convert(given tomlfile.Value, isPath bool) (any, error) {
	switch f.get().(type) {
	case bool:
		return given.Bool()
	case string:
		return f.text(given, isPath)
	case []string:
		return f.list(given, isPath)
	case time.Duration:
		d, err := given.Duration()
		return d, within(f, d, err, time.ParseDuration)
	case float64:
		n, err := given.Number(f.unit)
		if err != nil {
			return nil, err
		}
		x, _ := n.Float64()
		return x, within(f, x, nil, func(s string) (float64, error) { return strconv.ParseFloat(s, 64) })
	default:
		n, err := given.Whole(f.unit)
		return n, within(f, n, err, parseWhole)
	}
}

func parseWhole(text string) (int64, error) { return strconv.ParseInt(text, 10, 64) }

func (f *field) text(given tomlfile.Value, isPath bool) (string, error) {
	switch {
	case isPath:
		return given.Path()
	case len(f.choices) == 0:
		return given.AsText()
	}
	if i := slices.IndexFunc(f.choices, func(c string) bool { return strings.EqualFold(c, given.Text) }); i >= 0 {
		return f.choices[i], nil
	}
	return "", tomlfile.ErrKind
}

// list takes one word for a list of one. With several, it is not clear what the items are.
func (f *field) list(given tomlfile.Value, isPath bool) (_ []string, err error) {
	items := given.Items
	if given.Kind != tomlfile.List {
		if items = []tomlfile.Value{given}; given.Text == "" || strings.ContainsAny(given.Text, " ,;") {
			return nil, tomlfile.ErrKind
		}
	}
	list := make([]string, len(items))
	for i, item := range items {
		if list[i], err = f.text(item, isPath && i == 0); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// within passes err on. It refuses everything if the range tag is malformed.
func within[T ~int64 | float64](f *field, x T, err error, parse func(string) (T, error)) error {
	low, errLow := parse(f.low)
	high, errHigh := parse(f.high)
	if err == nil && (errLow != nil || errHigh != nil || x < low || x > high) {
		return tomlfile.ErrKind
	}
	return err
}

// unitHint says what to write for a frequency that seems to lack its unit.
func (f *field) unitHint(given tomlfile.Value) string {
	if _, err := given.Number(""); err != nil || f.unit != tomlfile.Hz || f.value.CanFloat() {
		return ""
	}
	for _, unit := range []string{" MHz", " kHz", " Hz"} {
		n, err := tomlfile.Value{Text: given.Text + unit}.Whole(f.unit)
		if within(f, n, err, parseWhole) == nil {
			return fmt.Sprintf("; if you mean %s%s, write that or %d", tomlfile.Show(given.Text), unit, n)
		}
	}
	return ""
}
