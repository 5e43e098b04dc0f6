package radio

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"
)

// receiveDepth is how many received slots wait for the upper layers before
// further ones are dropped.
const receiveDepth = 64

// Modem turns a slot's content into samples and back. The scheduler calls it
// once for every slot, in order, from the goroutine that steps. It should
// neither lock nor allocate, and must not keep its arguments.
type Modem[TX, RX any] interface {
	// Idle makes a valid idle slot in tx, which is zeroed, when the upper
	// layers are late.
	Idle(n Slot, tx *TX)
	// Modulate fills all of out, which is as long as slot n.
	Modulate(n Slot, tx *TX, out []complex64)
	// Demodulate fills rx, which is zeroed. The window is Timing.Margin
	// samples, the slot, and Timing.Margin samples. It must be left unchanged.
	Demodulate(n Slot, window []complex64, rx *RX)
}

// Stats counts slots.
type Stats struct {
	Slots   uint64 // steps completed
	Late    uint64 // sent idle because the upper layers had not filled them
	Stale   uint64 // submitted after their time, and thrown away
	Dropped uint64 // received while the receive ring was full
	Damaged uint64 // received with lost samples in their window
}

// Counters is where a scheduler counts.
type Counters struct{ slots, late, stale, dropped, damaged atomic.Uint64 }

// Stats may be called from any goroutine.
func (c *Counters) Stats() Stats {
	return Stats{Slots: c.slots.Load(), Late: c.late.Load(), Stale: c.stale.Load(), Dropped: c.dropped.Load(), Damaged: c.damaged.Load()}
}

type outgoing[TX any] struct {
	n  Slot
	tx TX
}

type incoming[RX any] struct {
	n       Slot
	damaged bool
	rx      RX
}

// Scheduler runs a modem on a device, slot by slot, without locks or allocation.
//
// It has two sides, which may be two goroutines or one. The radio's side calls
// Step or Run. The upper layers call Due, Submit, Received, Damaged and Release.
// Stats, Start and ReadTo are for anyone.
type Scheduler[TX, RX any] struct {
	device Device
	modem  Modem[TX, RX]
	timing Timing

	realTime bool
	patience time.Duration // with upper layers that are late

	// The radio's side.
	in      stream
	slot    Slot        // the next to receive
	window  []complex64 // as much of that slot's window as is in
	tainted int         // the window's lost samples end here
	out     []complex64
	idle    outgoing[TX]
	dropped incoming[RX]

	// The upper layers' side.
	fill Slot // the first slot not yet submitted
	pace pace

	// Both sides.
	toSend    *Ring[outgoing[TX]]
	received  *Ring[incoming[RX]]
	origin    atomic.Int64 // the Index of slot 0
	sendNext  atomic.Int64 // the Slot that the next step sends
	submitted atomic.Int64 // the Slot after the last one submitted
	count     *Counters
}

// NewScheduler prepares a scheduler. It fails if the timing's lead is too short
// for the device. On a real-time device, lead and slack follow the device instead.
func NewScheduler[TX, RX any](device Device, modem Modem[TX, RX], timing Timing) (*Scheduler[TX, RX], error) {
	info := device.Info()
	timing = timing.On(info)
	if err := timing.check(info); err != nil {
		return nil, err
	}
	longest := timing.length(0) + 1
	window := longest + 2*timing.Margin
	s := &Scheduler[TX, RX]{
		device: device,
		modem:  modem,
		timing: timing,
		in:     stream{device: device, buf: make([]complex64, window)},
		window: make([]complex64, timing.Margin, window), // silence before slot 0
		out:    make([]complex64, longest),
		// Beside the slots due there may be a stale one, and one being modulated.
		toSend:   NewRing[outgoing[TX]](int(timing.Slack) + 3),
		received: NewRing[incoming[RX]](receiveDepth),
		count:    cmp.Or(info.Counters, new(Counters)),
	}
	s.pace.stats = s.Stats()
	if s.realTime = info.RealTime; s.realTime {
		s.patience = info.Rate.Duration(longest / 2)
	}
	s.sendNext.Store(int64(1 + timing.Lead))
	return s, nil
}

// Run steps until the context ends or the device fails, and returns the reason.
// The device's reads set the pace.
func (s *Scheduler[TX, RX]) Run(ctx context.Context) error {
	done := ctx.Done() // polling an open channel takes no lock
	for {
		select {
		case <-done:
			return ctx.Err()
		default:
		}
		if err := s.Step(); err != nil {
			return err
		}
	}
}

