package tomlfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Entry is a key with its value, or the start of a table.
type Entry struct {
	Key   string // dotted, with its tables, in the file's own letter case
	Line  int
	Value Value
}

// Error is a fault at a line of a file.
type Error struct {
	Path  string
	Line  int // 0 if it is not known
	Cause error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Path, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

var (
	errEncoding = errors.New("not UTF-8 or UTF-16 text; save the file as UTF-8")
	keyLike     = regexp.MustCompile(`[0-9A-Fa-f]{24,}`)
)

// Show shortens what a user typed for a message. It hides what looks like a
// cryptographic key, which may have been pasted in the wrong place.
func Show(typed string) string {
	typed = keyLike.ReplaceAllString(typed, "…")
	if short := fmt.Sprintf("%.80s", typed); short != typed {
		return short + "…"
	}
	return typed
}

type parser struct {
	rest    string
	line    int
	entries []Entry
	seen    map[string]Entry // by key in lower case
}

// Parse lists a file's tables and keys in order. No error repeats a value, since
// it may be a secret.
func Parse(path, text string) ([]Entry, error) {
	p := parser{rest: plainLines(text), line: 1, seen: map[string]Entry{}}
	if before, _, binary := strings.Cut(p.rest, "\x00"); binary {
		return nil, &Error{path, 1 + strings.Count(before, "\n"), errEncoding}
	}
	if err := p.file(); err != nil {
		return nil, &Error{path, p.line, err}
	}
	return p.entries, nil
}

func syntax(cause string) error { return errors.New("not valid TOML: " + cause) }

func (p *parser) file() (err error) {
	table := ""
	for p.skipLines(); p.rest != ""; p.skipLines() {
		if p.take("[") {
			table, err = p.header()
		} else {
			err = p.keyValue(table, "")
		}
		if err != nil {
			return err
		}
		if p.skipComment(); p.rest != "" && p.rest[0] != '\n' {
			return syntax("want the end of the line, or # before a comment")
		}
	}
	return nil
}

// header reads the rest of a [table] line, and returns the prefix of the keys below it.
func (p *parser) header() (string, error) {
	double := p.take("[")
	name, err := p.key("")
	switch {
	case err != nil:
		return "", err
	case !p.take("]"):
		return "", syntax("want ] after the table's name")
	case double:
		return "", fmt.Errorf("got [[%s]], want [%[1]s]", Show(name))
	}
	p.entries = append(p.entries, Entry{name, p.line, Value{Kind: Table}})
	return name + ".", nil
}

var bareKey = regexp.MustCompile(`^[\pL\pN_-]+`)

func (p *parser) key(prefix string) (string, error) {
	for key := prefix; ; key += "." {
		p.skipSpace()
		part, quoted, err := p.quoted()
		if err != nil {
			return "", err
		}
		if !quoted {
			if part.Text = bareKey.FindString(p.rest[:min(len(p.rest), maxKey+utf8.UTFMax)]); part.Text == "" {
				return "", p.unexpected("want a key, a [table], or # before a comment")
			}
			p.rest = p.rest[len(part.Text):]
		}
		switch key += part.Text; {
		case len(key) > maxKey:
			return "", fmt.Errorf("a key is longer than %d bytes", maxKey)
		case strings.Count(key, ".") >= maxDepth:
			return "", fmt.Errorf("tables are nested more than %d deep", maxDepth)
		case !p.take("."):
			return key, nil
		}
	}
}

func (p *parser) unexpected(want string) error {
	if r, size := utf8.DecodeRuneInString(p.rest); r == utf8.RuneError && size == 1 {
		return errEncoding
	}
	return syntax(want)
}

// keyValue reads "key = value". A value without quotes ends at any of stops.
func (p *parser) keyValue(prefix, stops string) (err error) {
	e := Entry{Line: p.line}
	if e.Key, err = p.key(prefix); err != nil {
		return err
	}
	if !p.take("=") {
		return p.unexpected("want = after the key, which has no spaces")
	}
	if p.take("{") {
		e.Value.Kind = Table
		p.entries = append(p.entries, e)
		return p.sequence("}", func() error { return p.keyValue(e.Key+".", ",}") })
	}
	if first, twice := p.seen[strings.ToLower(e.Key)]; twice {
		return fmt.Errorf("%s is set twice: line %d has %s", Show(e.Key), first.Line, Show(first.Key))
	}
	if p.take("[") {
		e.Value, err = p.list()
	} else {
		e.Value, err = p.scalar(stops)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", Show(e.Key), err)
	}
	p.seen[strings.ToLower(e.Key)], p.entries = e, append(p.entries, e)
	return nil
}

func (p *parser) list() (Value, error) {
	list := Value{Kind: List}
	err := p.sequence("]", func() error {
		if p.take("[") || p.take("{") {
			return errors.New("a list cannot hold a list or a table")
		}
		item, err := p.scalar(",]")
		if list.Items = append(list.Items, item); len(list.Items) > maxList {
			return fmt.Errorf("a list has more than %d items", maxList)
		}
		return err
	})
	return list, err
}

// sequence reads items between commas, up to the closing bracket.
func (p *parser) sequence(closing string, item func() error) error {
	opened := p.line
	for p.skipLines(); !p.take(closing); p.skipLines() {
		if p.rest != "" {
			if err := item(); err != nil {
				return err
			}
		}
		if p.skipLines(); !p.take(",") && !strings.HasPrefix(p.rest, closing) {
			p.line = opened
			return syntax("want a comma between the items, and " + closing + " after the last")
		}
	}
	return nil
}

func (p *parser) scalar(stops string) (Value, error) {
	p.skipSpace()
	v, quoted, err := p.quoted()
	if !quoted {
		typed := p.upTo("\n#" + stops)
		p.rest = p.rest[len(typed):]
		v = Value{Kind: Bare, Text: strings.TrimRightFunc(typed, isSpace)}
		v.cut = v.Text == typed && strings.HasPrefix(p.rest, "#")
	}
	switch {
	case err != nil:
		return v, err
	case !quoted && v.Text == "":
		return v, errors.New("the value is missing; to keep the default, remove the line")
	case len(v.Text) > maxValue:
		return v, fmt.Errorf("the value is longer than %d bytes", maxValue)
	case !utf8.ValidString(v.Text):
		return v, errEncoding
	}
	return v, nil
}

// upTo returns the text before the first of chars, or all that is left.
func (p *parser) upTo(chars string) string {
	if end := strings.IndexAny(p.rest, chars); end >= 0 {
		return p.rest[:end]
	}
	return p.rest
}

func (p *parser) take(token string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// isSpace includes what comes unseen with pasted text and joined files.
func isSpace(r rune) bool { return r != '\n' && unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' }

func (p *parser) skipSpace() { p.rest = strings.TrimLeftFunc(p.rest, isSpace) }

func (p *parser) skipComment() {
	if p.take("#") {
		p.rest = p.rest[len(p.upTo("\n")):]
	}
}

func (p *parser) skipLines() {
	for p.skipComment(); p.take("\n"); p.skipComment() {
		p.line++
	}
}
