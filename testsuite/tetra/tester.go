package tetra

import (
	"context"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// tester is what a purpose is written against. Unless a purpose says otherwise,
// the cell answers random access, grants what is asked for, and acknowledges.
type tester struct {
	*tp.T
	pixit PIXIT
	pics  tp.PICS
	issi  ident.SSI
	gssi  ident.SSI
	home  ident.MNI

	bench *bench
	cell  *cell.Cell // that serves the handset
	link  *cell.Link
	data  dataPeer

	around surroundings
	filler mle.DNwrkBroadcast // harmless, with the thresholds in force
	hazard *hazard

	heard   []cell.Uplink
	cursors [layer3 + 1]mark // by layer: what has been expected or forgotten
	last    cell.Uplink      // the message last expected

	calls   []*call
	call    *call       // that the steps are about
	ptt     bool        // the user holds it down
	traffic []tdma.Time // of the handset's traffic bursts

	demand        *mm.ULocationUpdateDemand // that waits for its accept
	allowsEconomy bool
	insisting     bool   // see insist
	everySlot     func() // if not nil
}

func newTester(ctx context.Context, c Config, env tp.Env, p purpose, h *hazard) (*tester, error) {
	b, err := newBench(ctx, c, env, p)
	if err != nil {
		return nil, err
	}
	t := &tester{
		T: tp.NewT(b, env), pixit: c.PIXIT, pics: env.PICS, issi: c.Handset.ISSI, gssi: c.Handset.GSSI,
		bench: b, cell: b.cell, link: b.cell.Link(c.Handset.ISSI), home: c.home(), filler: harmless, hazard: h,
	}
	b.onBlock, b.onSecondBlock, b.onSlot = newRecorder(t.T, b).add, newRecorder(t.T, b).add, t.takeSlot
	return t, nil
}

func (t *tester) takeSlot(uplink []cell.Uplink) {
	t.watchAir(uplink)
	for _, m := range uplink {
		// A PDU that nobody owns may be the handset's, in the wrong slot.
		if m.From == t.issi || m.From == 0 {
			t.heard = append(t.heard, m)
		}
		if m.Delivered {
			t.serveFrom(m.Cell)
			t.respond(m.L3)
		}
	}
	for _, burst := range t.cell.Traffic() {
		t.traffic = append(t.traffic, burst.Time)
	}
	for _, c := range t.calls {
		t.serveCall(c)
	}
	t.data.takeSlot(t, uplink)
	t.around.takeSlot(t)
	if t.everySlot != nil {
		t.everySlot()
	}
}

// policy is the cell's treatment of access, for a purpose to change. The
// postamble puts it back.
func (t *tester) policy() *mac.Policy { return &t.cell.MAC.Policy }

// wait lets air time pass.
func (t *tester) wait(s tdma.Span) {
	for end := t.cell.Heard().Add(s); t.cell.Heard() < end; {
		t.Tick()
	}
}

// do has the upper tester carry out a request, and returns its answer.
func (t *tester) do(r upper.Request) (yes bool) { return t.Ask(t.bench.user, t.pixit.UserTime, r) }

func (p PIXIT) t205() tdma.Span { return tdma.Span(p.T205) * tdma.Multiframe }

// frames is a number of frames as air time.
func frames(n int) tdma.Span { return tdma.Span(n) * tdma.Frame }

// rounded keeps a time limit readable in a verdict.
func rounded(d time.Duration) time.Duration { return d.Round(10 * time.Millisecond) }