// Step receives the next slot, n, and then transmits slot n+1+Lead. Slot 0
// starts at the first sample read, and slots 0 to Lead are silent. A recording
// ends with io.EOF.
func (s *Scheduler[TX, RX]) Step() error {
	n := s.slot
	if err := s.read(n); err != nil {
		return err
	}
	s.demodulate(n)
	s.slot++
	if err := s.transmit(n + 1 + s.timing.Lead); err != nil {
		return err
	}
	s.count.slots.Add(1)
	return nil
}

// read completes the window of slot n.
func (s *Scheduler[TX, RX]) read(n Slot) error {
	size := int(s.timing.length(n) + 2*s.timing.Margin)
	if !s.in.started {
		if err := s.in.fetch(size - len(s.window)); err != nil {
			return err
		}
		s.origin.Store(int64(s.in.next))
	}
	for len(s.window) < size {
		got, lost, err := s.in.take(s.window[len(s.window):size])
		if err != nil {
			return err
		}
		s.window = s.window[:len(s.window)+got]
		if lost {
			s.tainted = len(s.window)
		}
	}
	return nil
}

// demodulate passes slot n up, and keeps the part of its window that the next shares.
func (s *Scheduler[TX, RX]) demodulate(n Slot) {
	item, room := s.received.Reserve()
	if !room {
		item = &s.dropped // the modem's tracking still needs every slot
		s.count.dropped.Add(1)
	}
	*item = incoming[RX]{n: n, damaged: s.tainted > 0}
	if item.damaged {
		s.count.damaged.Add(1)
	}
	s.modem.Demodulate(n, s.window, &item.rx)
	if room {
		s.received.Commit()
	}
	length := int(s.timing.length(n))
	s.window = s.window[:copy(s.window, s.window[length:])]
	s.tainted = max(s.tainted-length, 0)
}

// transmit sends slot n: what was submitted for it, or else an idle slot.
func (s *Scheduler[TX, RX]) transmit(n Slot) error {
	if s.realTime {
		s.await(n)
	}
	item, ok := s.toSend.Peek()
	for ok && item.n < n {
		s.count.stale.Add(1)
		s.toSend.Release()
		item, ok = s.toSend.Peek()
	}
	// Only now may Due move on, so a slot in the ring is never beyond a missed one.
	s.sendNext.Store(int64(n + 1))
	out := s.out[:s.timing.length(n)]
	if ok {
		s.modem.Modulate(n, &item.tx, out)
		s.toSend.Release()
	} else {
		s.count.late.Add(1)
		s.idle = outgoing[TX]{}
		s.modem.Idle(n, &s.idle.tx)
		s.modem.Modulate(n, &s.idle.tx, out)
	}
	return s.device.Write(out, s.Start(n)-s.timing.TxAdvance)
}

// Due gives the next slot that should be filled now, if there is one: up to
// the one that the next Step sends, and Slack more. Slots already missed are
// skipped. Fill tx, which is zeroed, and call Submit.
func (s *Scheduler[TX, RX]) Due() (n Slot, tx *TX, ok bool) {
	next := Slot(s.sendNext.Load())
	s.fill = max(s.fill, next)
	item, room := s.toSend.Reserve()
	if !room || s.fill > next+s.timing.Slack {
		return 0, nil, false
	}
	*item = outgoing[TX]{n: s.fill}
	return item.n, &item.tx, true
}

// Submit queues the slot that Due gave.
func (s *Scheduler[TX, RX]) Submit() {
	s.fill++
	s.toSend.Commit()
	s.submitted.Store(int64(s.fill))
}

// Received gives the oldest received slot, if there is one. It stays valid
// until Release.
func (s *Scheduler[TX, RX]) Received() (n Slot, rx *RX, ok bool) {
	item, ok := s.received.Peek()
	if !ok {
		return 0, nil, false
	}
	return item.n, &item.rx, true
}

// Damaged reports whether the slot that Received gave had lost samples in its window.
func (s *Scheduler[TX, RX]) Damaged() bool {
	item, ok := s.received.Peek()
	return ok && item.damaged
}

// Release frees the slot that Received gave.
func (s *Scheduler[TX, RX]) Release() { s.received.Release() }

// Timing is the timing in force.
func (s *Scheduler[TX, RX]) Timing() Timing { return s.timing }

// Stats reads the counters.
func (s *Scheduler[TX, RX]) Stats() Stats { return s.count.Stats() }

// Start is the first sample of slot n. Until the first Step has read, it counts
// from index 0.
func (s *Scheduler[TX, RX]) Start(n Slot) Index {
	return Index(s.origin.Load()) + s.timing.offset(n)
}

// ReadTo is the end of what has been read from the device.
func (s *Scheduler[TX, RX]) ReadTo() Index { return Index(s.in.readTo.Load()) }
