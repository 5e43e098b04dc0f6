// Package control holds the upper testers of a physical handset: a user's
// program, the handset's PEI and an operator. A request goes to each in that
// order, until one can carry it out.
package control

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/pei"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// IO is the operator's terminal. With a nil In, only [Tester.Answer] answers prompts.
type IO struct {
	In  io.Reader
	Out io.Writer
}

// performer is one upper tester. It passes a request on with an error that is
// [errors.ErrUnsupported], and returns soon after the context ends.
type performer interface {
	Perform(context.Context, upper.Request) (yes bool, err error)
}

// Tester is an [upper.Tester]. Its methods may be called from any goroutine.
type Tester struct {
	config   Config
	chain    []performer
	handset  *pei.Handset // nil without a port
	operator *operator
	holder   performer // has PTT down; only the job under way uses it

	mu      sync.Mutex
	current *job
	closed  bool
}

// job is a request under way.
type job struct {
	abandon context.CancelFunc
	done    chan struct{}
	reply   upper.Reply // set before done is closed
}

var _ upper.Tester = (*Tester)(nil)

// Open starts the testers that config asks for.
func Open(config Config, terminal IO) (*Tester, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	out := &output{to: terminal.Out}
	t := &Tester{config: config, operator: &operator{out: out, waits: config.OperatorReady, timeout: config.OperatorTimeout}}
	if len(config.Program) > 0 {
		p, err := newProgram(config.Program, config.ProgramTimeout)
		if err != nil {
			return nil, fmt.Errorf("upper.program: %w", err)
		}
		t.chain = append(t.chain, p)
	}
	if config.PEIPort != "" {
		var err error
		t.handset, err = pei.Open(pei.Config{
			Port: config.PEIPort, Baud: config.PEIBaud, RTSCTS: config.PEIRTSCTS, Mode: config.PEIMode,
			MayBeAbsent: len(config.Program) > 0, // which may switch the handset on
			Timeout:     config.PEITimeout, Log: func(text string) { out.print("PEI: " + text) },
		})
		if err != nil {
			return nil, fmt.Errorf("upper.pei_port: %w", err)
		}
		t.chain = append(t.chain, t.handset)
	}
	if config.Operator {
		t.operator.listen(terminal.In)
		t.chain = append(t.chain, t.operator)
	}
	return t, nil
}

// Begin starts on a request, and abandons any that is unfinished.
func (t *Tester) Begin(request upper.Request) {
	t.mu.Lock()
	defer t.mu.Unlock()
	ctx, abandon := context.WithCancel(context.Background())
	previous, j := t.current, &job{abandon: abandon, done: make(chan struct{})}
	t.current = j
	if t.closed {
		abandon()
	}
	if previous != nil {
		previous.abandon()
	}
	go func() {
		defer close(j.done)
		if previous != nil {
			<-previous.done // two testers must not work the handset at once
		}
		j.reply = t.perform(ctx, request)
	}()
}

// Poll reports how far the request has come.
func (t *Tester) Poll() upper.Reply {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.current == nil {
		return upper.Reply{}
	}
	select {
	case <-t.current.done:
		return t.current.reply
	default:
		return upper.Reply{}
	}
}

func (t *Tester) perform(ctx context.Context, request upper.Request) upper.Reply {
	var reasons []string
	for _, p := range t.chainFor(request) {
		if ctx.Err() != nil {
			return upper.Reply{Done: true, Err: errAbandoned}
		}
		yes, err := p.Perform(ctx, request)
		if errors.Is(err, errors.ErrUnsupported) {
			reasons = append(reasons, err.Error())
			continue
		}
		if err == nil {
			t.note(request, p)
		}
		return upper.Reply{Done: true, Yes: yes, Err: err, Within: t.lag(request, p)}
	}
	return upper.Reply{Done: true, Err: errors.New(strings.Join(reasons, "; "))}
}

// lag is how long after a tester's reply its action may still take effect.
func (t *Tester) lag(request upper.Request, by performer) time.Duration {
	_, registers := request.(upper.Register)
	switch {
	case by == performer(t.operator) && newPrompt(request).Choices[0] == Ready:
		return t.config.OperatorKeyTime
	case by == performer(t.handset) && registers:
		return t.config.PEIRegisterTime
	}
	return 0
}

var errAbandoned = errors.New("the request was abandoned")

// chainFor gives the testers that may be asked. Only the one that pressed PTT can release it.
func (t *Tester) chainFor(request upper.Request) []performer {
	if _, release := request.(upper.ReleasePTT); release && t.holder != nil {
		return t.chain[slices.Index(t.chain, t.holder):]
	}
	return t.chain
}

// note keeps what the other testers must know of a request that one has carried out.
func (t *Tester) note(request upper.Request, by performer) {
	switch r := request.(type) {
	case upper.PressPTT, upper.DMCall:
		t.holder = by
	case upper.Dial:
		if r.Talk {
			t.holder = by
		}
	case upper.ReleasePTT:
		t.holder = nil
	case upper.PowerOn, upper.PowerOff, upper.DMEnter:
		if t.handset != nil && by != performer(t.handset) {
			t.handset.Restarted()
		}
	}
}

// Close abandons the request under way, and releases the port.
func (t *Tester) Close() error {
	t.mu.Lock()
	t.closed = true
	last := t.current
	t.mu.Unlock()
	if last != nil {
		last.abandon()
		<-last.done
	}
	if t.handset != nil {
		t.handset.Close()
	}
	t.operator.out.close()
	return nil
}

// cannot passes a request on, and says why.
type cannot string

func (c cannot) Error() string { return string(c) }
func (cannot) Unwrap() error   { return errors.ErrUnsupported }

// output prints whole lines that cannot act on a terminal.
type output struct {
	mu sync.Mutex
	to io.Writer
}

func (o *output) print(lines ...string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.to == nil {
		return
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(console.Line(line) + "\n")
	}
	_, _ = io.WriteString(o.to, text.String())
}

// close silences the reader of the operator's input, which cannot be stopped.
func (o *output) close() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.to = nil
}
