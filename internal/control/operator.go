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

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Choice is an operator's answer.
type Choice string

// The answers. Each prompt offers some of them.
const (
	Ready  Choice = "ready" // the action follows at once
	Done   Choice = "done"  // the action is over
	Yes    Choice = "yes"
	No     Choice = "no"
	Cannot Choice = "cannot"
)

// Prompt is what the operator is being asked. Its texts are not escaped.
type Prompt struct {
	ID       int       `json:"id"`
	Text     string    `json:"text"`
	Hint     string    `json:"hint,omitempty"` // when to answer, for an action
	Choices  []Choice  `json:"choices"`
	Deadline time.Time `json:"deadline"`
}

// ErrNoPrompt says that an answer came for a prompt that no longer stands.
var ErrNoPrompt = errors.New("that prompt is no longer waiting for an answer")

var errEndOfInput = errors.New("the operator's input has ended: run pmrbench in a terminal, or set upper.program or upper.pei_port")

// Prompt gives the prompt that waits for an answer, if there is one.
func (t *Tester) Prompt() (Prompt, bool) {
	o := t.operator
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.pending == nil {
		return Prompt{}, false
	}
	p := o.pending.Prompt
	p.Choices = slices.Clone(p.Choices)
	return p, true
}

// Answer answers the prompt of that ID with one of its choices.
func (t *Tester) Answer(id int, reply Choice) error {
	o := t.operator
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case o.pending == nil || o.pending.ID != id:
		return ErrNoPrompt
	case !slices.Contains(o.pending.Choices, reply):
		return fmt.Errorf("got the answer %q, want one of %q", reply, o.pending.Choices)
	}
	o.settle(reply)
	o.owed = true
	return nil
}

// operator is a person with the handset.
type operator struct {
	in      io.Reader
	out     *output
	waits   bool // an action waits until the person is ready
	timeout time.Duration
	ended   chan struct{} // closed at the end of input

	mu      sync.Mutex
	count   int
	pending *standing
	// owed says that a prompt ended with no answer from the terminal, so the
	// next line typed may have been meant for it.
	owed bool
}

type standing struct {
	Prompt
	answer chan Choice
}

// newPrompt words a request. An action is answered before it is done, not
// after: the handset acts at once, and the purpose must by then be free to
// answer it. The exceptions are those that ask for a state to be reached.
func newPrompt(request upper.Request) Prompt {
	p := Prompt{Text: request.String(), Choices: []Choice{Yes, No, Cannot}}
	switch request.(type) {
	case upper.PowerOff, upper.DMEnter, upper.MCPTTSetCells, upper.PolDataTerminal:
		p.Choices, p.Hint = []Choice{Done, Cannot}, "Do it, then answer."
	default:
		if !isQuestion(request) {
			p.Choices, p.Hint = []Choice{Ready, Cannot}, "Prepare all but the last key, answer, and then press that key at once."
		}
	}
	return p
}

// keys says how to type the choices.
func (p Prompt) keys() string {
	if p.Choices[0] == Yes {
		return "[y: yes, n: no, c: cannot tell]"
	}
	return fmt.Sprintf("%s [Enter: %s, c: cannot]", p.Hint, p.Choices[0])
}

// choice reads a typed line: a choice, or its first letter.
func (p Prompt) choice(line string) (Choice, bool) {
	line = strings.ToLower(strings.TrimSpace(line))
	if p.Choices[0] != Yes && (line == "" || line == "y") {
		return p.Choices[0], true
	}
	for _, c := range p.Choices {
		if line == string(c) || line == string(c[:1]) {
			return c, true
		}
	}
	return "", false
}

func (o *operator) Perform(ctx context.Context, request upper.Request) (yes bool, err error) {
	p := &standing{Prompt: newPrompt(request), answer: make(chan Choice, 1)}
	if p.Choices[0] == Ready && !o.waits {
		o.out.print(">> Now: " + p.Text)
		return false, nil
	}
	o.show(p)
	select {
	case answer := <-p.answer:
		return outcome(answer)
	case <-ctx.Done():
		err = errAbandoned
	case <-o.ended:
		err = errEndOfInput
	case <-time.After(o.timeout):
		err = fmt.Errorf("the operator did not answer within %v", o.timeout)
	}
	if !o.withdraw() {
		return outcome(<-p.answer)
	}
	o.out.print(fmt.Sprintf("   Prompt %d is withdrawn: %v.", p.ID, err))
	return false, err
}

func outcome(answer Choice) (yes bool, err error) {
	if answer == Cannot {
		return false, cannot("the operator cannot do it")
	}
	return answer == Yes, nil
}

func (o *operator) show(p *standing) {
	dropTypeAhead(o.in)
	o.mu.Lock()
	o.count++
	p.ID, p.Deadline = o.count, time.Now().Add(o.timeout)
	o.pending = p
	o.mu.Unlock()
	o.out.print(fmt.Sprintf(">> %d. %s", p.ID, p.Text), "   "+p.keys())
}

// withdraw takes the prompt down, unless it has just been answered.
func (o *operator) withdraw() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.pending == nil {
		return false
	}
	o.pending, o.owed = nil, true
	return true
}

// settle is called with the lock held.
func (o *operator) settle(answer Choice) {
	o.pending.answer <- answer
	o.pending = nil
}
