package tetra

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Purpose is a lab's own test purpose, at layer 3. Package lab runs it.
type Purpose struct {
	ID    string // such as LAB/SDS-01; what comes before a / or a - is a group
	Ref   string // where the requirement is written
	Title string
	// Select names the options of [pics.tetra] that a handset must have.
	Select []string
	// Faults names the faults of the reference handset that must make the body fail.
	Faults  []string
	Initial State // not reaching it is inconclusive, never a fail
	Body    func(*T)
}

// State is what the handset is brought to before a body starts.
type State uint8

// The initial states.
const (
	Registered State = iota // camped and registered, with nothing under way
	PoweredOff              // switched off, after it has shown that it can be heard
)

var preambles = map[State]func(*tester){Registered: registered, PoweredOff: poweredOff}

// T is a Purpose while it runs. Meanwhile the cell grants access and acknowledges,
// and accepts group attachments. A step that fails ends the body at once, so all
// steps must be taken on the body's own goroutine.
type T struct {
	PIXIT      PIXIT
	ISSI, GSSI ident.SSI // the handset, and its talk group

	tester *tester
}

// Send queues a downlink PDU for the handset, by the acknowledged service. The cell
// refuses a D-DISABLE, which makes the purpose inconclusive.
func (t *T) Send(p nwk.PDU) { t.tester.send(p) }

// Do has the handset's user carry out a request, and returns the answer to a question.
func (t *T) Do(r upper.Request) (yes bool) { return t.tester.do(r) }

// Wait lets air time pass. What the handset sends meanwhile can still be expected.
func (t *T) Wait(d time.Duration) { t.tester.Wait(d) }

// Assume takes steps that the body needs but does not test. If they fail, the
// verdict is inconclusive, and trouble says why.
func (t *T) Assume(trouble string, steps func()) { t.tester.Assume(trouble, steps) }

// Postamble adds a step that puts the handset back in order, whatever the verdict.
// The last one added runs first.
func (t *T) Postamble(step func()) { t.tester.Postamble(step) }

// Failf ends the body because the handset did wrong.
func (t *T) Failf(format string, args ...any) { t.tester.Failf(format, args...) }

// Expect returns the handset's next P, passing over other PDUs, and fails if none
// comes within the limit.
func Expect[P nwk.PDU](t *T, limit time.Duration) P {
	return t.tester.expectWithin(layer3PDU[P](), limit).L3.(P)
}

// ExpectNone fails if a P comes within the limit, and passes over other PDUs. The
// words of when end the reason, as in "want none before the user answers".
// A dead handset is silent too, so go on to expect something.
func ExpectNone[P nwk.PDU](t *T, limit time.Duration, when string) {
	t.tester.expectNone(layer3PDU[P](), limit, when)
}

// Equal checks a value of the PDU last expected.
func Equal[V comparable](t *T, what string, got, want V) { equal(t.tester, what, got, want) }

// SuiteOf is Suite with a lab's purposes in place of the standard's.
func SuiteOf(c Config, own ...Purpose) (tp.Suite, error) {
	suite, err := Suite(c)
	if err != nil {
		return tp.Suite{}, err
	}
	suite.Cases = nil
	for _, p := range own {
		next, err := p.joining(suite, c)
		if err != nil {
			return tp.Suite{}, fmt.Errorf("purpose %q: %w", p.ID, err)
		}
		suite.Cases = append(suite.Cases, next)
	}
	return suite, nil
}

// joining checks the purpose against the suite so far, and makes a case of it.
func (p Purpose) joining(suite tp.Suite, c Config) (tp.Case, error) {
	switch {
	case !labID.MatchString(p.ID):
		return tp.Case{}, errors.New("want an ID of up to 100 letters, digits, / and -, such as LAB/SDS-01")
	case slices.ContainsFunc(suite.Cases, func(other tp.Case) bool { return strings.EqualFold(other.ID, p.ID) }):
		return tp.Case{}, errors.New("another has the same ID")
	case p.Body == nil:
		return tp.Case{}, errors.New("it has no Body")
	case preambles[p.Initial] == nil:
		return tp.Case{}, fmt.Errorf("unknown initial state %d", p.Initial)
	}
	needed, unknownOption := named("PICS option", p.Select, suite.Options, (*tp.Option).String)
	_, unknownFault := named("fault", p.Faults, suite.Faults, func(f tp.Fault) string { return f.Name })
	if err := cmp.Or(unknownOption, unknownFault); err != nil {
		return tp.Case{}, err
	}
	var conditions []tp.Condition
	for _, o := range needed {
		conditions = append(conditions, o)
	}
	made := purpose{
		ID: p.ID, Title: p.Title, Select: tp.All(conditions...), Initial: preambles[p.Initial],
		Body: func(t *tester) { p.Body(&T{PIXIT: t.pixit, ISSI: t.issi, GSSI: t.gssi, tester: t}) },
	}.on(c)
	if made.Ref, made.Faults = p.Ref, p.Faults; len(conditions) == 0 {
		made.Select = nil
	}
	return made, nil
}

// labID keeps the file names that are made of two IDs apart.
var labID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9/-]{0,99}$`)

// named finds the known things that have these names.
func named[K any](kind string, wanted []string, known []K, nameOf func(K) string) (found []K, err error) {
	var names []string
	for _, k := range known {
		names = append(names, nameOf(k))
	}
	for _, name := range wanted {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("unknown %s %q%s", kind, name, suggest.Hint(name, names))
		}
		found = append(found, known[i])
	}
	return found, nil
}
