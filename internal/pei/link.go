package pei

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	maxLine     = 1024 // twice the longest user data
	maxAnswer   = 16   // lines kept of one answer
	busyRetries = 5
)

// errLost is in every error after which the port must be opened again.
var errLost = errors.New("the PEI is lost")

// link carries commands over an open port, one at a time (6.4.2). One goroutine uses it.
type link struct {
	port   io.ReadWriteCloser
	timing timing
	onLine func(string) // sees every line, in order
	lines  chan string  // closed when the port fails
	closed chan struct{}
	// pending is a command that was left to run, and whose result is still to come.
	pending string
	log     func(string)
}

func newLink(port io.ReadWriteCloser, t timing, onLine, log func(string)) *link {
	l := &link{port: port, timing: t, onLine: onLine, log: log, lines: make(chan string, 256), closed: make(chan struct{})}
	go l.read()
	return l
}

func (l *link) close() {
	close(l.closed)
	_ = l.port.Close()
}

func (l *link) read() {
	defer close(l.lines)
	var text []byte
	for buf := make([]byte, 512); ; {
		n, err := l.port.Read(buf)
		for _, b := range buf[:n] {
			if b != '\r' && b != '\n' && b != endOfData {
				if len(text) < maxLine {
					text = append(text, b)
				}
				continue
			}
			// A radio may prompt for user data with "> ", which no line break follows.
			if whole := strings.TrimLeft(strings.TrimSpace(string(text)), "> \x00"); whole != "" {
				select {
				case l.lines <- whole:
				case <-l.closed:
					return
				}
			}
			text = text[:0]
		}
		if err != nil {
			return
		}
	}
}

// take handles a line that comes outside a command.
func (l *link) take(text string) {
	l.onLine(text)
	if final, err := finalResult(l.pending, text); final && l.pending != "" {
		l.pending = ""
		if err != nil {
			l.log("too late for the purpose, " + err.Error())
		}
	}
}

// listen takes lines until done reports true, or the time is up.
func (l *link) listen(ctx context.Context, limit time.Duration, done func() bool) error {
	for timeUp := time.After(limit); done == nil || !done(); {
		select {
		case text, ok := <-l.lines:
			if !ok {
				return fmt.Errorf("%w: its port has closed", errLost)
			}
			l.take(text)
		case <-timeUp:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// command sends a command, again while the radio is busy, and returns the lines
// up to its final result. Events are among them.
func (l *link) command(ctx context.Context, command string) ([]string, error) {
	return l.retry(ctx, command, "\r", false)
}

// start is for a command whose result may wait for the network. The purpose is
// the network, so the command counts as taken unless it is refused at once.
func (l *link) start(ctx context.Context, command string) error {
	_, err := l.retry(ctx, command, "\r", true)
	return err
}

func (l *link) retry(ctx context.Context, command, rest string, slow bool) (answer []string, err error) {
	if err := l.finishPending(ctx); err != nil {
		return nil, err
	}
	for range busyRetries {
		if answer, err = l.exchange(ctx, command, rest, slow); !refusedWith(err, busy) {
			break
		}
		if err := l.listen(ctx, l.timing.pause, nil); err != nil {
			return nil, err
		}
	}
	return answer, err
}

func (l *link) exchange(ctx context.Context, command, rest string, slow bool) (answer []string, err error) {
	if err := l.write(ctx, command+rest); err != nil {
		return nil, err
	}
	limit := l.timing.answer
	if slow {
		limit = l.timing.grace
	}
	for timeUp := time.After(limit); ; {
		select {
		case text, ok := <-l.lines:
			if !ok {
				return nil, fmt.Errorf("%w: its port closed during %s", errLost, command)
			}
			l.onLine(text)
			if final, err := finalResult(command, text); final {
				return answer, err
			}
			if text != command && len(answer) < maxAnswer { // else an echo
				answer = append(answer, text)
			}
		case <-timeUp:
			if l.pending = command; slow {
				return nil, nil
			}
			return nil, fmt.Errorf("%w: no answer to %s within %v", errLost, command, limit)
		case <-ctx.Done():
			l.pending = command
			return nil, ctx.Err()
		}
	}
}

// write first takes the lines that wait, none of which can answer what it writes.
// Flow control can hold a write for ever.
func (l *link) write(ctx context.Context, text string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for range len(l.lines) {
		l.take(<-l.lines)
	}
	written := make(chan error, 1)
	go func() {
		_, err := io.WriteString(l.port, text)
		written <- err
	}()
	select {
	case err := <-written:
		if err != nil {
			return fmt.Errorf("%w: %w", errLost, err)
		}
		return nil
	case <-time.After(l.timing.answer):
		return fmt.Errorf("%w: its port takes nothing", errLost)
	}
}

// finishPending sees to it that an earlier command's result is not taken for the next one's.
func (l *link) finishPending(ctx context.Context) error {
	if err := l.listen(ctx, l.timing.answer, func() bool { return l.pending == "" }); err != nil || l.pending == "" {
		return err
	}
	return l.synchronise(ctx)
}

// synchronise sends AT until the answer is OK, since the first may only end a
// half-typed line, and lets any results of earlier commands pass.
func (l *link) synchronise(ctx context.Context) (err error) {
	l.pending = ""
	for range 3 {
		_, err = l.exchange(ctx, "AT", "\r", false)
		if _, refused := errors.AsType[refusal](err); err != nil && !refused {
			return err
		}
		if lost := l.listen(ctx, l.timing.pause, nil); err == nil || lost != nil {
			return lost
		}
	}
	return fmt.Errorf("%w: %s", errLost, err.Error())
}
