package soapy

import (
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// clock relates sample indices to the radio's timestamps.
type clock struct {
	rate int64
	// slip is the timestamps' count of samples less the index.
	slip atomic.Int64
	// now is the end of the newest samples received. Not every driver can be
	// asked the time, and asking costs a round trip to the radio.
	now atomic.Int64
}

const second = int64(time.Second)

func (c *clock) index(ns int64) radio.Index {
	return radio.Index(scale(ns, c.rate, second) - c.slip.Load())
}

func (c *clock) timestamp(at radio.Index) int64 {
	return scale(int64(at)+c.slip.Load(), second, c.rate)
}

func (c *clock) samples(d time.Duration) radio.Index {
	return radio.Index(scale(int64(d), c.rate, second))
}

// scale is x·num/den, rounded. A float64 would lose samples on a clock that
// counts from 1970, and x·num would overflow within hours.
func scale(x, num, den int64) int64 {
	whole, rest := x/den, x%den
	if rest < 0 {
		whole, rest = whole-1, rest+den
	}
	return whole*num + (rest*num+den/2)/den
}
