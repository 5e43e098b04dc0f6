package hardware

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/watch"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

// Feed feeds a hub, which may be nil, with this bench's measurements.
func (b Bench) Feed(hub *live.Hub) watch.Feed {
	return watch.Feed{
		Hub: hub, Limits: b.Config.Limits, Calibration: b.Config.Calibration,
		RoundTrip: 2 * b.Config.TETRA.Radio.Delay, UplinkOffset: b.Config.UplinkOffset(),
	}
}

// Watch shows a run to a hub, and changes nothing if that is nil. Give the run emit in
// place of next, and call stop when it has ended.
func (b Bench) Watch(hub *live.Hub, c *Connection, o *runner.Options, next func(runner.Event)) (emit func(runner.Event), stop func()) {
	if hub == nil {
		return next, func() {}
	}
	feed, unfollow := b.Feed(hub), func() {}
	if o.Watch = feed.Purpose; c.Rig != nil {
		margins := watch.Margins{Hub: hub, State: live.Rig{Name: c.info.Name, LoopTime: cell.LoopTime(c.info)}}
		unfollow = margins.Follow(c.Rig)
	}
	emit = func(e runner.Event) {
		feed.Progress(e)
		next(e)
	}
	return emit, func() {
		unfollow()
		hub.Publish(live.Ended{})
	}
}
