package config

import (
	"fmt"
	"io"
	"strings"
)

const commentWidth = 79

// Write prints the configuration as a commented file. Keys with no value are
// commented out, so reading the file back changes nothing.
func (c *Config) Write(w io.Writer) error {
	var file strings.Builder
	comment(&file, `Configuration for "pmrbench run --config FILE". Every key is optional. A duration has a unit, as in "500ms", "3s" or "2m". A frequency is in Hz, or has a unit, as in "390.0125 MHz". A path starts at this file's folder.`)
	for _, t := range c.tables {
		fmt.Fprintf(&file, "\n[%s]\n", t.name)
		comment(&file, t.help)
		for _, f := range t.fields {
			file.WriteString("\n")
			help := f.help
			if f.low != "" {
				help += fmt.Sprintf(" From %s to %s.", f.low, f.high)
			}
			if len(f.choices) > 0 {
				help += " One of " + strings.Join(f.choices, ", ") + "."
			}
			comment(&file, help)
			if f.open {
				fmt.Fprintf(&file, "# %s = %s\n", quoteKey(f.name), f.example)
			} else {
				fmt.Fprintf(&file, "%s = %s\n", quoteKey(f.name), literal(f.get()))
			}
		}
	}
	_, err := io.WriteString(w, file.String())
	return err
}

func comment(file *strings.Builder, text string) {
	line := "#"
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > commentWidth {
			file.WriteString(line + "\n")
			line = "#"
		}
		line += " " + word
	}
	file.WriteString(line + "\n")
}
