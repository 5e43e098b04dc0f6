package radio

import (
	"errors"
	"slices"
	"testing"
)

type memorySink struct {
	samples []complex64
	err     error
}

func (m *memorySink) Write(samples []complex64) error {
	m.samples = append(m.samples, samples...)
	return m.err
}

func TestRecord(t *testing.T) {
	d := newFakeDevice(1000)
	d.jumps = map[Index]Index{3: 2000}
	var rx, tx memorySink
	r := Record(d, &rx, &tx)
	buf := []complex64{7, 8, 9}
	err := r.Write(buf, 999) // before the first read, and partly before the start
	for range 2 {
		_, _, readErr := r.Read(buf)
		err = errors.Join(err, readErr)
	}
	if err := errors.Join(err, r.Write([]complex64{5}, 1004), r.Close()); err != nil {
		t.Fatal(err)
	}

	wantRX := slices.Concat([]complex64{1, 2, 3}, make([]complex64, 2000), []complex64{2004, 2005, 2006})
	wantTX := slices.Concat([]complex64{8, 9, 0, 0, 5}, make([]complex64, 2001))
	if !slices.Equal(rx.samples, wantRX) || !slices.Equal(tx.samples, wantTX) {
		t.Errorf("received %v\ntransmitted %v", rx.samples, tx.samples)
	}
	if len(d.writes) != 2 || !d.closed {
		t.Errorf("the device got %d writes; closed: %v", len(d.writes), d.closed)
	}
}

func TestRecordSinkFails(t *testing.T) {
	full := errors.New("disk full")
	for _, r := range []Device{
		Record(newFakeDevice(0), &memorySink{err: full}, nil),
		Record(newFakeDevice(0), nil, &memorySink{err: full}),
	} {
		s := newScheduler(t, r, tenSamples)
		if err := errors.Join(s.Step(), s.Step()); !errors.Is(err, full) {
			t.Errorf("got %v", err)
		}
	}
}
