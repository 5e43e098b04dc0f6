package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Options describes a run.
type Options struct {
	report.Settings
	Out    string // the folder; empty for a fresh one under runs/
	Resume bool   // keep the results that Out holds, and run the rest
	Jobs   int    // how many purposes run at a time
	// Links has the suites that meet a real handset, by name.
	Links map[string]Link
	// Watch, if not nil, gives the watcher of the purpose with an identifier.
	Watch func(id string) tp.Watcher
}

// run is a run in progress.
type run struct {
	Options
	cases   []Case
	results map[string]report.Result
	folder  *report.Folder
	emit    func(Event)
	unsaved []Finished // results that results.json lacks, and nobody has been told of
}

// results.json is written whole, so saving after each purpose costs the square of
// their number. A long simulated run saves a few times a second instead.
const (
	longRun      = 64 // purposes
	saveInterval = 250 * time.Millisecond
)

// Run runs the selected purposes, stores each result as it is made, and writes
// the reports. If ctx ends first, the summary lists the rest as pending. So it does
// if a rig fails, and then the error is an ErrRigLost.
func Run(ctx context.Context, suites []tp.Suite, o Options, emit func(Event)) (report.Summary, error) {
	cases, err := o.plan(suites)
	if err != nil {
		return report.Summary{}, err
	}
	if o.Real = o.real(cases); len(o.Real) > 0 {
		o.Jobs = 1
	}
	folder, err := report.Create(o.Out)
	if err != nil {
		return report.Summary{}, err
	}
	defer folder.Close()
	r := run{Options: o, cases: cases, results: map[string]report.Result{}, folder: folder, emit: emit}
	if o.Resume {
		err = r.resume()
	} else {
		err = folder.CheckVacant()
	}
	if err == nil {
		err = r.execute(ctx)
	}
	if err != nil && !errors.Is(err, ErrRigLost) {
		return report.Summary{}, r.advise(err)
	}
	summary, unpublished := folder.Publish()
	return summary, cmp.Or(r.advise(unpublished), err)
}

// advise says how to go on after a full disk.
func (r *run) advise(err error) error {
	if _, unwritten := errors.AsType[*report.WriteError](err); !unwritten {
		return err
	}
	return fmt.Errorf("%w; the results shown so far are kept: make room, and repeat the command with --resume --out %s", err, r.folder.Path)
}

// plan checks the options before anything is written, and returns the cases.
func (o Options) plan(suites []tp.Suite) ([]Case, error) {
	if o.Resume && o.Out == "" {
		return nil, errors.New("--resume needs --out, the folder of the run to go on with")
	}
	if err := checkJobs(o.Jobs); err != nil {
		return nil, err
	}
	cases, err := Select(suites, o.Suite, o.Patterns)
	if err != nil {
		return nil, err
	}
	if err := CheckFault(cases, o.Fault); err != nil {
		return nil, err
	}
	return shard(cases, o.Shard)
}

// resume takes over the stored results. The selection may grow but not shrink,
// which would drop results.
func (r *run) resume() error {
	stored, err := r.folder.Load()
	if errors.Is(err, report.ErrNoRun) {
		// A retried CI job may have been killed before it stored anything.
		if err = r.folder.CheckVacant(); err == nil {
			r.emit(Warning{r.Out + " holds no run to resume: starting one"})
		}
		return err
	} else if err != nil {
		return err
	}
	if differences := stored.Differences(r.Settings); len(differences) > 0 {
		return fmt.Errorf("cannot resume %s with other settings: %s", r.Out, strings.Join(differences, "; "))
	}
	planned := stored.Pending
	for _, result := range stored.Results {
		r.results[result.ID] = result
		planned = append(planned, result.Purpose)
	}
	for _, p := range planned {
		if !slices.ContainsFunc(r.cases, func(c Case) bool { return c.ID == p.ID }) {
			return fmt.Errorf("cannot resume %s with this selection: it leaves out %s", r.Out, p.ID)
		}
	}
	if len(r.cases) > len(planned) {
		r.emit(Warning{fmt.Sprintf("the selection grows from %d to %d purposes", len(planned), len(r.cases))})
	}
	return nil
}

