// Package suggest finds what a mistyped name may have meant.
package suggest

import (
	"slices"
	"strings"
)

const maxSuggestions = 3

// Hint returns "; did you mean A, B or C?" to end an error with, or nothing if
// no name is near word.
func Hint(word string, names []string) string {
	found := nearest(word, names)
	if len(found) == 0 {
		return ""
	}
	last := len(found) - 1
	if last == 0 {
		return "; did you mean " + found[0] + "?"
	}
	return "; did you mean " + strings.Join(found[:last], ", ") + " or " + found[last] + "?"
}

// nearest returns the first few of the names that are closest to word.
func nearest(word string, names []string) []string {
	word = strings.ToLower(word)
	limit := max(2, len(word)/3)
	best := limit + 1
	var found []string
	for _, name := range names {
		lower := strings.ToLower(name)
		d := distance(word, lower)
		if len(word) >= 3 && strings.Contains(lower, word) {
			d = min(d, limit) // a part of a name, however long the rest
		}
		switch {
		case d > limit || d >= len(word):
		case d < best:
			best, found = d, []string{name}
		case d == best && len(found) < maxSuggestions && !slices.Contains(found, name):
			found = append(found, name)
		}
	}
	return found
}

// distance is the Levenshtein distance in bytes.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
