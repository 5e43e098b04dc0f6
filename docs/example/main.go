// Command mylab runs two test purposes of a lab's own. See docs/writing-a-purpose.md.
package main

import (
	"time"

	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/lab"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func main() { lab.Main(waitsForItsUser, sendsOnScene) }

var waitsForItsUser = tetra.Purpose{
	ID:      "LAB/CALL-01",
	Ref:     "Fleet requirements, 3.1",
	Title:   "Does not take a call before its user answers",
	Select:  []string{"individual_call", "incoming_hook"},
	Faults:  []string{"connects-without-alert", "answer-alerts-again", "answers-with-dummy-id"},
	Initial: tetra.Registered,
	Body: func(t *tetra.T) {
		const call cmce.CallID = 7
		t.Postamble(func() { t.Send(cmce.DRelease{Call: call, Cause: cmce.SwMIRequested}) })
		t.Send(cmce.DSetup{Call: call, Hook: true, Grant: cmce.NotGranted, Calling: new(cmce.From(t.PIXIT.PeerISSI))})
		tetra.ExpectNone[cmce.UConnect](t, 5*time.Second, "before the user answers")

		t.Do(upper.Answer{})
		got := tetra.Expect[cmce.UConnect](t, t.PIXIT.ResponseTime)
		tetra.Equal(t, "call identifier", got.Call, call)
	},
}

var sendsOnScene = tetra.Purpose{
	ID:      "LAB/STATUS-01",
	Ref:     "Fleet requirements, 4.2",
	Title:   `Sends the status "on scene"`,
	Select:  []string{"sends_status"},
	Faults:  []string{"status-bytes-swapped", "status-sent-as-sds"},
	Initial: tetra.Registered,
	Body: func(t *tetra.T) {
		const onScene, received = 0x8004, 0xFE00
		t.Do(upper.SendStatus{To: t.PIXIT.PeerISSI, Status: onScene})
		got := tetra.Expect[cmce.UStatus](t, t.PIXIT.ResponseTime)
		t.Postamble(func() { t.Send(cmce.DStatus{Calling: cmce.From(t.PIXIT.PeerISSI), Status: received}) })
		tetra.Equal(t, "pre-coded status", got.Status, onScene)
	},
}
