package rig

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// tone sends a steady carrier, and reports the power in the middle of a slot.
type tone struct{}

func (tone) Idle(radio.Slot, *float32) {}

func (tone) Modulate(_ radio.Slot, amplitude *float32, out []complex64) {
	for i := range out {
		out[i] = complex(*amplitude, 0)
	}
}

func (tone) Demodulate(_ radio.Slot, window []complex64, power *float32) {
	v := window[len(window)/2]
	*power = real(v)*real(v) + imag(v)*imag(v)
}

// The radio is paced by a bubble's clock, which stands while anything computes.
func TestTwoSchedulersShareARig(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, &fake{gain: 0.4, onRead: func(*fake) error { time.Sleep(1500 * time.Microsecond); return nil }}, allowed)
		r.grace = grace
		var cells []*radio.Scheduler[float32, float32]
		for _, d := range mustOpen(t, r, modemRate, direct, radio.Carrier{RX: direct.RX + 100_000, TX: direct.TX + 100_000}) {
			s, err := radio.NewScheduler(d, tone{}, radio.Timing{SlotNum: 1020, SlotDen: 1, Margin: 64})
			if err != nil {
				t.Fatal(err)
			}
			defer s.Stop()
			cells = append(cells, s)
		}
		for n := range 60 {
			if n == 40 { // the second stops without closing, and must not hold up the first
				cells[1].Stop()
				cells = cells[:1]
			}
			for i, s := range cells {
				// Each is on in every other slot, when the other is off.
				on := func(n radio.Slot) bool { return int(n)%2 == i }
				err := s.Exchange(func(n radio.Slot, tx *float32) {
					if on(n) {
						*tx = 1
					}
				}, func(n radio.Slot, power *float32) {
					if n > 10 && on(n) != (*power > 0.005) {
						t.Errorf("carrier %d has a power of %v in slot %d", i, *power, n)
					}
				})
				if err != nil || s.Start(0) != cells[0].Start(0) {
					t.Fatalf("carrier %d, slot %d: %v; it starts at %d, the first at %d", i, n, err, s.Start(0), cells[0].Start(0))
				}
			}
		}
	})
}
