package radio

import "slices"

// fakeDevice receives samples that hold their own distance from first, plus 1.
type fakeDevice struct {
	first, next Index
	lead        Index
	block       int             // the longest read; 0 for any
	jumps       map[Index]Index // at a distance from first, the samples lost there
	onRead      func() error
	discard     bool
	writes      []write
	late        int
	closed      bool
}

func newFakeDevice(first Index) *fakeDevice { return &fakeDevice{first: first, next: first} }

func (d *fakeDevice) Info() Info         { return Info{Name: "fake", Rate: 1000, Lead: d.lead} }
func (d *fakeDevice) Tune(_, _ Hz) error { return nil }
func (d *fakeDevice) Losses() Losses     { return Losses{} }
func (d *fakeDevice) Close() error       { d.closed = true; return nil }

func (d *fakeDevice) Read(buf []complex64) (at Index, n int, err error) {
	if d.onRead != nil {
		if err := d.onRead(); err != nil {
			return 0, 0, err
		}
	}
	d.next += d.jumps[d.next-d.first]
	for at = d.next; n < len(buf); {
		d.next++
		buf[n] = complex(float32(d.next-d.first), 0)
		if n++; n == d.block || d.jumps[d.next-d.first] != 0 {
			break
		}
	}
	return at, n, nil
}

func (d *fakeDevice) Write(samples []complex64, at Index) error {
	if at < d.next+d.lead {
		d.late++
	}
	if !d.discard {
		d.writes = append(d.writes, write{slices.Clone(samples), at})
	}
	return nil
}

// fakeModem sends a slot as samples that hold its number and its content, and
// passes windows up as they are.
type fakeModem struct{ demodulated int }

type heard struct {
	n      int
	window [64]complex64
}

const idle = -1

func (*fakeModem) Idle(_ Slot, tx *int) { *tx += idle }

func (*fakeModem) Modulate(n Slot, tx *int, out []complex64) {
	for i := range out {
		out[i] = complex(float32(n), float32(*tx))
	}
}

func (m *fakeModem) Demodulate(_ Slot, window []complex64, rx *heard) {
	m.demodulated++
	rx.n += copy(rx.window[:], window)
}
