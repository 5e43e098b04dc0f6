package tomlfile

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
)

// The forms of a text in quotes. Each captures what is between them.
var (
	longText    = regexp.MustCompile(`^(?s:"""((?:[^\\]|\\.)*?"{0,2})"""|'''(.*?'{0,2})''')`)
	escapedText = regexp.MustCompile(`^"((?:[^"\\\n]|\\.)*)"`)
	// Besides 'TOML's own', these are the quotes of word processors, and a "folder\".
	plainText = regexp.MustCompile(`^(?:'([^'\n]*)'|["“”„«]([^"“”»\n]*)["“”»]|['‘’‚]([^'‘’\n]*)['‘’])`)

	driveLetter = regexp.MustCompile(`^[A-Za-z]:\\[^\\]`)
)

// quoted reads a text in quotes, if one comes next.
func (p *parser) quoted() (v Value, found bool, err error) {
	if first, _ := utf8.DecodeRuneInString(p.rest); !strings.ContainsRune(`"'“”„«‘’‚`, first) {
		return v, false, nil
	}
	for _, form := range []*regexp.Regexp{longText, escapedText, plainText} {
		match := form.FindStringSubmatch(p.rest)
		if match == nil {
			continue
		}
		v = Value{Kind: Quoted, typed: strings.Join(match[1:], "")}
		v.Text = v.typed
		// Backslashes that TOML cannot read, or that follow a drive, are those of a path.
		if form == longText || form == escapedText && strings.Contains(v.typed, `\`) && !driveLetter.MatchString(v.typed) {
			var decoded struct{ V string }
			if toml.Unmarshal([]byte("V = "+match[0]), &decoded) == nil {
				v.Text = decoded.V
			}
		}
		p.rest, p.line = p.rest[len(match[0]):], p.line+strings.Count(match[0], "\n")
		return v, true, nil
	}
	return v, true, syntax("the closing quote is missing")
}
