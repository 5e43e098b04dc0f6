package dmmac

import (
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	// inStep is how many samples off our timing a burst may be and still be on it.
	inStep = 32
	// remembered is how many sent bursts and heard messages are kept: more than
	// the slots that any radio works ahead.
	remembered = 64
)

// Link is one station's layer 2. Direct mode has no clock but the master's, so a
// Link runs its own until it hears a master, and then takes that one's timing,
// numbers and frequency. Places on air are in samples at the modem's rate.
//
// Its owner gives every burst received to Hear, and calls Compose whenever Due
// says so. Times only rise, but jump when the Link takes a new timing.
type Link struct {
	Fault fault.Fault // of a reference handset

	origin    float64 // where slot 0 starts
	frequency float64
	next      tdma.Time // the first slot not composed
	horizon   float64   // no slot that starts before it can be sent any more

	plan     map[tdma.Time]*slot
	coder    lmac.Coder
	receiver Receiver
	sent     []float64 // where our last bursts start
	recent   []copyOf
}

// copyOf is what the copies of a repeated message have in common.
type copyOf struct {
	envelope Envelope
	part     Part
	end      tdma.Time
}

// NewLink returns a Link whose first slot is t, and starts at a sample.
func NewLink(t tdma.Time, start float64) *Link {
	return &Link{origin: start - float64(t)*modem.SlotSamples, next: t, horizon: start, plan: map[tdma.Time]*slot{}}
}

// Start is where a slot starts.
func (l *Link) Start(t tdma.Time) float64 { return l.origin + float64(t)*modem.SlotSamples }

// SlotAt is the slot that a sample lies in.
func (l *Link) SlotAt(sample float64) tdma.Time {
	return tdma.Time(math.Floor((sample - l.origin) / modem.SlotSamples))
}

// Next is the first slot in which something can still be sent.
func (l *Link) Next() tdma.Time { return l.next }

// Due reports whether slot Next must be composed for the transmitter to have all
// samples before an index.
func (l *Link) Due(before int64) bool {
	limit := float64(before - int64(modem.DirectSilence))
	if l.Start(l.next) < limit {
		return true
	}
	l.horizon = limit
	return false
}

// Delay moves the timing later by less than a multiframe of samples, and drops
// what was planned.
func (l *Link) Delay(samples float64) {
	// A multiframe earlier has the same numbers, and keeps Times rising.
	l.origin += samples - float64(tdma.Multiframe)*modem.SlotSamples
	l.next = l.SlotAt(l.horizon) + 2 // our last burst may reach a slot beyond
	l.Cancel()
}

// Heard is a block as a Link received it.
type Heard struct {
	Reading
	Time tdma.Time
	// End is the start of the frame after the last in which the message is repeated.
	End tdma.Time
	// Repeat marks a further copy of a message that was heard already.
	Repeat bool
	// Sync is the first block of the DSB, and nil in a DNB.
	Sync *Sync
}

// Hear reads a burst. It returns nothing for one that overlaps a burst of ours,
// which on a single frequency is our own.
func (l *Link) Hear(b *burst.Received) []Heard {
	start := b.SN1 - modem.DirectSN1
	if slices.ContainsFunc(l.sent, func(own float64) bool { return math.Abs(own-start) < modem.SlotSamples-2*inStep }) {
		return nil
	}
	readings := l.receiver.Receive(b)
	var sync *Sync
	if s, ok := readings[0].Header.(Sync); ok && readings[0].Err == nil {
		sync = &s
		if second := readings[1]; second.Part != NoMessage && !second.Message.Type.fromSlave() {
			l.follow(s.Time(), start, b.FrequencyError)
		}
	}
	t := l.SlotAt(start + modem.SlotSamples/2)
	heard := make([]Heard, len(readings))
	for i, r := range readings {
		h := Heard{Reading: r, Time: t, End: r.End(t), Sync: sync}
		if c := (copyOf{r.Message.Envelope, r.Part, h.End}); r.Part != NoMessage {
			if h.Repeat = slices.Contains(l.recent, c); !h.Repeat {
				l.recent = keepLast(l.recent, c)
			}
		}
		heard[i] = h
	}
	return heard
}

// follow takes the timing of a master's DSB, which has these numbers.
func (l *Link) follow(numbers tdma.Time, start, frequency float64) {
	ours := l.SlotAt(start + modem.SlotSamples/2)
	t := FirstFrom(ours, func(t tdma.Time) bool { return t.FN() == numbers.FN() && t.TN() == numbers.TN() })
	off := start - l.Start(t)
	l.origin, l.frequency = l.origin+off, frequency
	if math.Abs(off) > inStep {
		l.next = max(l.next, l.SlotAt(l.horizon)+1)
		l.Cancel()
	}
}

func keepLast[T any](list []T, v T) []T {
	if len(list) == remembered {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, v)
}
