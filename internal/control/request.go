package control

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// isQuestion tells a question from an action by its wording.
func isQuestion(r upper.Request) bool { return strings.HasSuffix(r.String(), "?") }

// arguments spells a request for a program: its type's name, then name=value
// for each field. Users' programs rely on these, so renaming a request or a
// field breaks them.
func arguments(r upper.Request) []string {
	v := reflect.Indirect(reflect.ValueOf(r))
	return append([]string{words(v.Type().Name())}, fields("", v)...)
}

func fields(name string, v reflect.Value) []string {
	var all []string
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.Anonymous {
				all = append(all, fields(name, value)...)
			} else if field.IsExported() {
				all = append(all, fields(strings.TrimPrefix(name+"."+words(field.Name), "."), value)...)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			all = append(all, fields(name, v.Index(i))...)
		}
	default:
		all = append(all, name+"="+scalar(v))
	}
	return all
}

// scalar passes over a type's String method, whose wording is for people and may change.
func scalar(v reflect.Value) string {
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.Kind() == reflect.String:
		return v.String()
	}
	return fmt.Sprint(v)
}

var (
	acronymEnd = regexp.MustCompile(`([A-Z])([A-Z][a-z])`)
	wordStart  = regexp.MustCompile(`([a-z0-9])([A-Z])`)
)

// words turns PressPTT into press-ptt, and DMOCall into dmo-call.
func words(name string) string {
	return strings.ToLower(wordStart.ReplaceAllString(acronymEnd.ReplaceAllString(name, "$1-$2"), "$1-$2"))
}
