// Package view is what the bench page and the report share: plots laid out as
// shapes, the rows of a message sequence chart, and the style of both.
package view

import (
	_ "embed" // for the style
	"strings"
	"unicode/utf8"

	"github.com/pmrbench/pmrbench/internal/console"
)

// Style is the CSS of colours, verdicts, tables, plots and sequence charts.
//
//go:embed style.css
var Style string

// Text is one line of about limit bytes at most. Escaping makes markup harmless,
// but would leave control characters and direction overrides at work.
func Text(s string, limit int) string { return clip(console.Line(clip(s, limit)), limit) }

// lines is Text for text that has line breaks.
func lines(s string, limit int) string {
	all := strings.Split(clip(s, limit), "\n")
	for i, line := range all {
		all[i] = console.Line(line)
	}
	return clip(strings.Join(all, "\n"), limit)
}

func clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	for back := 1; back < utf8.UTFMax && limit > 0 && !utf8.RuneStart(s[limit]); back++ {
		limit--
	}
	return s[:limit] + "…"
}
