package console

import (
	"strings"
	"testing"
)

func TestLineSpellsOutWhatATerminalWouldActOn(t *testing.T) {
	for text, want := range map[string]string{
		`got "Grüße", π/4 \`:  `got "Grüße", π/4 \`,
		"a\r\nb\tc":           `a\r\nb\tc`,
		"\x1b]0;title\a":      `\x1b]0;title\a`,
		"\u009b2J\x7f":        `\u009b2J\x7f`,
		"\u202essap\u2028":    `\u202essap\u2028`,
		"bad \xff\xc3 \ufffd": "bad \\xff\\xc3 \ufffd",
	} {
		if got := Line(text); got != want {
			t.Errorf("Line(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestStatusLineStaysBelowTheOutputAndFits(t *testing.T) {
	var screen strings.Builder
	c := Console{out: &screen, log: &screen, colour: true, columns: func() int { return 6 }}
	c.Status("1/2 running")
	c.Result(Red, "fail", " why\x1b")
	c.Status("")
	const erase = "\r\x1b[K"
	want := erase + "1/2 r" + erase + "\x1b[31mfail\x1b[39m why\\x1b\n" + erase + "1/2 r" + erase
	if screen.String() != want {
		t.Errorf("got  %q\nwant %q", screen.String(), want)
	}
}

func TestNoEscapeSequencesOffATerminal(t *testing.T) {
	var out, log strings.Builder
	c := New(&out, &log)
	c.Status("1/2")
	c.Result(Red, "fail", " why")
	c.Log("note")
	if out.String() != "fail why\n" || log.String() != "note\n" {
		t.Errorf("got %q and %q", out.String(), log.String())
	}
}
