// Package console writes to terminals: text that cannot act on them, and a
// status line that stays below the output.
package console

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line returns text as one line that a terminal only shows. Line breaks, escape
// sequences, direction overrides and invalid bytes are spelled as in Go source.
func Line(text string) string {
	var line strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if char := text[:size]; unicode.IsGraphic(r) && utf8.ValidString(char) {
			line.WriteString(char)
		} else {
			line.WriteString(strings.Trim(strconv.Quote(char), `"`))
		}
		text = text[size:]
	}
	return line.String()
}
