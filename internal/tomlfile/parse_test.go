package tomlfile

import (
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

func TestErrorsAndLimits(t *testing.T) {
	for text, want := range map[string]string{
		"\n[a":                                    "f:2: not valid TOML: want ] after",
		"[a] b":                                   "f:1: not valid TOML: want the end of the line",
		"; note":                                  "f:1: not valid TOML: want a key, a [table], or # before a comment",
		"colour code = 1":                         "f:1: not valid TOML: want = after the key",
		"a = 'b\nc = 'd'":                         "f:1: a: not valid TOML: the closing quote is missing",
		"\na = [1,\n2\nb = 3":                     "f:2: a: not valid TOML: want a comma between the items, and ] after the last",
		"a = {b = 1,":                             "f:1: not valid TOML: want a comma",
		"a = '''\n\n'''\nb =":                     "f:4: b: the value is missing",
		"Pr\xfcf = 1":                             "f:1: not UTF-8 or UTF-16 text",
		"\n\x00":                                  "f:2: not UTF-8 or UTF-16 text",
		"a = " + strings.Repeat("[", maxFile-4):   "f:1: a: a list cannot hold a list",
		strings.Repeat("a={", maxFile/3):          "f:1: tables are nested more than 8 deep",
		strings.Repeat("a.", maxFile/2):           "f:1: tables are nested more than 8 deep",
		strings.Repeat("a", maxFile):              "f:1: a key is longer than 200 bytes",
		"a = " + strings.Repeat("1", maxValue+1):  "f:1: a: the value is longer than 8192 bytes",
		"a = [" + strings.Repeat("1,", maxList+1): "f:1: a: a list has more than 2000 items",
	} {
		if _, err := Parse("f", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzParse also holds that what is valid TOML keeps its meaning.
func FuzzParse(f *testing.F) {
	for _, value := range []string{
		`"a\tb\u00e9\"" # c`, `'a\b'`, "\"\"\"\na\\\n  b\"\"\"\"", "'''\na'b'''", `""`, `'“'`, `"it’s"`, "1_000", "0o17", "0b1", "+1.5e-3", "true",
		"[1, 'a']", "{b.c = 1}", "1,5 MHz", "1m 30s", `"C:\new\"`,
	} {
		f.Add("v = " + value)
	}
	f.Fuzz(func(t *testing.T, text string) {
		entries, err := Parse("f", text)
		var strict map[string]any
		valid := toml.Unmarshal([]byte(text), &strict) == nil && err == nil && !strings.Contains(text, "\r")
		for _, e := range entries {
			whole, errWhole := e.Value.Whole(Hz)
			_, _ = e.Value.Duration()
			if !valid || strings.Contains(e.Key, ".") {
				continue
			}
			switch want := strict[e.Key].(type) {
			case string:
				if e.Value.Text != want && !driveLetter.MatchString(e.Value.typed) {
					t.Errorf("%s is %q, want %q", e.Key, e.Value.Text, want)
				}
			case int64:
				if whole != want || errWhole != nil {
					t.Errorf("%s is %d (%v), want %d", e.Key, whole, errWhole, want)
				}
			}
		}
	})
}
