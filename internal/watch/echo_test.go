package watch

import (
	"testing"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

func TestDirectModeLeavesOutItsOwnBursts(t *testing.T) {
	air := virtual.New(virtual.Config{Rate: modem.Rate, Start: 12345})
	var stations [2]*dmstation.Station
	var watchers [2]*live.Subscription
	for i := range stations {
		hub := new(live.Hub)
		watchers[i] = hub.Subscribe(1000, live.Interest{Signal: true})
		device := Feed{Hub: hub}.Tap(air.Open(virtual.Port{Noise: -100}), string(rf.Direct))
		config := dmstation.Config{SSI: ident.SSI(1 + i), Lead: 2, Offset: 333, AnswerFrames: 2, RequestFrame: 2, Tap: func(dmstation.Message, bool) {}}
		var err error
		if stations[i], err = dmstation.New(config, device); err != nil {
			t.Fatal(err)
		}
	}
	air.Leak("", 10)
	for slot := range 120 {
		if slot == 4 {
			stations[0].Call(dmstation.Call{To: 2, PresenceCheck: true})
		}
		for _, s := range stations {
			if _, err := s.Step(); err != nil {
				t.Fatal(err)
			}
		}
	}
	// A station hears itself 10 dB more strongly than the other.
	for i := range stations {
		watchers[i].Close()
		bursts := 0
		for e := range watchers[i].Events {
			if bursts++; e.(live.Burst).Level > 5 {
				t.Errorf("station %d measured its own burst: %+v", i, e)
			}
		}
		if heard := stations[i].Quality; heard.Echoes == 0 || bursts == 0 || bursts < heard.Bursts-2 {
			t.Errorf("station %d measured %d bursts, and heard %+v", i, bursts, heard)
		}
	}
}
