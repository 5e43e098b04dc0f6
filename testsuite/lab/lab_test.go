package lab_test

import (
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/lab"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The tests of cmd/pmrbench build docs/example, and put it on a rig.

var purposes = []tetra.Purpose{
	{ID: "ON", Initial: tetra.PoweredOff, Faults: []string{"never-registers"}, Body: func(t *tetra.T) {
		t.Do(upper.PowerOn{})
		tetra.Expect[mm.ULocationUpdateDemand](t, t.PIXIT.StartupTime)
	}},
	{ID: "SHOWS", Select: []string{"receives_status"}, Faults: []string{"drops-status"}, Body: func(t *tetra.T) {
		t.Send(cmce.DStatus{Calling: cmce.From(t.PIXIT.PeerISSI), Status: cmce.Status(t.PIXIT.Status)})
		t.Wait(time.Second)
		if !t.Do(upper.ShowsStatus{From: t.PIXIT.PeerISSI, Status: t.PIXIT.Status}) {
			t.Failf("%d of group %d does not show %d", t.ISSI, t.GSSI, t.PIXIT.Status)
		}
	}},
	{ID: "ASSUMES", Body: func(t *tetra.T) {
		t.Assume("no call was made", func() { tetra.Expect[cmce.USetup](t, time.Second) })
	}},
	{ID: "EQUAL/RIGHT", Body: func(t *tetra.T) { tetra.Equal(t, "status", sent(t, 40001), 40001) }},
	{ID: "EQUAL/WRONG", Body: func(t *tetra.T) { tetra.Equal(t, "status", sent(t, 40001), 40002) }},
	{ID: "NONE/RIGHT", Body: func(t *tetra.T) { tetra.ExpectNone[cmce.UStatus](t, time.Second, "unasked") }},
	{ID: "NONE/WRONG", Body: func(t *tetra.T) {
		t.Do(upper.SendStatus{To: t.PIXIT.PeerISSI, Status: 40001})
		tetra.ExpectNone[cmce.UStatus](t, 5*time.Second, "after all")
	}},
	{ID: "TIDIES", Body: func(t *tetra.T) {
		t.Postamble(func() { sent(t, 40003) })
		t.Failf("on purpose")
	}},
	{ID: "DISABLES", Body: func(t *tetra.T) {
		t.Send(mm.DDisable{})
		t.Wait(time.Second)
	}},
	{ID: "DISABLES/RAW", Body: func(t *tetra.T) {
		sdu, _ := nwk.Encode(mm.DDisable{})
		t.Send(nwk.Raw{Protocol: nwk.MM, Bits: sdu[3:]})
		t.Wait(time.Second)
	}},
	{ID: "PANICS", Body: func(*tetra.T) { panic("oops") }},
}

// sent has the user send a status, and returns the one that came.
func sent(t *tetra.T, status uint16) cmce.Status {
	t.Do(upper.SendStatus{To: t.PIXIT.PeerISSI, Status: status})
	return tetra.Expect[cmce.UStatus](t, 5*time.Second).Status
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"mylab":    func() { lab.Main(purposes...) },
		"mistyped": func() { lab.Main(tetra.Purpose{ID: "A", Faults: []string{"drop-status"}, Body: func(*tetra.T) {}}) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true})
}