func (r *run) execute(ctx context.Context) error {
	if err := r.save(); err != nil {
		return err
	}
	if err := r.folder.StartTrace(r.state()); err != nil {
		return err
	}
	if len(r.cases) == 0 {
		r.emit(Warning{"shard " + r.Shard + " is empty: there are more shards than purposes"})
	}
	remaining := slices.DeleteFunc(slices.Clone(r.cases), func(c Case) bool {
		_, done := r.results[c.ID]
		return done
	})
	for _, suite := range r.Real {
		if suite.Caveat != "" {
			r.emit(Warning{"suite " + suite.Suite + ": " + suite.Caveat})
		}
	}
	r.emit(Planned{Tasks: len(remaining), Kept: len(r.results), Real: len(r.Real) > 0})
	ticker := time.NewTicker(saveInterval)
	defer ticker.Stop()
	err := pool[attempt]{
		started:  func(task int) { r.emit(Started{task, remaining[task].ID}) },
		work:     func(ctx context.Context, task int) attempt { return r.try(ctx, remaining[task]) },
		finished: func(task int, a attempt) error { return r.store(task, remaining[task], a) },
		ticks:    ticker.C,
		ticked:   r.flush,
	}.run(ctx, len(remaining), r.Jobs)
	return cmp.Or(r.flush(), err)
}

func (r *run) try(ctx context.Context, c Case) attempt {
	env := tp.Env{Seed: r.Seed, PICS: r.PICS[c.Suite.Name], Fault: r.Fault}
	link, linked := r.Links[c.Suite.Name]
	samples := recording{folder: r.folder, id: c.ID, through: cmp.Or(link.Through, "the virtual air")}
	if r.Record {
		env.Record = samples.open
	}
	if r.Watch != nil {
		env.Watcher = r.Watch(c.ID)
	}
	var a attempt
	if linked {
		a = link.try(ctx, c, env)
	} else {
		a = repeat(ctx, env, func(env tp.Env) attempt { return c.try(ctx, env) })
	}
	if err := samples.err(); err != nil {
		a = attempt{lost: err} // with no verdict, so that --resume records it whole
	}
	if ctx.Err() != nil || a.void() {
		samples.discard()
	}
	return a
}

func (r *run) store(task int, c Case, a attempt) error {
	if a.void() {
		return a.lost // the purpose stays pending, for --resume
	}
	if err := r.folder.SaveLog(c.ID, report.Log{PICS: a.pics, Entries: a.Log, Packets: a.Trace}); err != nil {
		return err
	}
	r.results[c.ID] = report.Result{
		Purpose: c.purpose(), Verdict: a.Verdict, Reason: a.Reason, Phase: a.Phase,
		Basis: a.Basis, Notes: a.Notes, AirSeconds: a.AirTime.Seconds(), Steps: a.Steps,
	}
	r.unsaved = append(r.unsaved, Finished{task, r.results[c.ID]})
	if err := r.folder.ExtendTrace(c.ID, a.Trace); err != nil {
		return err
	}
	if len(r.cases) > longRun && len(r.Real) == 0 {
		return a.lost
	}
	return cmp.Or(r.flush(), a.lost)
}

// flush saves the new results, and only then tells of them.
func (r *run) flush() error {
	if len(r.unsaved) == 0 {
		return nil
	}
	if err := r.save(); err != nil {
		return err
	}
	for _, finished := range r.unsaved {
		r.emit(finished)
	}
	r.unsaved = nil
	return nil
}

func (r *run) save() error { return r.folder.Save(r.state()) }

// state is the results so far in the order of the list.
func (r *run) state() report.Run {
	state := report.Run{Settings: r.Settings}
	for _, c := range r.cases {
		if result, done := r.results[c.ID]; done {
			state.Results = append(state.Results, result)
		} else {
			state.Pending = append(state.Pending, c.purpose())
		}
	}
	return state
}
