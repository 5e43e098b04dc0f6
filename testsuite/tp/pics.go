package tp

import (
	"maps"
	"math/rand/v2"
	"strings"
)

// Option is one question of a PICS: something a handset may or may not support.
// It is also the Condition that the answer is yes.
type Option struct {
	Name    string
	Help    string
	Default bool
}

// PICS holds the answers for one handset, by option name.
type PICS map[string]bool

// Has is the answer for o, or its default if there is none.
func (p PICS) Has(o *Option) bool {
	if answer, ok := p[o.Name]; ok {
		return answer
	}
	return o.Default
}

// Condition is a selection expression over PICS options.
type Condition interface {
	String() string
	// solve extends p in each way that gives the condition the value want,
	// until accept takes one.
	solve(p PICS, want bool, accept func(PICS) bool) bool
}

// All holds if every condition does.
func All(conditions ...Condition) Condition { return junction{conditions, true} }

// Any holds if at least one condition does.
func Any(conditions ...Condition) Condition { return junction{conditions, false} }

// Not holds if c does not.
func Not(c Condition) Condition { return negation{c} }

// Satisfy returns p with the further answers that make c hold. It reports false
// if the answers in p rule that out. A nil condition always holds.
func (p PICS) Satisfy(c Condition) (PICS, bool) {
	found := p
	ok := c == nil || c.solve(p, true, func(q PICS) bool { found = q; return true })
	return found, ok
}

// Complete returns p with the default for each of the options that it leaves open.
func (p PICS) Complete(options []*Option) PICS {
	q := make(PICS, len(options))
	for _, o := range options {
		q[o.Name] = p.Has(o)
	}
	return q
}

// Draw returns p with an answer by the seed for each of the options that it leaves open.
func (p PICS) Draw(options []*Option, seed uint64) PICS {
	q, random := PICS{}, rand.New(rand.NewPCG(seed, 3))
	for _, o := range options {
		q[o.Name] = random.IntN(2) == 0
	}
	maps.Copy(q, p)
	return q
}

func (o *Option) String() string { return o.Name }

func (o *Option) solve(p PICS, want bool, accept func(PICS) bool) bool {
	if answer, ok := p[o.Name]; ok {
		return answer == want && accept(p)
	}
	q := PICS{o.Name: want}
	maps.Copy(q, p)
	return accept(q)
}

type negation struct{ of Condition }

func (n negation) String() string { return "not " + bracketed(n.of) }

func (n negation) solve(p PICS, want bool, accept func(PICS) bool) bool {
	return n.of.solve(p, !want, accept)
}

type junction struct {
	of  []Condition
	all bool
}

func (j junction) String() string {
	terms := make([]string, len(j.of))
	for i, c := range j.of {
		terms[i] = bracketed(c)
	}
	if j.all {
		return strings.Join(terms, " and ")
	}
	return strings.Join(terms, " or ")
}

func (j junction) solve(p PICS, want bool, accept func(PICS) bool) bool {
	// A true "all" and a false "any" need every term; the other two need one.
	needEvery := j.all == want
	if len(j.of) == 0 {
		return needEvery && accept(p)
	}
	rest := junction{j.of[1:], j.all}
	if needEvery {
		return j.of[0].solve(p, want, func(q PICS) bool { return rest.solve(q, want, accept) })
	}
	return j.of[0].solve(p, want, accept) || rest.solve(p, want, accept)
}

func bracketed(c Condition) string {
	if j, ok := c.(junction); ok && len(j.of) > 1 {
		return "(" + j.String() + ")"
	}
	return c.String()
}
