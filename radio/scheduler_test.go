package radio

import (
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type scheduler = Scheduler[int, heard]

var tenSamples = Timing{SlotNum: 10, SlotDen: 1, Lead: 1, TxAdvance: 2, Margin: 3}

type fataler interface{ Fatal(...any) }

func newScheduler(t fataler, d Device, timing Timing) *scheduler {
	s, err := NewScheduler(d, new(fakeModem), timing)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func step(t fataler, s *scheduler) {
	if err := s.Step(); err != nil {
		t.Fatal(err)
	}
}

// fill gives every slot that is due the content 100 + its number.
func fill(s *scheduler) (last Slot) {
	for n, tx, ok := s.Due(); ok; n, tx, ok = s.Due() {
		*tx += 100 + int(n)
		s.Submit()
		last = n
	}
	return last
}

func contents(d *fakeDevice) (sent []int) {
	for _, w := range d.writes {
		sent = append(sent, int(imag(w.samples[0])))
	}
	return sent
}

// TestLockstep covers fractional slots, short reads, and lost samples anywhere.
func TestLockstep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, name) }
		den := draw("den", 1, 7)
		timing := Timing{
			SlotNum: draw("num", 8*den, 30*den), SlotDen: den,
			Lead: Slot(draw("lead", 2, 5)), Slack: Slot(draw("slack", 0, 5)),
			TxAdvance: Index(draw("advance", 0, 4)), Margin: Index(draw("margin", 0, 10)),
		}
		d := newFakeDevice(1<<32 - Index(draw("first", 0, 300)))
		d.lead, d.block, d.jumps = 2, int(draw("block", 0, 20)), map[Index]Index{}
		lost := map[Index]bool{}
		for at, gaps := Index(0), draw("gaps", 0, 3); gaps > 0; gaps-- {
			at += Index(draw("kept", 1, 100))
			d.jumps[at] = Index(draw("lost", 1, 100))
			for range d.jumps[at] {
				lost[at] = true
				at++
			}
		}
		start := func(n Slot) Index { return Index(int64(n) * timing.SlotNum / den) }

		s := newScheduler(t, d, timing)
		want := Stats{Slots: 80}
		for n := range Slot(want.Slots) {
			m := n + 1 + timing.Lead
			if last := fill(s); last != m+timing.Slack {
				t.Fatalf("before step %d, slots were due up to %d", n, last)
			}
			step(t, s)

			var window []complex64
			damaged := false
			for i := start(n) - timing.Margin; i < start(n+1)+timing.Margin; i++ {
				x := complex(float32(max(i+1, 0)), 0)
				if lost[i] {
					x, damaged = 0, true
				}
				window = append(window, x)
			}
			if damaged {
				want.Damaged++
			}
			got, rx, ok := s.Received()
			if !ok || got != n || !slices.Equal(rx.window[:rx.n], window) || s.Damaged() != damaged {
				t.Fatalf("slot %d: got slot %d, damaged %v, %v; want %v", n, got, s.Damaged(), rx, window)
			}
			s.Release()

			sent := slices.Repeat([]complex64{complex(float32(m), float32(100+m))}, int(start(m+1)-start(m)))
			if w := d.writes[n]; w.at != d.first+start(m)-timing.TxAdvance || !slices.Equal(w.samples, sent) {
				t.Fatalf("slot %d: wrote %v", m, w)
			}
			if s.Start(n) != d.first+start(n) || s.ReadTo() != d.next {
				t.Fatalf("slot %d: starts at %d, read to %d", n, s.Start(n), s.ReadTo())
			}
		}
		if s.Stats() != want || len(lost) == 0 && d.late > 0 {
			t.Fatalf("got %+v and %d late writes, want %+v", s.Stats(), d.late, want)
		}
	})
}

