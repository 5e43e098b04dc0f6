// Package rxtest measures a TETRA receiver: it counts the errors in what a handset
// loops back, judges them by EN 300 394-1, and searches for its sensitivity.
package rxtest

import (
	"math"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Tally counts errors frame by frame.
type Tally struct {
	Frames, Samples, Errors int
	squares                 float64 // of each frame's error rate
}

// Add counts one frame.
func (t *Tally) Add(errors, samples int) {
	rate := float64(errors) / float64(samples)
	t.Frames, t.Samples, t.Errors, t.squares = t.Frames+1, t.Samples+samples, t.Errors+errors, t.squares+rate*rate
}

// Percent is the error rate.
func (t Tally) Percent() float64 { return 100 * float64(t.Errors) / float64(max(t.Samples, 1)) }

// spread is the standard error of Percent. It is taken over frames, since a fade
// spoils many bits of one.
func (t Tally) spread() float64 {
	n, mean := float64(t.Frames), t.Percent()/100
	return 100 * math.Sqrt(max(t.squares/n-mean*mean, 0)/n)
}

// Count is the errors of one stretch of a loop-back, by logical channel.
type Count struct {
	Frames, Missing int // Missing were not returned at all
	bits, blocks    [lmac.TCH24 + 1]Tally
	// heard is the bits of the speech that came back. A handset in a call need not
	// transmit when it has missed an AACH, and that is no bit error.
	heard Tally
}

const (
	// MaxDelay is how many frames a handset may take to return a burst.
	MaxDelay = 36
	// lockFrames must come back nearly whole, after one delay.
	lockFrames = 8
)

// Loop compares what a handset returns with what was sent. Frames are numbered
// without frame 18. The zero value has not yet found the handset's delay.
type Loop struct {
	Count
	sent    [2 * MaxDelay]sentFrame
	matches [MaxDelay + 1]int
	delay   int
	locked  bool
}

type sentFrame struct {
	n      int64
	blocks []mac.Block
}

// Delay is in frames, once it has been found.
func (l *Loop) Delay() (frames int, found bool) { return l.delay, l.locked }

// Sent notes the blocks of downlink frame n, which is not negative.
func (l *Loop) Sent(n int64, blocks []mac.Block) { l.sent[n%int64(len(l.sent))] = sentFrame{n, blocks} }

func (l *Loop) recall(n int64) []mac.Block {
	if f := l.sent[max(n, 0)%int64(len(l.sent))]; f.n == n {
		return f.blocks
	}
	return nil
}

// Returned takes the blocks of uplink frame n, in the same order. A frame with none
// counts as one that the handset missed: zeros, flagged as bad.
func (l *Loop) Returned(n int64, blocks []mac.Block) {
	if !l.locked {
		l.seek(n, blocks)
		return
	}
	sent := l.recall(n - int64(l.delay))
	if sent == nil {
		return
	}
	if l.Frames++; blocks == nil {
		l.Missing++
	}
	for i, s := range sent {
		got := mac.Block{Bits: make(bits.String, len(s.Bits)), Bad: true}
		if blocks != nil {
			got = blocks[i]
		}
		wrong, lost := differences(s.Bits, got.Bits), 0
		if got.Bad || wrong > 0 && s.Channel != lmac.TCHS { // speech is checked only in part
			lost = 1
		}
		l.bits[s.Channel].Add(wrong, len(s.Bits))
		l.blocks[s.Channel].Add(lost, 1)
		if s.Channel == lmac.TCHS && blocks != nil {
			l.heard.Add(wrong, len(s.Bits))
		}
	}
}

func (l *Loop) seek(n int64, blocks []mac.Block) {
	for delay := range l.matches {
		sent := l.recall(n - int64(delay))
		if sent == nil || blocks == nil || differences(sent[0].Bits, blocks[0].Bits) > len(sent[0].Bits)/8 {
			continue
		}
		if l.matches[delay]++; l.matches[delay] == lockFrames {
			l.delay, l.locked = delay, true
		}
	}
}

func differences(a, b bits.String) (n int) {
	for i := range a {
		n += int(a[i] ^ b[i])
	}
	return n
}
