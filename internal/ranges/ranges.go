// Package ranges checks parameters against the ranges in their struct tags.
package ranges

import (
	"errors"
	"fmt"
	"reflect"
)

// Check reports each integer field of a struct that lies outside its tag
// `range:"low,high"`, under its name in the tag toml.
func Check(parameters any) (err error) {
	for field, value := range reflect.ValueOf(parameters).Fields() {
		var low, high int64
		if _, bad := fmt.Sscanf(field.Tag.Get("range"), "%d,%d", &low, &high); bad != nil || !value.CanInt() {
			continue
		}
		if n := value.Int(); n < low || n > high {
			err = errors.Join(err, fmt.Errorf("%s is %d: it must be from %d to %d", field.Tag.Get("toml"), n, low, high))
		}
	}
	return err
}
