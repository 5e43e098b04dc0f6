package console

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/term"
)

// Colour is an ANSI foreground colour.
type Colour int

// The colours in use.
const (
	Plain  Colour = 39
	Red    Colour = 31
	Green  Colour = 32
	Yellow Colour = 33
)

// Console is a command's two output streams. Where standard error is a
// terminal, it keeps a status line below everything else.
type Console struct {
	out, log io.Writer
	colour   bool
	columns  func() int // of log; asked each time, since windows are resized
	status   string     // what the status line shows now
}

// New returns a console with results on out, and progress and warnings on log.
func New(out, log io.Writer) *Console {
	return &Console{
		out: out, log: log,
		colour:  width(out) > 0 && os.Getenv("NO_COLOR") == "",
		columns: func() int { return width(log) },
	}
}

// Result prints one line of results: a coloured label, then text.
func (c *Console) Result(colour Colour, label, text string) {
	label = Line(label)
	if c.colour && colour != Plain {
		label = fmt.Sprintf("\x1b[%dm%s\x1b[%dm", colour, label, Plain)
	}
	c.above(c.out, label+Line(text))
}

// Log prints one line of progress or warning.
func (c *Console) Log(text string) { c.above(c.log, Line(text)) }

// Status replaces the status line. An empty text removes it.
func (c *Console) Status(text string) {
	columns := c.columns()
	if columns == 0 || text == c.status {
		return
	}
	c.status = text
	// A line that wraps could not be erased.
	line := []rune(Line(text))
	fmt.Fprint(c.log, "\r\x1b[K", string(line[:min(len(line), columns-1)]))
}

func (c *Console) above(w io.Writer, line string) {
	status := c.status
	c.Status("")
	fmt.Fprintln(w, line)
	c.Status(status)
}

// width is the number of columns of w, or 0 if it takes no escape sequences.
func width(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return 0
	}
	columns, _, err := term.GetSize(int(file.Fd()))
	switch {
	case err != nil:
		return 0
	case columns <= 0: // a serial console does not know its size
		return 80
	}
	return columns
}
