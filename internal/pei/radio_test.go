//go:build linux

package pei

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// patient waits long for what must come, and briefly for what need not, so that
// a slow machine changes no outcome.
var patient = timing{
	answer: time.Minute, grace: time.Minute, ready: time.Minute, reboot: time.Minute, probe: time.Hour, memory: time.Hour,
	settle: 5 * time.Millisecond, pause: 5 * time.Millisecond, down: 5 * time.Millisecond,
}

// script gives a radio's replies by command. Lines are joined by "|", and the
// replies to a command that comes again by " then ". Other commands get OK.
type script map[string]string

const silence = "(silence)"

// radio is a handset on the far side of a pseudo-terminal.
type radio struct {
	*Handset
	t    *testing.T
	path string

	mu     sync.Mutex
	master *os.File
	script script
	echo   bool
	heard  []string
	log    []string
}

func plugIn(t *testing.T, replies script) *radio {
	t.Helper()
	r := &radio{t: t, path: filepath.Join(t.TempDir(), "port"), script: replies}
	r.plug()
	return r
}

// newRadio gives a radio that has been set up, and has forgotten those commands.
func newRadio(t *testing.T, replies script) *radio {
	t.Helper()
	r := plugIn(t, replies)
	r.open(Config{}, patient)
	r.commands()
	return r
}

func (r *radio) open(c Config, times timing) {
	r.t.Helper()
	c.Port, c.Baud, c.Log = r.path, 9600, func(text string) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.log = append(r.log, text)
	}
	h, err := open(c, times)
	if err != nil {
		r.t.Fatal(err)
	}
	r.Handset = h
	r.t.Cleanup(h.Close)
}

func (r *radio) plug() {
	r.t.Helper()
	master, slave, err := pty.Open()
	if err != nil {
		r.t.Skipf("no pseudo-terminal: %v", err)
	}
	r.t.Cleanup(func() { _, _ = master.Close(), slave.Close() })
	if _, err := term.MakeRaw(int(slave.Fd())); err != nil {
		r.t.Fatal(err)
	}
	// A file that does not block is one whose Close ends a Read.
	if master, err = nonBlocking(master); err != nil {
		r.t.Fatal(err)
	}
	r.mu.Lock()
	r.master = master
	r.mu.Unlock()
	if err := os.Symlink(slave.Name(), r.path); err != nil {
		r.t.Fatal(err)
	}
	go r.serve(master)
}

func nonBlocking(file *os.File) (*os.File, error) {
	defer file.Close()
	fd, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		err = unix.SetNonblock(fd, true)
	}
	return os.NewFile(uintptr(fd), "master"), err
}

func (r *radio) unplug() {
	_, _ = os.Remove(r.path), r.master.Close()
}

func (r *radio) serve(port io.ReadWriter) {
	for in := bufio.NewReader(port); ; {
		raw, err := in.ReadString('\r')
		if err != nil {
			return
		}
		if strings.HasPrefix(raw, "AT+CMGS") {
			_, _ = io.WriteString(port, "\r\n> ")
			data, _ := in.ReadString(endOfData)
			raw += data
		}
		command := strings.TrimSuffix(raw, "\r")
		r.mu.Lock()
		r.heard = append(r.heard, command)
		key, _, _ := strings.Cut(command, "\r")
		reply, later, again := strings.Cut(r.script[key], " then ")
		if again {
			r.script[key] = later
		}
		if r.echo {
			_, _ = io.WriteString(port, raw)
		}
		r.mu.Unlock()
		if reply == "" {
			reply = "OK"
		}
		if reply != silence {
			_, _ = io.WriteString(port, framed(reply))
		}
	}
}

func framed(lines string) string { return "\r\n" + strings.ReplaceAll(lines, "|", "\r\n\r\n") + "\r\n" }

// say sends events, and waits until the session has them.
func (r *radio) say(lines string) {
	r.t.Helper()
	r.commands()
	_, _ = io.WriteString(r.master, framed(lines))
	r.sync()
}

const marker = "AT+MARK"

// sync waits for a session, and for all that the radio has sent.
func (r *radio) sync() {
	r.t.Helper()
	err := r.do(r.t.Context(), time.Minute, func(ctx context.Context, s *session) error {
		_, err := s.command(ctx, marker)
		return err
	})
	if err != nil {
		r.t.Fatal(err)
	}
}

// commands gives those heard since the last call.
func (r *radio) commands() []string {
	r.t.Helper()
	r.sync()
	r.mu.Lock()
	defer r.mu.Unlock()
	heard := slices.DeleteFunc(r.heard, func(c string) bool { return c == marker })
	r.heard = nil
	return heard
}

func (r *radio) wantCommands(want ...string) {
	r.t.Helper()
	if diff := cmp.Diff(want, r.commands(), cmpopts.EquateEmpty()); diff != "" {
		r.t.Errorf("commands (-want +got):\n%s", diff)
	}
}

// want carries out a request. Its outcome is "yes", "no" (or done), "cannot" or a part of an error.
func (r *radio) want(request upper.Request, want string) {
	r.t.Helper()
	yes, err := r.Perform(r.t.Context(), request)
	got := map[bool]string{true: "yes", false: "no"}[yes]
	if errors.Is(err, errors.ErrUnsupported) {
		got = "cannot"
	} else if err != nil {
		got = "error: " + err.Error()
	}
	if got != want && (err == nil || len(want) <= len("cannot") || !strings.Contains(got, want)) {
		r.t.Errorf("%v: got %s (%v), want %s", request, got, err, want)
	}
}

const done = "no"

func (r *radio) logged(text string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Contains(strings.Join(r.log, "\n"), text)
}

func (r *radio) awaitLog(text string) {
	r.t.Helper()
	for range 60_000 {
		if r.logged(text) {
			return
		}
		time.Sleep(time.Millisecond)
	}
	r.t.Fatalf("%q was never logged", text)
}
