package watch

import (
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Purpose is the feed for the purpose with this identifier.
func (f Feed) Purpose(id string) tp.Watcher {
	f.ID = id
	return f
}

// Entry publishes a line of the protocol log.
func (f Feed) Entry(e tp.Entry) { f.Hub.Publish(live.Entry{ID: f.ID, Entry: e}) }

// Block publishes the outcome of a block's check.
func (f Feed) Block(channel string, bad bool) { f.Hub.Publish(live.Block{Channel: channel, Bad: bad}) }

// Progress publishes an event of a run.
func (f Feed) Progress(e runner.Event) {
	switch e := e.(type) {
	case runner.Planned:
		f.Hub.Publish(live.Planned(e))
	case runner.Started:
		f.Hub.Publish(live.Started(e))
	case runner.Finished:
		f.Hub.Publish(live.Finished{
			Task: e.Task, ID: e.ID, Suite: e.Suite, Title: e.Title,
			Verdict: e.Verdict, Reason: e.Reason, Basis: e.Basis, AirSeconds: e.AirSeconds,
		})
	}
}