func TestStartDoesNotDrift(t *testing.T) {
	// Slots of 85/6 ms at 8 MS/s, for ten years in each direction.
	s := newScheduler(t, newFakeDevice(0), Timing{SlotNum: 8_000_000 * 85, SlotDen: 6000})
	const threes = 7_500_000_000
	for n, want := range map[Slot]Index{
		3 * threes: 340_000 * threes, 3*threes + 2: 340_000*threes + 226_666,
		-1: -113_334, -3 * threes: -340_000 * threes,
	} {
		if got := s.Start(n); got != want {
			t.Errorf("Start(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestLateUpperLayers(t *testing.T) {
	d := newFakeDevice(0)
	s := newScheduler(t, d, tenSamples)
	fill(s)
	step(t, s) // sends 2
	step(t, s) // 3 was not asked for
	_, tx, _ := s.Due()
	step(t, s) // 4 is still being filled
	step(t, s)
	*tx = 104
	s.Submit()
	fill(s)
	step(t, s)

	if got, want := contents(d), []int{102, idle, idle, idle, 106}; !slices.Equal(got, want) {
		t.Errorf("sent %v, want %v", got, want)
	}
	if got, want := s.Stats(), (Stats{Slots: 5, Late: 3, Stale: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSlackCoversStepsInARow(t *testing.T) {
	timing := tenSamples
	timing.Slack = 2
	d := newFakeDevice(0)
	s := newScheduler(t, d, timing)
	fill(s)
	for range 4 {
		step(t, s)
	}
	if got, want := contents(d), []int{102, 103, 104, idle}; !slices.Equal(got, want) {
		t.Errorf("sent %v, want %v", got, want)
	}
}

func TestFullReceiveRing(t *testing.T) {
	s := newScheduler(t, newFakeDevice(0), tenSamples)
	for range receiveDepth + 5 {
		step(t, s)
	}
	for want := range Slot(receiveDepth) {
		if n, _, ok := s.Received(); !ok || n != want {
			t.Fatalf("got slot %d, want %d", n, want)
		}
		s.Release()
	}
	step(t, s)
	n, _, _ := s.Received()
	if seen := s.modem.(*fakeModem).demodulated; n != receiveDepth+5 || s.Stats().Dropped != 5 || seen != receiveDepth+6 {
		t.Errorf("went on at slot %d, with %d demodulated and %+v", n, seen, s.Stats())
	}
}

func TestBadTiming(t *testing.T) {
	d := newFakeDevice(0)
	d.lead = 5
	newScheduler(t, d, tenSamples) // just enough
	d.lead = 6
	for want, timing := range map[string]Timing{
		`too short for radio "fake": it needs 2`: tenSamples,
		"it needs 3":                             {SlotNum: 29, SlotDen: 10, Lead: 2},
		"0/0 samples":                            {},
		"negative":                               {SlotNum: 10, SlotDen: 1, Lead: 1, Margin: -1},
	} {
		if _, err := NewScheduler(d, new(fakeModem), timing); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDeviceErrors(t *testing.T) {
	d := newFakeDevice(0)
	d.block = 4
	d.onRead = func() error {
		if d.next > 22 {
			return io.EOF
		}
		return nil
	}
	s := newScheduler(t, d, tenSamples)
	if err := s.Run(t.Context()); !errors.Is(err, io.EOF) || s.Stats().Slots != 2 {
		t.Errorf("got %v after %d slots, want EOF after 2", err, s.Stats().Slots)
	}
	d.onRead = nil
	d.next--
	if err := s.Step(); err == nil || !strings.Contains(err.Error(), "went back from 23 to 22") {
		t.Errorf("got %v for an index that runs backwards", err)
	}
}

// The device holds each read until the upper layers have had their turn, so the
// outcome is the same at any speed.
func TestRunWithPromptUpperLayers(t *testing.T) {
	const slots = 500
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	d := newFakeDevice(77)
	gate, result := make(chan struct{}), make(chan error, 1)
	d.onRead = func() error { <-gate; return nil }
	s := newScheduler(t, d, tenSamples)
	go func() { result <- s.Run(ctx) }()

	var want []int
	for n := range Slot(slots) {
		for fill(s) != n+2 {
			runtime.Gosched()
		}
		want = append(want, 102+int(n))
		gate <- struct{}{}
		got, rx, ok := s.Received()
		for ; !ok; got, rx, ok = s.Received() {
			runtime.Gosched()
		}
		if got != n || real(rx.window[3]) != float32(s.Start(n)-77+1) {
			t.Fatalf("slot %d: got slot %d, %v", n, got, rx)
		}
		s.Release()
	}
	cancel()
	close(gate)
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("Run ended with %v", err)
	}
	if got := contents(d)[:slots]; !slices.Equal(got, want) {
		t.Errorf("sent %v", got)
	}
}

// Both sides run free. Whoever wins each race, every slot goes out with its own
// content or idle, and the counters account for all of them.
func TestRunFree(t *testing.T) {
	const slots = 20_000
	d := newFakeDevice(0)
	d.onRead = func() error {
		if runtime.Gosched(); len(d.writes) == slots {
			return io.EOF
		}
		return nil
	}
	s := newScheduler(t, d, tenSamples)
	result := make(chan error, 1)
	go func() { result <- s.Run(t.Context()) }()

	var submitted, received, idles uint64
	for running := true; running; runtime.Gosched() {
		running = len(result) == 0
		if n, tx, ok := s.Due(); ok {
			*tx = 100 + int(n)
			s.Submit()
			submitted++
		}
		for n, rx, ok := s.Received(); ok; n, rx, ok = s.Received() {
			if real(rx.window[3]) != float32(10*n+1) {
				t.Fatalf("slot %d holds %v", n, rx)
			}
			s.Release()
			received++
		}
	}
	if err := <-result; !errors.Is(err, io.EOF) {
		t.Fatalf("Run ended with %v", err)
	}
	for i, content := range contents(d) {
		if content == idle {
			idles++
		} else if content != 102+i {
			t.Fatalf("slot %d went out with content %d", i+2, content)
		}
	}
	for _, ok := s.toSend.Peek(); ok; _, ok = s.toSend.Peek() {
		s.toSend.Release()
		submitted--
	}
	want := Stats{Slots: slots, Late: idles, Stale: submitted - (slots - idles), Dropped: slots - received}
	if s.Stats() != want {
		t.Errorf("got %+v, want %+v", s.Stats(), want)
	}
}

func turn(t fataler, s *scheduler) {
	fill(s)
	step(t, s)
	s.Received()
	s.Release()
}

func TestNoAllocation(t *testing.T) {
	d := newFakeDevice(0)
	d.discard, d.jumps = true, map[Index]Index{5500: 35}
	s := newScheduler(t, d, tenSamples)
	// One run, as an average would round rare allocations away.
	allocs := testing.AllocsPerRun(1, func() {
		for range 400 {
			turn(t, s)
		}
		s.Due()
		step(t, s)
		s.Submit()
		for range 99 {
			step(t, s)
		}
	})
	if st := s.Stats(); allocs != 0 || st.Late == 0 || st.Stale == 0 || st.Dropped == 0 || st.Damaged == 0 {
		t.Errorf("%v allocations, over %+v", allocs, st)
	}
}

// BenchmarkSlot is one slot of 1020 samples, with the fake device and modem.
func BenchmarkSlot(b *testing.B) {
	d := newFakeDevice(0)
	d.discard = true
	s := newScheduler(b, d, Timing{SlotNum: 1020, SlotDen: 1, Lead: 1, Margin: 64})
	b.ReportAllocs()
	for b.Loop() {
		turn(b, s)
	}
}
