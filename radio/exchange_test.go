package radio

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pacedDevice delivers a block of 25 samples every 25 ms. The tests run it in a
// bubble, where time passes only while every goroutine waits.
type pacedDevice struct{ *fakeDevice }

const pacedBlock = 25

func (pacedDevice) Info() Info {
	return Info{Name: "paced", Rate: 1000, Lead: 45, Block: pacedBlock, RealTime: true}
}

func (d pacedDevice) Read(buf []complex64) (Index, int, error) {
	into := int(d.next-d.first) % pacedBlock
	if into == 0 {
		time.Sleep(pacedBlock * time.Millisecond)
	}
	return d.fakeDevice.Read(buf[:min(len(buf), pacedBlock-into)])
}

func newPaced(t *testing.T, d *fakeDevice) *Scheduler[int, heard] {
	s, err := NewScheduler(pacedDevice{d}, &fakeModem{}, Timing{SlotNum: 20, SlotDen: 1, Margin: 2})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Stop)
	return s
}

func TestExchangeAnswersAsInLockstep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newFakeDevice(1<<32 - 300)
		s := newPaced(t, d)
		if got := s.Timing(); got.Lead != 3 || got.Slack != 1 || got.Loop() != 100 {
			t.Fatalf("got %+v, want a lead of 3 and a slack of 1", got)
		}
		var filled Slot
		for want := range Slot(50) {
			err := s.Exchange(func(n Slot, tx *int) { filled, *tx = n, 1 }, func(n Slot, _ *heard) {
				if n != want || filled != n+5 {
					t.Errorf("took slot %d with %d filled, want %d and %d", n, filled, want, want+5)
				}
			})
			if err != nil {
				t.Fatal(err)
			}
		}
		s.Stop()
		for i, w := range d.writes[:50] {
			if want := d.first + Index(20*(i+4)); w.at != want || w.samples[0] != complex(float32(i+4), 1) {
				t.Fatalf("write %d is %v at %d, want slot %d at %d", i, w.samples[0], w.at, i+4, want)
			}
		}
	})
}

func exchange(s *Scheduler[int, heard]) error {
	return s.Exchange(func(Slot, *int) {}, func(Slot, *heard) {})
}

func TestExchangeReportsAStall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newPaced(t, newFakeDevice(0))
		if err := exchange(s); err != nil {
			t.Fatal(err)
		}
		time.Sleep(200 * time.Millisecond)
		if err := exchange(s); !errors.Is(err, ErrDisturbed) || s.Stats().Late == 0 {
			t.Errorf("got %v with %+v, want late slots", err, s.Stats())
		}
		for range 20 { // to catch up
			_ = exchange(s)
		}
		if err := exchange(s); err != nil {
			t.Errorf("got %v after it has caught up", err)
		}
	})
}

func TestExchangePassesOnTheEndOfTheRadio(t *testing.T) {
	for want, fail := range map[string]func() error{
		"unplugged": func() error { return errors.New("unplugged") },
		"bug":       func() error { panic("bug") },
	} {
		synctest.Test(t, func(t *testing.T) {
			d := newFakeDevice(0)
			d.onRead = fail
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			panic(exchange(newPaced(t, d)))
		})
	}
}

type stuckSink struct {
	release chan struct{}
	samples []complex64
}

func (s *stuckSink) Write(samples []complex64) error {
	<-s.release
	s.samples = append(s.samples, samples...)
	return nil
}

func TestAStuckSinkDoesNotHoldUpARealTimeDevice(t *testing.T) {
	for _, reads := range []int{10, 2 * spoolSamples / chunkSamples} {
		synctest.Test(t, func(t *testing.T) {
			sink := &stuckSink{release: make(chan struct{})}
			d := Record(pacedDevice{newFakeDevice(7)}, sink, nil)
			for range reads {
				if _, _, err := d.Read(make([]complex64, pacedBlock)); err != nil {
					t.Fatal(err)
				}
			}
			close(sink.release)
			if err := d.Close(); (err != nil) != (reads > 10) || len(sink.samples) != reads*pacedBlock || sink.samples[99] != 100 {
				t.Errorf("%d reads: got %v and %d samples", reads, err, len(sink.samples))
			}
		})
	}
}

func TestQueueTakesByIndex(t *testing.T) {
	q := NewQueue(2 * chunkSamples)
	if lost := q.Put([]complex64{1, 2, 3}, 10) + q.Put([]complex64{4, 5}, 15) + q.Put([]complex64{6}, 20); lost != 1 {
		t.Errorf("lost %d, want 1", lost)
	}
	out := []complex64{9, 9, 9, 9, 9}
	if taken, late := q.Take(out, 11); taken != 3 || late != 1 || fmt.Sprint(out) != fmt.Sprint([]complex64{2, 3, 0, 0, 4}) {
		t.Errorf("got %v, %d taken and %d late", out, taken, late)
	}
	if samples, at := q.Peek(); len(samples) != 1 || at != 16 {
		t.Errorf("%v at %d is left, want the one at 16", samples, at)
	}
}
