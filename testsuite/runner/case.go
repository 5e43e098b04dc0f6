package runner

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// attempt is one run of a case.
type attempt struct {
	tp.Outcome
	pics tp.PICS
	// lost is why the rig is of no further use, if it is not.
	lost error
}

// try runs the case once. env holds the run's seed and the declared PICS, from
// which the case's own are derived.
func (c Case) try(ctx context.Context, env tp.Env) (a attempt) {
	defer func() {
		if cause := recover(); cause != nil {
			a.Outcome = defect(fmt.Sprint("panic: ", cause))
			for line := range strings.Lines(string(debug.Stack())) {
				a.Log = append(a.Log, tp.Entry{Name: "stack", Detail: strings.TrimSpace(line)})
			}
		}
	}()
	var selected bool
	var defaults string
	if env.User != nil { // a real handset is what it is
		a.pics, defaults = env.PICS.Complete(c.Suite.Options), c.defaults(env.PICS)
		_, selected = a.pics.Satisfy(c.Select)
	} else {
		a.pics, selected = c.pics(env.PICS, c.seed(env.Seed))
	}
	if !selected {
		a.Outcome = tp.Outcome{Verdict: tp.Skipped, Basis: tp.Standard, Reason: "the PICS does not satisfy: " + c.Select.String() + defaults}
		return a
	}
	env.PICS, env.Seed, env.Named = a.pics, c.seed(env.Seed), c.named
	if !c.hasFault(env.Fault) {
		env.Fault = "" // it is another suite's
	}
	a.Outcome = c.Run(ctx, env)
	switch a.Verdict {
	case tp.Pass, tp.Fail, tp.Inconclusive, tp.Skipped, tp.Error:
	default:
		a.Outcome = defect(fmt.Sprintf("the purpose ended with the unknown verdict %q", a.Verdict))
	}
	if a.Basis == "" {
		a.Basis = tp.Provisional // claim no more than the case did
	}
	return a
}

// defaults names the options of the case's selection that the PICS leaves open.
func (c Case) defaults(declared tp.PICS) string {
	if c.Select == nil {
		return ""
	}
	var text strings.Builder
	words := strings.FieldsFunc(c.Select.String(), func(r rune) bool { return strings.ContainsRune(" ()", r) })
	for _, o := range c.Suite.Options {
		if _, answered := declared[o.Name]; !answered && slices.Contains(words, o.Name) {
			fmt.Fprintf(&text, "; pics.%s.%s is not set, and defaults to %t", c.Suite.Name, o.Name, o.Default)
		}
	}
	return text.String()
}

func defect(reason string) tp.Outcome {
	return tp.Outcome{Verdict: tp.Error, Reason: reason, Basis: tp.Provisional}
}

// seed depends on nothing but the run's seed and the identifier, so the order,
// the number of jobs and the shard change no result.
func (c Case) seed(run uint64) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", run, c.ID))
	return binary.BigEndian.Uint64(sum[:])
}

// pics answers every option for this case's handset. It reports false if the
// declared answers deselect the case.
func (c Case) pics(declared tp.PICS, seed uint64) (tp.PICS, bool) {
	needed, ok := declared.Satisfy(c.Select)
	if !ok {
		return nil, false
	}
	both := c.Select
	if c.Select == nil {
		both = c.Prefer
	} else if c.Prefer != nil {
		// Solved together, since one way to satisfy Select may rule Prefer out.
		both = tp.All(c.Select, c.Prefer)
	}
	answers, ok := declared.Satisfy(both)
	if !ok {
		// Grant those of Prefer's wishes that are still open.
		answers, _ = tp.PICS{}.Satisfy(c.Prefer)
		maps.Copy(answers, needed)
	}
	return answers.Draw(c.Free, seed).Complete(c.Suite.Options), true
}
