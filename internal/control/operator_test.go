package control

import (
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// screen is a terminal's output.
type screen struct {
	mu   sync.Mutex
	text strings.Builder
}

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *screen) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// desk is an operator at a terminal, on synctest's clock.
type desk struct {
	*Tester
	t      *testing.T
	keys   *io.PipeWriter
	screen screen
}

func atDesk(t *testing.T, config Config, test func(*desk)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		in, keys := io.Pipe()
		defer keys.Close()
		d := &desk{t: t, keys: keys}
		d.Tester = open(t, config, IO{In: in, Out: &d.screen})
		test(d)
	})
}

func open(t *testing.T, config Config, terminal IO) *Tester {
	t.Helper()
	tester, err := Open(config, terminal)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = tester.Close() })
	return tester
}

func (d *desk) begin(r upper.Request) {
	d.Begin(r)
	synctest.Wait()
}

func (d *desk) press(keys string) {
	_, _ = io.WriteString(d.keys, keys)
	synctest.Wait()
}

func (d *desk) want(want string) {
	d.t.Helper()
	synctest.Wait()
	wantReply(d.t, d.Poll(), want)
}

// wantReply takes "waiting", "yes", "no" (or done), or "error: " and how the error starts.
func wantReply(t *testing.T, reply upper.Reply, want string) {
	t.Helper()
	got := map[bool]string{true: "yes", false: "no"}[reply.Yes]
	if !reply.Done {
		got = "waiting"
	} else if reply.Err != nil {
		got = "error: " + reply.Err.Error()
	}
	if !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

const done = "no"

func (d *desk) wantShown(text string) {
	d.t.Helper()
	if !strings.Contains(d.screen.String(), text) {
		d.t.Errorf("%q is not in:\n%s", text, &d.screen)
	}
}

func TestOperatorAnswers(t *testing.T) {
	atDesk(t, DefaultConfig(), func(d *desk) {
		d.want("waiting")
		for _, c := range []struct {
			request    upper.Request
			keys, want string
		}{
			{upper.ShowsCall{}, "y\n", "yes"},
			{upper.ShowsCall{}, " NO \r\n", "no"},
			{upper.ShowsCall{}, "c\n", "error: the operator cannot do it"},
			{upper.ShowsCall{}, "\nmaybe\n" + strings.Repeat("y", 10_000) + "\nyes\n", "yes"},
			{upper.Dial{To: 7}, "n\n\n", done},
			{upper.Answer{}, "cannot\n", "error: the operator cannot"},
			{upper.PowerOff{}, "\n", done},
		} {
			d.begin(c.request)
			d.want("waiting")
			d.press(c.keys)
			d.want(c.want)
		}
		d.wantShown(">> 1. Does the handset show a connected call?\n   [y: yes, n: no, c: cannot tell]\n")
		d.wantShown("That is no answer.")
		d.wantShown(">> 5. Call 7 with hook signalling.\n   Prepare all but the last key, answer, and then press that key at once. [Enter: ready, c: cannot]\n")
		d.wantShown(">> 7. Switch the handset off.\n   Do it, then answer. [Enter: done, c: cannot]\n")
	})
}

func TestAnActionNeedNotWaitForTheOperator(t *testing.T) {
	config := DefaultConfig()
	config.OperatorReady = false
	atDesk(t, config, func(d *desk) {
		d.begin(upper.Answer{})
		d.want(done)
		d.wantShown(">> Now: Answer the call.\n")
		d.begin(upper.PowerOff{})
		d.want("waiting")
	})
}

func TestStaleInputAnswersNothing(t *testing.T) {
	atDesk(t, DefaultConfig(), func(d *desk) {
		d.press("y\ny") // before the prompt, one line whole and one begun
		d.begin(upper.ShowsCall{})
		d.press("\n")
		d.want("waiting")

		d.press("n\ny\n") // one answer too many
		d.want("no")
		d.begin(upper.HearsSpeech{})
		d.want("waiting")

		d.begin(upper.ShowsCall{}) // the answer comes just after its prompt is withdrawn
		d.press("y\n")
		d.want("waiting")
		d.wantShown("Prompt 2 is withdrawn")
		d.wantShown("may have been meant for an earlier prompt")
		d.press("n\n")
		d.want("no")
	})
}

func TestAPromptTimesOut(t *testing.T) {
	atDesk(t, DefaultConfig(), func(d *desk) {
		d.begin(upper.ShowsCall{})
		time.Sleep(54 * time.Second)
		d.want("waiting")
		time.Sleep(time.Second)
		d.want("error: the operator did not answer within 55s")
		if p, ok := d.Prompt(); ok {
			t.Errorf("%+v still stands", p)
		}
	})
}

func TestTheEndOfInputIsAnError(t *testing.T) {
	atDesk(t, DefaultConfig(), func(d *desk) {
		d.begin(upper.ShowsCall{})
		_ = d.keys.Close()
		d.want("error: the operator's input has ended")
		d.begin(upper.PowerOn{})
		d.want("error: the operator's input has ended")
	})
}

func TestAPromptIsAnsweredFromGo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &desk{t: t, Tester: open(t, DefaultConfig(), IO{})}
		d.begin(upper.PowerOn{})
		old, _ := d.Prompt()
		d.begin(upper.ShowsCall{})
		p, ok := d.Prompt()
		if !ok || p.Text != (upper.ShowsCall{}).String() || !slices.Equal(p.Choices, []Choice{Yes, No, Cannot}) || time.Until(p.Deadline) != 55*time.Second {
			t.Fatalf("got %+v", p)
		}
		if err := d.Answer(old.ID, Cannot); !errors.Is(err, ErrNoPrompt) {
			t.Errorf("an answer to the earlier prompt gave %v", err)
		}
		if err := d.Answer(p.ID, Ready); err == nil {
			t.Error("a choice that was not offered was taken")
		}
		d.want("waiting")
		if first, second := d.Answer(p.ID, Yes), d.Answer(p.ID, No); first != nil || !errors.Is(second, ErrNoPrompt) {
			t.Errorf("two answers gave %v and %v", first, second)
		}
		d.want("yes")

		_ = d.Close()
		d.begin(upper.ShowsCall{})
		d.want("error: the request was abandoned")
	})
}

func TestAPromptCannotActOnTheTerminal(t *testing.T) {
	atDesk(t, DefaultConfig(), func(d *desk) {
		d.begin(upper.MCPTTCall{Group: "a\x1b[2J\n>> b"})
		d.wantShown(`call to a\x1b[2J\n>> b.`)
	})
}

func TestATerminalThatTakesNothingBlocksNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unread, out := io.Pipe()
		defer unread.Close()
		d := &desk{t: t, Tester: open(t, DefaultConfig(), IO{Out: out})}
		d.begin(upper.PowerOn{})
		d.begin(upper.PowerOff{})
		d.want("waiting")
	})
}
