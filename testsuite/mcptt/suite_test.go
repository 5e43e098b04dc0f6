package mcptt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func mustParse(t *testing.T, c Config) *setup {
	t.Helper()
	s, err := c.parse()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// prepare returns a tester whose bench a test may change before it walks.
func prepare(t *testing.T, c Config, env tp.Env) *tester {
	t.Helper()
	tester, err := mustParse(t, c).newTester(t.Context(), env, false)
	if err != nil {
		t.Fatal(err)
	}
	return tester
}

func (t *tester) walkAll() *record { return t.walk(registered, planOf(wholeTable, true)) }

const allPass = "pppppppppp"

// verdicts has the first letter of each purpose's.
func (r *record) verdicts() (letters string) {
	for _, p := range purposes {
		o, _ := r.verdict(p)
		letters += string(o.Verdict[:1])
	}
	return letters
}

func (r *record) step(number string) tp.Step {
	return r.Steps[slices.IndexFunc(r.Steps, func(s tp.Step) bool { return s.Number == number })]
}

func runCase(t *testing.T, c Config, id string, env tp.Env) tp.Outcome {
	t.Helper()
	suite, err := Suite(c)
	if err != nil {
		t.Fatal(err)
	}
	return suite.Cases[slices.IndexFunc(suite.Cases, func(c tp.Case) bool { return strings.HasSuffix(c.ID, id) })].Run(t.Context(), env)
}

func wantOutcome(t *testing.T, o tp.Outcome, verdict tp.Verdict, reason string) {
	t.Helper()
	if o.Verdict != verdict || !strings.Contains(o.Reason, reason) {
		t.Errorf("got %s: %s; want %s: %s", o.Verdict, o.Reason, verdict, reason)
	}
}

func TestEveryFaultFailsItsPurposeForTheSameReasonHoweverItIsRun(t *testing.T) {
	suite, _ := Suite(DefaultConfig())
	unused := slices.Clone(suite.Faults)
	for _, c := range suite.Cases {
		for _, f := range c.Faults {
			unused = slices.DeleteFunc(unused, func(u tp.Fault) bool { return u.Name == f })
			whole, alone := c.Run(t.Context(), tp.Env{Fault: f}), c.Run(t.Context(), tp.Env{Fault: f, Named: true, Seed: 2})
			if whole.Verdict != tp.Fail || alone.Verdict != tp.Fail || whole.Phase != tp.Body || whole.Reason != alone.Reason {
				t.Errorf("%s on %s: in the whole table %s: %s; alone %s: %s", c.ID, f, whole.Verdict, whole.Reason, alone.Verdict, alone.Reason)
			}
		}
	}
	if len(unused) > 0 {
		t.Errorf("no purpose names %v", unused)
	}
}

func TestTableHasSteps1To104InOrder(t *testing.T) {
	r := prepare(t, DefaultConfig(), tp.Env{}).walkAll()
	next := 1
	for _, s := range r.Steps {
		if !strings.HasSuffix(s.Number, "+") {
			if strings.TrimSuffix(s.Number, "a1") != strconv.Itoa(next) || s.Outcome == notRun {
				t.Fatalf("got %+v, want step %d, and run", s, next)
			}
			next++
		}
	}
	if next != 105 || r.verdicts() != allPass || r.Basis != tp.Adapted || len(r.Notes) != 1 {
		t.Errorf("%d steps, verdicts %s, basis %s, notes %q", next-1, r.verdicts(), r.Basis, r.Notes)
	}
	if got := r.step("44"); got.Outcome != "pass" || !strings.HasSuffix(got.Title, "[TP 3; printed as TP 10]") || r.step("45++").Outcome != notObserved {
		t.Errorf("got %+v and %+v", got, r.step("45++"))
	}
}

func TestNamedPurposeRunsOnlyItsSteps(t *testing.T) {
	for _, p := range purposes {
		o := runCase(t, DefaultConfig(), p.id(), tp.Env{Named: true})
		wantOutcome(t, o, tp.Pass, "")
		if r := (record{Outcome: o}); (r.step("11").Outcome == notRun) == (p.Number == 2) {
			t.Errorf("%s: step 11 is %+v", p.id(), r.step("11"))
		}
	}
}

func TestClientsMayDiffer(t *testing.T) {
	for name, change := range map[string]func(*Config){
		"TCP":               func(c *Config) { c.Reference.Transport = "tcp" },
		"REGISTER":          func(c *Config) { c.Reference.Authorisation, c.PIXIT.AccessToken = "register", "token" },
		"no Floor Ack":      func(c *Config) { c.Reference.ReleaseAck = false },
		"no indicators":     func(c *Config) { c.PIXIT.IndicatorIn = nil },
		"resynchronisation": func(c *Config) { c.Reference.SQN = 1 << 40 },
		"test USIM":         func(c *Config) { c.PIXIT.Algorithm, c.PIXIT.RESLength, c.Reference.SQN = "xor", 4, 999 },
	} {
		c := DefaultConfig()
		change(&c)
		if r := prepare(t, c, tp.Env{}).walkAll(); r.verdicts() != allPass {
			t.Errorf("%s: %s: %s", name, r.verdicts(), r.Reason)
		}
		o := runCase(t, c, "5.4.2", tp.Env{})
		if wantOutcome(t, o, tp.Pass, ""); strings.Contains(o.Steps[2].Detail, "resynchronisation") != (c.Reference.SQN > 0) {
			t.Errorf("%s: %+v", name, o.Steps[2])
		}
	}
	o := runCase(t, DefaultConfig(), "TP-02", tp.Env{PICS: tp.PICS{"queueing": false}, Fault: string(mcfault.StaysInQueue)})
	if wantOutcome(t, o, tp.Pass, ""); (&record{Outcome: o}).step("31").Outcome != "skipped" {
		t.Error("the queue's steps are not skipped for a client without queueing")
	}
}

func TestOneClientGoesThroughTheTableOnce(t *testing.T) {
	for _, c := range []struct {
		fault    fault.Fault
		verdicts string
		runs     int
	}{
		{"", allPass, 1},
		{mcfault.AckWrongSource, "pfppfppfpp", 1},
		{mcfault.IgnoresRevoke, "pfpppppppp", 6},
		{mcfault.FalseAsAbsent, "pppppfppfp", 3},
		{mcfault.IgnoresUpgrade, "pppffiffip", 1},
	} {
		shared, verdicts, traces := campaign{setup: mustParse(t, DefaultConfig())}, "", 0
		for _, p := range purposes {
			o := shared.judge(t.Context(), tp.Env{Fault: string(c.fault)}, p)
			verdicts += string(o.Verdict[:1])
			traces += min(len(o.Trace), 1)
		}
		if verdicts != c.verdicts || len(shared.runs) != c.runs || traces != c.runs {
			t.Errorf("%q: got %s from %d runs with %d traces, want %s from %d", c.fault, verdicts, len(shared.runs), traces, c.verdicts, c.runs)
		}
	}
}

func TestEqualSeedsGiveEqualRuns(t *testing.T) {
	story := func() (lines []string) {
		for _, e := range runCase(t, DefaultConfig(), "TP-02", tp.Env{Seed: 7}).Log {
			lines = append(lines, fmt.Sprint(e.At, e.Where, e.From, e.Name)) // the details hold the system's ports
		}
		return lines
	}
	if diff := cmp.Diff(story(), story()); diff != "" {
		t.Error(diff)
	}
}

func TestGenericProceduresPassNoLTEStep(t *testing.T) {
	for id, verdict := range map[string]tp.Verdict{"5.4.2": tp.Pass, "5.4.3": tp.Pass, "5.4.4": tp.Pass, "5.4.9": tp.Inconclusive} {
		o := runCase(t, DefaultConfig(), id, tp.Env{})
		wantOutcome(t, o, verdict, "")
		lte := slices.DeleteFunc(o.Steps, func(s tp.Step) bool { return !strings.HasPrefix(s.Number, "LTE") })
		if len(lte) == 0 || slices.ContainsFunc(lte, func(s tp.Step) bool { return s.Outcome != notObserved }) {
			t.Errorf("%s: %+v", id, lte)
		}
	}
}

func TestClientThatNeedsIPsecIsInconclusive(t *testing.T) {
	c := DefaultConfig()
	c.Reference.NeedsIPsec = true
	for _, id := range []string{"TP-01", "5.4.2"} {
		wantOutcome(t, runCase(t, c, id, tp.Env{}), tp.Inconclusive, "the client asks for IPsec")
	}
}

func TestBadConfigurationNamesItsKey(t *testing.T) {
	for key, change := range map[string]func(*Config){
		"mcptt.address":            func(c *Config) { c.Network.Address = "localhost" },
		"mcptt.client_address":     func(c *Config) { c.Network.ClientAddress = "0.0.0.0" },
		"mcptt.http_path":          func(c *Config) { c.Network.HTTPPath = "x" },
		"pixit.mcptt.impu":         func(c *Config) { c.PIXIT.IMPU = "sip:a@b\r\nVia: c" },
		"pixit.mcptt.domain":       func(c *Config) { c.PIXIT.Domain = `a"b` },
		"pixit.mcptt.vplmn":        func(c *Config) { c.PIXIT.VPLMN = "1/2" },
		"pixit.mcptt.indicator_in": func(c *Config) { c.PIXIT.IndicatorIn = []string{"grunted"} },
		"pixit.mcptt.k":            func(c *Config) { c.PIXIT.K = testK + "0" },
		"pixit.mcptt.op":           func(c *Config) { c.PIXIT.K = testK },
		"pixit.mcptt.opc":          func(c *Config) { c.PIXIT.K, c.PIXIT.OPc = testK, testK[1:] },
	} {
		c := DefaultConfig()
		change(&c)
		if _, err := Suite(c); err == nil || !strings.HasPrefix(err.Error(), key+": ") || strings.Contains(err.Error(), testK[4:12]) {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
