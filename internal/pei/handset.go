// Package pei works a TETRA handset by the AT commands of its peripheral
// equipment interface. Clauses are those of EN 300 392-5. It has not been tried
// on a radio.
//
// Commands are built from numbers and hex digits alone, so no text can become one.
package pei

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Mode is the mode that the handset is put in whenever it starts.
type Mode string

// The modes.
const (
	Keep    Mode = "keep"
	Trunked Mode = "trunked"
	Direct  Mode = "direct"
)

// Config describes the link to a handset.
type Config struct {
	Port    string
	Baud    int
	RTSCTS  bool
	Mode    Mode
	Timeout time.Duration // for the answer to a command
	// MayBeAbsent lets Open succeed without the port, for a handset that is switched on later.
	MayBeAbsent bool
	// Log is told what the operator should know. The text may come from the handset.
	Log func(string)
}

// timing is on the wall clock, which is the handset's.
type timing struct {
	answer time.Duration // for a final result
	grace  time.Duration // for a refusal of a command that may wait for the network
	settle time.Duration // for an event to follow its cause on air
	pause  time.Duration // between attempts
	ready  time.Duration // for a PEI that is down to come up, before a request is passed on
	probe  time.Duration // between checks that an idle handset is still there
	down   time.Duration // from ATR until the handset is surely down
	reboot time.Duration // and until it is up again
	blind  time.Duration // after a start-up, in which a message may have been missed before it
	memory time.Duration // for which a message counts as shown
}

func timingFor(answer time.Duration) timing {
	return timing{
		answer: answer, grace: answer / 4, settle: time.Second, pause: 200 * time.Millisecond,
		ready: 3 * answer, probe: 10 * time.Second, down: 3 * time.Second, reboot: 45 * time.Second,
		blind: 3 * time.Second, memory: 30 * time.Second,
	}
}

// Handset is a handset's PEI. It keeps the port open and the handset set up,
// through restarts and lost cables.
type Handset struct {
	config   Config
	timing   timing
	requests chan request
	stop     context.CancelFunc
	stopped  chan struct{}

	mu         sync.Mutex
	endSession context.CancelCauseFunc

	complaint string // the last one logged, by the goroutine that keeps the port
}

type request struct {
	perform func(*session) error
	result  chan error
}

var errRestarted = errors.New("the handset has restarted")

// Open opens the port. The handset need not answer yet.
func Open(config Config) (*Handset, error) { return open(config, timingFor(config.Timeout)) }

func open(config Config, t timing) (*Handset, error) {
	port, err := openPort(config)
	if err != nil && (!config.MayBeAbsent || !errors.Is(err, fs.ErrNotExist)) {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	h := &Handset{config: config, timing: t, requests: make(chan request), stop: stop, stopped: make(chan struct{}), endSession: func(error) {}}
	go h.keep(ctx, port)
	return h, nil
}

// Close releases the port.
func (h *Handset) Close() {
	h.stop()
	<-h.stopped
}

// Restarted says that the handset was switched off or on by other means. It has
// then lost its settings, even if its port stayed.
func (h *Handset) Restarted() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.endSession(errRestarted)
}

// Perform carries out a request. The error is [errors.ErrUnsupported] if nothing
// was done, and the request should go to another upper tester.
func (h *Handset) Perform(ctx context.Context, r upper.Request) (yes bool, err error) {
	perform := procedure(r, &yes)
	if perform == nil {
		return false, cannot("the PEI has no command for it")
	}
	err = h.do(ctx, h.timing.ready, perform)
	if errors.Is(err, errRebooting) {
		// A handset registers when it is up, and its PEI comes up with it.
		if err = h.do(ctx, h.timing.reboot, func(context.Context, *session) error { return nil }); errors.Is(err, errors.ErrUnsupported) {
			err = fmt.Errorf("the handset did not come back within %v of ATR", h.timing.reboot)
		}
	}
	return yes, err
}

// do waits for a session, and has it perform.
func (h *Handset) do(ctx context.Context, limit time.Duration, perform step) error {
	r := request{perform: func(s *session) error { return perform(ctx, s) }, result: make(chan error, 1)}
	for timeUp := time.After(limit); ; {
		select {
		case h.requests <- r:
			if err := <-r.result; !errors.Is(err, errRestarted) {
				return err
			}
		case <-timeUp:
			return cannot("the PEI does not answer")
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// keep runs one session after another.
func (h *Handset) keep(ctx context.Context, port io.ReadWriteCloser) {
	defer close(h.stopped)
	for lost := false; ; port = nil {
		sessionCtx, end := context.WithCancelCause(ctx)
		h.mu.Lock()
		h.endSession = end
		h.mu.Unlock()

		served, err := h.run(sessionCtx, port, lost)
		pause := h.timing.pause
		switch {
		case errors.Is(err, errRebooting):
			lost, pause = false, h.timing.down
		case sessionCtx.Err() == nil:
			lost = lost || served
			h.complain(err)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			end(nil)
			return
		}
		lost = lost && sessionCtx.Err() == nil
		end(nil)
	}
}

// run sets the handset up and serves requests, until the session fails. lost
// says that events since the last restart may have been missed.
func (h *Handset) run(ctx context.Context, port io.ReadWriteCloser, lost bool) (served bool, err error) {
	if port == nil {
		if port, err = openPort(h.config); err != nil {
			return false, err
		}
	}
	s := newSession(port, h.timing, h.config.Log)
	defer s.close()
	if err := s.startUp(ctx, h.config.Mode, lost); err != nil {
		return false, err
	}
	h.complaint = ""
	h.config.Log(s.describe())
	return true, s.serve(ctx, h.requests)
}

// complain says once, not at every attempt, why there is no session.
func (h *Handset) complain(err error) {
	if h.complaint == "" {
		h.complaint = err.Error()
		h.config.Log(h.complaint + "; trying again until it answers")
	}
}
