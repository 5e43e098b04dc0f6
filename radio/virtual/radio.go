package virtual

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/radio"
)

// minBacklog is how many samples of a transmission are kept for a radio that
// is not reading, unless a second has more.
const minBacklog = 1 << 20

// Radio is a radio.Device on the virtual air.
type Radio struct {
	air    *Air
	port   Port
	delay  float64 // samples
	rx, tx radio.Hz
	closed bool

	paths   []*path // from each other radio, and from itself if it leaks; the way back has the same delay
	noise   *vec.Noise
	next    radio.Index // where the next read starts
	heardTo radio.Index // the end of the last read
	lostTo  radio.Index // the signal before this was not kept for us

	sent   backlog
	sentTo radio.Index // the end of the last write

	overruns, underruns atomic.Uint64
}

var _ radio.Device = (*Radio)(nil)

// Info describes the radio. Its lead is that of the delay filter and the channel.
func (r *Radio) Info() radio.Info {
	info := radio.Info{
		Name:      r.port.Name,
		Rate:      r.air.config.Rate,
		Lead:      lookahead + radio.Index(math.Ceil(max(-r.delay, 0))),
		FullScale: r.port.FullScale,
	}
	if r.port.Channel != nil {
		info.Lead += r.port.Channel.Lead()
	}
	return info
}

// Tune sets the frequencies of the samples read and written from now on.
func (r *Radio) Tune(rx, tx radio.Hz) error {
	if r.closed {
		return r.errClosed()
	}
	r.rx, r.tx = rx, tx
	return nil
}

// SetLevel replaces Port.Level for the samples written from now on.
func (r *Radio) SetLevel(dBm float64) { r.port.Level = dBm }

// Skip moves the read position forward to an index, at no cost and with no loss
// counted, as for a receiver that is switched off.
func (r *Radio) Skip(to radio.Index) { r.next = max(r.next, to) }

// Read fills buf with noise and with what the other radios have written so far.
// It never waits. A radio that has fallen too far behind loses samples.
func (r *Radio) Read(buf []complex64) (at radio.Index, n int, err error) {
	if r.closed {
		return 0, 0, r.errClosed()
	}
	if len(buf) == 0 {
		return r.next, 0, nil
	}
	if r.next < r.lostTo {
		r.next = r.lostTo
		r.overruns.Add(1)
	}
	at = r.next
	r.noise.Fill(buf)
	for _, p := range r.paths {
		r.hear(p, buf, at)
	}
	r.next += radio.Index(len(buf))
	r.heardTo = r.next
	r.air.now = max(r.air.now, r.next)
	return at, len(buf), nil
}

// hear adds to buf, which starts at index at, what arrives over one path.
func (r *Radio) hear(p *path, buf []complex64, at radio.Index) {
	rate := float64(r.air.config.Rate)
	mistuned := p.from.port.FrequencyError - r.port.FrequencyError
	for _, b := range p.from.sent.blocks {
		if p.first(b.at) >= at+radio.Index(len(buf)) {
			break
		}
		shift := (float64(b.frequency-r.rx) + mistuned) / rate
		if p.end(b.end()) > at && math.Abs(shift) < 0.5 {
			p.add(buf, at, b, shift)
		}
	}
}

// Write puts samples on air. Those that another radio should already have heard
// are dropped, and the write is counted as an underrun.
func (r *Radio) Write(samples []complex64, at radio.Index) error {
	switch {
	case r.closed:
		return r.errClosed()
	case len(samples) == 0:
		return nil
	case at < r.sentTo:
		return fmt.Errorf("radio %q: write at sample %d, but the last one ended at %d", r.port.Name, at, r.sentTo)
	}
	r.sentTo = at + radio.Index(len(samples))
	if r.port.Channel != nil {
		samples, at = r.port.Channel.Pass(samples, at)
	}

	var late radio.Index
	for _, p := range r.paths {
		late = max(late, p.from.heardTo-p.first(at))
	}
	if late > 0 {
		r.underruns.Add(1)
		samples, at = samples[min(late, radio.Index(len(samples))):], at+late
	}
	r.forget()
	r.sent.append(samples, at, r.tx, float32(amplitude(r.port.Level)))
	return nil
}

// forget frees the blocks that every radio has passed, and those beyond the
// limit of the backlog.
func (r *Radio) forget() {
	limit := int(max(minBacklog, r.air.config.Rate) / blockSize)
	n := 0
	for _, b := range r.sent.blocks {
		if len(r.sent.blocks)-n <= limit && r.awaited(b) {
			break
		}
		for _, p := range r.paths {
			p.from.lostTo = max(p.from.lostTo, p.end(b.end()))
		}
		n++
	}
	r.sent.drop(n)
}

// awaited reports whether a radio, perhaps one not yet open, may still hear b.
func (r *Radio) awaited(b *block) bool {
	for _, p := range r.paths {
		if p.from.next < p.end(b.end()) {
			return true
		}
	}
	return r.air.now < b.end()
}

// Losses counts overruns and underruns. The virtual air never clips.
func (r *Radio) Losses() radio.Losses {
	return radio.Losses{Overruns: r.overruns.Load(), Underruns: r.underruns.Load()}
}

// Close takes the radio off the air, with whatever the others have not yet read of it.
func (r *Radio) Close() error {
	r.air.radios = slices.DeleteFunc(r.air.radios, func(other *Radio) bool { return other == r })
	for _, other := range r.air.radios {
		other.paths = slices.DeleteFunc(other.paths, func(p *path) bool { return p.from == r })
	}
	r.closed, r.paths, r.sent = true, nil, backlog{}
	return nil
}

func (r *Radio) errClosed() error { return fmt.Errorf("radio %q is closed", r.port.Name) }
