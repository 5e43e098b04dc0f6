package babble

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Tables is the most entries seen in the slices and maps of a machine, summed by
// the field that holds them. Unlike the heap's size, it depends only on the input.
type Tables map[string]int

const inBytes = " (bytes)"

// Measure takes in all that can be reached from root, other than through functions and channels.
func (t Tables) Measure(root any) {
	w := walk{now: Tables{}, seen: map[place]bool{}}
	w.visit(reflect.ValueOf(root), "")
	for field, n := range w.now {
		t[field] = max(t[field], n)
	}
}

// AtMost fails the test for each table that has had more entries. Slices of
// samples and of bits have their limit in bytes.
func (t Tables) AtMost(tb testing.TB, entries, bytes int) {
	tb.Helper()
	for _, field := range slices.Sorted(maps.Keys(t)) {
		limit := entries
		if strings.HasSuffix(field, inBytes) {
			limit = bytes
		}
		if t[field] > limit {
			tb.Errorf("%s grew to %d, want at most %d", field, t[field], limit)
		}
	}
}

type place struct {
	address uintptr
	of      reflect.Type
}

type walk struct {
	now  Tables
	seen map[place]bool
}

func (w walk) visit(v reflect.Value, field string) {
	switch v.Kind() {
	case reflect.Pointer:
		if p := (place{v.Pointer(), v.Type()}); !v.IsNil() && !w.seen[p] {
			w.seen[p] = true
			w.visit(v.Elem(), field)
		}
	case reflect.Interface:
		w.visit(v.Elem(), field)
	case reflect.Struct:
		for i := range v.NumField() {
			w.visit(v.Field(i), v.Type().String()+"."+v.Type().Field(i).Name)
		}
	case reflect.Map:
		w.now[field] += v.Len()
		for _, value := range v.Seq2() {
			w.visit(value, field)
		}
	case reflect.Slice, reflect.Array:
		w.visitList(v, field)
	default:
	}
}

func (w walk) visitList(v reflect.Value, field string) {
	elem, grows := v.Type().Elem(), v.Kind() == reflect.Slice
	if elem.Kind() <= reflect.Complex128 {
		if grows {
			w.now[field+inBytes] += v.Len() * int(elem.Size())
		}
		return
	}
	if grows {
		w.now[field] += v.Len()
	}
	for i := range v.Len() {
		w.visit(v.Index(i), field)
	}
}
