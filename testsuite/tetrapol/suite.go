// Package tetrapol holds the test purposes of PAS 0001-9-3, one file a test
// group, and the steps that they are written in.
package tetrapol

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// purpose is a test purpose as it is written down.
type purpose struct {
	ID    string // within its group
	Ref   string // clauses of PAS 0001-3-1
	Title string
	// Reading says how a damaged or unclear text was read.
	Reading string
	Lists   []string // the document's lists that it is on
	Select  tp.Condition
	Initial step // not reaching it is inconclusive, never a fail; nil is idle
	Body    step
	Faults  faults
}

type faults = []polfault.Bug

// The document's lists of basic interconnection and capability tests.
var (
	onBoth = []string{"BIT", "CA"}
	onBIT  = onBoth[:1]
	onCA   = onBoth[1:]
)

// as gives a row of a table what it does not share with its neighbours.
func (p purpose) as(id string, changes ...func(*purpose)) purpose {
	p.ID, p.Faults = id, slices.Clone(p.Faults)
	for _, change := range changes {
		change(&p)
	}
	return p
}

func listed(lists []string) func(*purpose) { return func(p *purpose) { p.Lists = lists } }
func readAs(reading string) func(*purpose) { return func(p *purpose) { p.Reading = reading } }
func ref(clauses string) func(*purpose)    { return func(p *purpose) { p.Ref = clauses } }
func onlyIf(c tp.Condition) func(*purpose) { return func(p *purpose) { p.Select = c } }
func also(bugs ...polfault.Bug) func(*purpose) {
	return func(p *purpose) { p.Faults = append(p.Faults, bugs...) }
}

// group completes the identifiers of a module's purposes, and puts them on its lists too.
func group(module string, tables ...[]purpose) []purpose {
	all := slices.Concat(tables...)
	for i := range all {
		p := &all[i]
		if p.ID = "/" + p.ID; !strings.HasPrefix(p.ID, "/TI-") {
			p.ID = "/BV" + p.ID
		}
		p.ID = "TP/APPLI/" + module + p.ID
		for _, list := range p.Lists {
			p.Lists = append(slices.Clip(p.Lists), "TP/APPLI/"+module+"/"+list)
		}
	}
	return all
}

// purposes is in the order of the document.
var purposes = slices.Concat(
	group("CC/NS/NVS/PC", outgoingCalls, incomingCalls, withdrawals, clearings, transfers, releases, intrusions, callTimers),
	group("CC/NS/NVS/GC", channelSetups, participations, transmissions, channelReleases, groupTimers),
	group("CC/NS/NVS/E", emergencySignals, emergencySetups, emergencyIndications, emergencyParticipations, emergencyTransmissions,
		emergencyReleases, emergencyTimers),
	group("D/PMDT", uplinkTransfers, downlinkTransfers, dataTimers),
	group("D/SDMT", datagrams),
	group("D/BMS", broadcasts),
	group("MM", registrations, minimumDialogues, resynchronisations, attachments, forwardings, pagings, deliveries, mobilityTimers),
)

const caveat = "TETRAPOL's uplink is pmrbench's own invention in this profile: a real terminal can read this cell, but is not " +
	`expected to register. Every verdict is provisional. "pmrbench profile" prints what a lab with the specifications can replace.`

// Suite returns the purposes, set up to run on the bench that c describes.
func Suite(c Config) (tp.Suite, error) {
	if _, err := c.check(); err != nil {
		return tp.Suite{}, err
	}
	if c.Profile == nil {
		c.Profile = polprofile.BuiltIn()
	}
	c.ReferenceProfile = cmp.Or(c.ReferenceProfile, c.Profile)
	suite := tp.Suite{Name: "tetrapol", Options: options}
	if len(c.Profile.InventedUplink()) > 0 {
		suite.Caveat = caveat
	}
	var catalogue fault.Catalogue
	for _, p := range purposes {
		suite.Cases = append(suite.Cases, p.on(c))
		catalogue = append(catalogue, p.Faults...)
	}
	slices.SortFunc(catalogue, func(a, b polfault.Bug) int { return cmp.Compare(a.Fault, b.Fault) })
	suite.Faults = site.Faults(slices.Compact(catalogue))
	return suite, nil
}

func (p purpose) on(c Config) tp.Case {
	var names []string
	for _, bug := range p.Faults {
		if !slices.Contains(names, string(bug.Fault)) {
			names = append(names, string(bug.Fault))
		}
	}
	return tp.Case{
		ID: p.ID, Ref: "PAS 0001-3-1, " + p.Ref, Title: p.Title, Description: p.Reading, Groups: p.Lists, Select: p.Select, Faults: names,
		Run: func(ctx context.Context, env tp.Env) tp.Outcome { return p.run(ctx, c, env) },
	}
}

func (p purpose) run(ctx context.Context, c Config, env tp.Env) tp.Outcome {
	t, err := newTester(ctx, c, env)
	if err != nil {
		return site.Unopened(env, err)
	}
	if p.Initial == nil {
		p.Initial = idle
	}
	outcome := t.Execute(ctx, c.PIXIT.GuardTime, tp.Script{
		Preamble: func() {
			t.restOn(c.Profile.InventedUplink())
			t.Postamble(t.releasePTT)
			p.Initial(t)
		},
		Body: func() { p.Body(t) },
	})
	return site.Closed(outcome, t.bench.close())
}
