package tomlfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Kind is how a value was written.
type Kind int

// The kinds.
const (
	Bare Kind = iota
	Quoted
	List
	Table // its keys are the entries that follow
)

// Value is what a key was given. Quotes do not decide its type: the key does, by
// the method that it calls.
type Value struct {
	Kind  Kind
	Text  string
	Items []Value

	typed string // of a quoted text, with its backslashes
	cut   bool   // a bare text runs into a #
}

// ErrKind says that a value is not of the kind asked for. Any other error of a
// Value's methods says what to write instead, and does not repeat a text.
var ErrKind = errors.New("another kind of value")

// Describe words the value for a message.
func (v Value) Describe() string {
	switch v.Kind {
	case Quoted:
		return strconv.Quote(Show(v.Text))
	case List:
		return "a list"
	case Table:
		return "a table"
	}
	return Show(v.Text)
}

// Bool reads true or false, yes or no, on or off.
func (v Value) Bool() (bool, error) {
	switch strings.ToLower(v.Text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, ErrKind
}

// AsText reads a text. One word needs no quotes, and keeps its leading zeros.
func (v Value) AsText() (string, error) {
	switch {
	case v.Kind == List || v.Kind == Table:
		return "", ErrKind
	case v.Kind == Bare && (v.cut || strings.ContainsFunc(v.Text, isSpace) || strings.ContainsAny(v.Text, `"'“”‘’`) ||
		strings.HasSuffix(v.Text, ",") || strings.HasSuffix(v.Text, ";")):
		return "", errors.New("it is not clear where the text ends: put it in quotes")
	}
	return v.Text, nil
}

// Path reads the name of a file, in which \n and \t are no escapes.
func (v Value) Path() (string, error) {
	if v.Kind == Quoted && strings.ContainsFunc(v.Text, unicode.IsControl) {
		return v.typed, nil
	}
	return v.AsText()
}

var (
	durationPart  = regexp.MustCompile(`([0-9.,_]+)[\s\pZ]*(\pL*)[\s\pZ]*`)
	durationUnits = map[string]string{
		"sec": "s", "secs": "s", "second": "s", "seconds": "s", "msec": "ms", "usec": "us",
		"min": "m", "mins": "m", "minute": "m", "minutes": "m", "hr": "h", "hour": "h", "hours": "h",
	}
)

// Duration reads such as 30s, "1,5 s", 1m30s or 2 min. Only 0 needs no unit.
func (v Value) Duration() (time.Duration, error) {
	if n, err := v.Number(""); err == nil && n.Sign() != 0 {
		return 0, fmt.Errorf("%s has no unit: write %[1]ss for seconds, %[1]sms for milliseconds or %[1]sm for minutes", Show(v.Text))
	}
	var unclear error
	text := durationPart.ReplaceAllStringFunc(strings.ToLower(signs.Replace(strings.TrimSpace(v.Text))), func(part string) string {
		match := durationPart.FindStringSubmatch(part)
		digits, err := plainDigits(match[1])
		if err != nil {
			unclear = err
		}
		if short, ok := durationUnits[match[2]]; ok {
			return digits + short
		}
		return digits + match[2]
	})
	if unclear != nil {
		return 0, unclear
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, ErrKind
	}
	return d, nil
}
