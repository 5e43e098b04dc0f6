package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// The most bytes of a row's texts. A SIP message with its bodies fits.
const (
	maxWhere = 100
	maxName  = 300
	// MaxFields bounds a row's decoded fields.
	MaxFields = 6000
)

// Kind is how a row of a sequence chart is drawn. A message's is its sender.
type Kind string

// The kinds that are not messages.
const (
	Note    Kind = "note"
	Attempt Kind = "attempt" // the purpose starts again
	Failure Kind = "failure" // the step that failed
	Doubt   Kind = "doubt"   // a step that could not be judged
)

// Row is one line of a message sequence chart. Its texts are safe to show, and not escaped.
type Row struct {
	Kind  Kind     `json:"kind"`
	Phase tp.Phase `json:"phase"`
	// Blamed marks the handset's message at the time that a failure names.
	Blamed bool   `json:"blamed"`
	Time   string `json:"time"`
	Where  string `json:"where"`
	Name   string `json:"name"`
	Fields string `json:"fields"`
}

// Sequence is a log, in the order of time, as a chart reads it.
type Sequence struct {
	entries []tp.Entry
	phases  []tp.Phase
	blamed  map[int]bool
}

var phaseOrder = []tp.Phase{"", tp.Preamble, tp.Body, tp.Postamble}

// NewSequence finds the phases and the failing steps of a log.
func NewSequence(entries []tp.Entry) Sequence {
	s := Sequence{entries, make([]tp.Phase, len(entries)), map[int]bool{}}
	phase, heard := 0, map[string]int{}
	for i, e := range entries {
		if s.Kind(i) == Attempt || i > 0 && e.At < entries[i-1].At {
			phase = 0
			clear(heard)
		}
		// What the tester composed in one phase may go on air in the next.
		phase = max(phase, slices.Index(phaseOrder, e.Phase))
		s.phases[i] = phaseOrder[phase]
		if e.From == tp.Handset {
			heard[e.Where+")"] = i
		} else if s.Kind(i) == Failure {
			// A reason ends with its time on air, in brackets.
			if j, ok := heard[e.Detail[strings.LastIndex(e.Detail, "(")+1:]]; ok {
				s.blamed[j] = true
			}
		}
	}
	return s
}

// Len is the number of rows.
func (s Sequence) Len() int { return len(s.entries) }

// Phase is that of row i.
func (s Sequence) Phase(i int) tp.Phase { return s.phases[i] }

// Blamed is Row.Blamed of row i.
func (s Sequence) Blamed(i int) bool { return s.blamed[i] }

// Kind is that of row i.
func (s Sequence) Kind(i int) Kind {
	switch e := s.entries[i]; {
	case e.From == tp.Tester, e.From == tp.Handset, e.From == tp.User:
		return Kind(e.From)
	case e.Name == string(tp.Fail):
		return Failure
	case e.Name == string(tp.Inconclusive), e.Name == string(tp.Error):
		return Doubt
	case e.From == "" && strings.HasSuffix(e.Name, " attempt"):
		return Attempt
	}
	return Note
}

// Row words row i.
func (s Sequence) Row(i int) Row {
	e := s.entries[i]
	return Row{
		Kind: s.Kind(i), Phase: s.phases[i], Blamed: s.blamed[i],
		Time: fmt.Sprintf("%.3f s", e.At.Seconds()), Where: Text(e.Where, maxWhere),
		Name: Text(e.Name, maxName), Fields: lines(e.Detail, MaxFields),
	}
}
