package signal

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// moment is the slot of a burst. Unless it is known, only its steps are right.
type moment struct {
	time  tdma.Time
	known bool
}

// block is what was found in a block.
type block struct {
	monitor.Reading
	text string // its fields for people, once a printer has made them
}

// follower turns bursts into blocks. On a downlink it takes the scrambling and
// the time from SYNC, and holds bursts back until one has come.
type follower struct {
	monitor monitor.Monitor
	emit    func(*burst.Received, moment, *block)

	cell    *ident.Cell
	mux     *mac.Mux // for any cell while cell is nil
	next    moment
	held    []burst.Received
	skipped int // bursts that could not be descrambled
	// broadcasts is the last few, by their bits. They are most of a downlink, and repeat.
	broadcasts map[string]*block
}

// mostHeld covers the wait for a SYNC on a carrier that is full of traffic.
const mostHeld = 4 * int(tdma.Multiframe)

func newFollower(d monitor.Direction, cell *ident.Cell, emit func(*burst.Received, moment, *block)) *follower {
	f := &follower{monitor: monitor.Monitor{Direction: d}, emit: emit, mux: mac.NewMux(ident.Cell{}), broadcasts: map[string]*block{}}
	if cell != nil {
		f.setCell(*cell)
	}
	return f
}

func (f *follower) setCell(id ident.Cell) {
	if f.cell == nil || *f.cell != id {
		f.cell, f.mux = &id, mac.NewMux(id)
		f.mux.Guess = true
	}
}

func (f *follower) take(r *burst.Received) {
	if f.monitor.Direction == monitor.Uplink {
		f.readUplink(r)
		return
	}
	if r.Resync {
		f.finish()
		f.next.known = false
		f.monitor = monitor.Monitor{}
	}
	if r.Kind == burst.Sync {
		if f.next.known && f.readExpectedSync(r) {
			return
		}
		if id, at, ok := mac.Identify(f.mux.ReadBSCH(r)); ok {
			f.setCell(id)
			f.setTime(at.Add(-tdma.Span(len(f.held))))
		}
	}
	f.held = append(f.held, *r)
	if f.next.known {
		f.finish()
	} else if len(f.held) > mostHeld {
		f.readDownlink(&f.held[0])
		f.held = slices.Delete(f.held, 0, 1)
	}
}

// readExpectedSync reads a synchronisation burst if it names the cell and the time
// that are due. That spares most of them a second decoding.
func (f *follower) readExpectedSync(r *burst.Received) bool {
	now := f.next
	slot := f.mux.ReadDownlink(r, now.time)
	bsch := f.read(now.time.TN(), slot.Blocks[0])
	if len(bsch.Messages) == 0 {
		return false
	}
	sync, _ := bsch.Messages[0].MAC.Header.(mac.Sync)
	network, _ := bsch.Messages[0].L3.(mle.Sync)
	if t := now.time; *f.cell != (ident.Cell{MNI: network.MNI, Colour: sync.Colour}) ||
		int(sync.Multiframe) != t.MN() || int(sync.Frame) != t.FN() || sync.Timeslot != t.TN() {
		return false
	}
	f.next.time++
	f.emit(r, now, bsch)
	f.emit(r, now, f.read(now.time.TN(), slot.AACH))
	f.emit(r, now, f.read(now.time.TN(), slot.Blocks[1]))
	return true
}

// setTime leaves alone a count that agrees, so that it runs on across hyperframes.
func (f *follower) setTime(t tdma.Time) {
	if !f.next.known || f.next.time.Sub(t)%tdma.Hyperframe != 0 {
		f.next = moment{t.Add(tdma.Hyperframe), true}
	}
}

// finish reads the bursts that are held.
func (f *follower) finish() {
	for i := range f.held {
		f.readDownlink(&f.held[i])
	}
	f.held = f.held[:0]
}

func (f *follower) readDownlink(r *burst.Received) {
	now := f.next
	f.next.time++
	switch {
	case r.Kind == burst.None:
		f.monitor.Missed(now.time.TN())
		return
	case f.cell == nil:
		f.skipped++
		return
	}
	slot := f.mux.ReadDownlink(r, now.time)
	// The BSCH of a synchronisation burst is wholly before the AACH.
	first := 0
	if r.Kind == burst.Sync {
		first = 1
	}
	for _, b := range slices.Insert(append(make([]mac.Block, 0, 3), slot.Blocks...), first, slot.AACH) {
		f.emit(r, now, f.read(now.time.TN(), b))
	}
}

func (f *follower) read(tn tdma.Timeslot, b mac.Block) *block {
	if b.Bad || b.Channel != lmac.AACH && b.Channel != lmac.BNCH {
		return &block{Reading: f.monitor.Read(tn, b)}
	}
	known := f.broadcasts[string([]byte(b.Bits))]
	if known == nil || known.Block.Half != b.Half {
		if len(f.broadcasts) >= 256 {
			clear(f.broadcasts)
		}
		known = &block{Reading: f.monitor.Read(tn, b)}
		f.broadcasts[string([]byte(b.Bits))] = known
	}
	return known
}

// readUplink has no slot numbers to go by. It takes the carrier for one channel,
// which joins fragments rightly unless two timeslots send them at once.
func (f *follower) readUplink(r *burst.Received) {
	for _, b := range f.mux.ReadUplink(r, mac.First, false) {
		f.emit(r, moment{}, f.read(mac.MCCH, b))
	}
}
