package ranges_test

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/ranges"
)

func TestNamesEachFieldOutOfRange(t *testing.T) {
	type parameters struct {
		A    int    `toml:"a" range:"-2,2"`
		B    int    `toml:"b" range:"1,9"`
		Word string `toml:"word" range:"1,2"`
	}
	if err := ranges.Check(parameters{-2, 9, "long"}); err != nil {
		t.Error(err)
	}
	const want = "a is -3: it must be from -2 to 2\nb is 10: it must be from 1 to 9"
	if err := ranges.Check(parameters{A: -3, B: 10}); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
