package tp_test

import (
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

type lateUser struct{}

func (lateUser) Begin(upper.Request) {}
func (lateUser) Poll() upper.Reply   { return upper.Reply{Done: true, Within: 5 * time.Second} }

func TestOnlyTheWaitAfterARequestAllowsForTheUser(t *testing.T) {
	b := &bench{}
	p := tp.NewT(b, tp.Env{})
	var ends []time.Duration
	wait := func() {
		p.Wait(2 * time.Second)
		ends = append(ends, b.Now())
	}
	p.Execute(t.Context(), time.Minute, tp.Script{Preamble: func() {}, Body: func() {
		p.Ask(lateUser{}, time.Second, upper.Answer{})
		wait()
		wait()
		p.Ask(lateUser{}, time.Second, upper.Answer{})
		p.Until(time.Second, func() bool { return true }) // the action has shown on air
		wait()
	}})
	if want := []time.Duration{7 * time.Second, 9 * time.Second, 11 * time.Second}; !slices.Equal(ends, want) {
		t.Errorf("the waits ended at %v, want %v", ends, want)
	}
}
