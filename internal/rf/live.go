package rf

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// Wideband is a receiver that takes in more than the channel.
type Wideband interface {
	// Overhear shows listen the samples until the next call. The centre is in Hz.
	Overhear(listen func([]complex64, radio.Index)) (rate radio.Hz, centre float64)
}

// Probe is a cell's device, from which a Meter can take samples.
type Probe struct {
	radio.Device
	feed    atomic.Pointer[feed]
	started bool
	origin  radio.Index // the first sample read, where slot 0 starts
}

func (p *Probe) Read(buf []complex64) (radio.Index, int, error) {
	at, n, err := p.Device.Read(buf)
	if n > 0 && !p.started {
		p.started, p.origin = true, at
	}
	if f := p.feed.Load(); f != nil {
		f.put(buf[:n], at-p.origin)
	}
	return at, n, err
}

// Meter measures a handset's normal uplink bursts as they come. In real time it works
// on goroutines of its own, and leaves out the bursts that it has no time for.
type Meter struct {
	want int
	stop []func()

	mu       sync.Mutex
	summary  Summary
	adjacent int // bursts
	timing   [][2]float64
}

// NewMeter starts on so many bursts of a carrier. Without a wideband receiver it has
// no adjacent channels.
func NewMeter(p *Probe, wide Wideband, carrier radio.Hz, c Calibration, bursts int) (*Meter, error) {
	m, info := &Meter{want: bursts}, p.Info()
	narrow, err := NewAnalyser(Input{Air: TETRAUplink, Rate: float64(info.Rate), Calibration: c})
	if err != nil {
		return nil, err
	}
	narrow.Clock, narrow.Detail.Plots = &Clock{}, true
	if wide != nil {
		rate, centre := wide.Overhear(nil)
		in := Input{Air: TETRAUplink, Rate: float64(rate), Offset: float64(carrier) - centre, Calibration: c}
		a, err := NewAnalyser(in)
		if err != nil {
			return nil, err
		}
		a.Detail = Detail{Adjacent: true, Plots: true}
		a.sides = slices.DeleteFunc(a.sides, func(s side) bool { return !in.clean(s.offset) })
		wide.Overhear(m.start(a, info.RealTime, m.addWide).put)
		m.stop = append(m.stop, func() { wide.Overhear(nil) })
	}
	p.feed.Store(m.start(narrow, info.RealTime, func(r Record) {
		if wide != nil {
			r.Spectrum = nil
		}
		m.add(r)
	}))
	m.stop = append(m.stop, func() { p.feed.Store(nil) })
	return m, nil
}

// clean reports whether a radio leaves an adjacent channel alone: its filter's edge,
// its DC spike and the carrier's IQ image must all lie outside it.
func (in Input) clean(offset float64) bool {
	const flat = 0.4 // of the sample rate, to each side
	at := in.Offset + offset
	return math.Abs(at)+halfBand <= flat*in.Rate && math.Abs(at) > halfBand && math.Abs(at+in.Offset) >= 2*halfBand
}

func (m *Meter) add(r Record) {
	if m.summary.Bursts() < m.want {
		m.summary.Add(r)
		m.timing = append(m.timing, [2]float64{r.Time, *r.Timing})
	}
}

func (m *Meter) addWide(r Record) {
	if m.adjacent++; m.adjacent <= m.want {
		m.summary.addAdjacent(r.Adjacent)
		m.summary.addPlots(Record{Spectrum: r.Spectrum})
	}
}

// Bursts is how many have been measured.
func (m *Meter) Bursts() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.summary.Bursts()
}

// Stop gives the bursts, and the timing error of each against its time in seconds.
// It may be called again.
func (m *Meter) Stop() (s *Summary, timing [][2]float64) {
	for _, stop := range slices.Backward(m.stop) {
		stop()
	}
	m.stop = nil
	return &m.summary, m.timing
}

// feed leads samples to an analyser.
type feed struct {
	analyse func([]complex64, radio.Index)
	queue   *radio.Queue // nil in lockstep
}

func (m *Meter) start(a *Analyser, realTime bool, add func(Record)) *feed {
	f := &feed{analyse: func(samples []complex64, at radio.Index) {
		for _, r := range a.Write(int64(at), samples) {
			if r.Burst == "NUB" {
				m.mu.Lock()
				add(r)
				m.mu.Unlock()
			}
		}
	}}
	if realTime {
		const backlog = 1 << 21 // samples
		f.queue = radio.NewQueue(backlog)
		var stopped atomic.Bool
		var running sync.WaitGroup
		running.Go(func() { f.drain(&stopped) })
		m.stop = append(m.stop, func() { stopped.Store(true); running.Wait() })
	}
	return f
}

func (f *feed) put(samples []complex64, at radio.Index) {
	if f.queue == nil {
		f.analyse(samples, at)
	} else {
		f.queue.Put(samples, at)
	}
}

// drain joins the queue's short pieces, since each call costs the analyser as much as
// many samples.
func (f *feed) drain(stopped *atomic.Bool) {
	joined := make([]complex64, 0, 1<<14)
	for !stopped.Load() {
		samples, start := f.queue.Peek()
		if len(samples) == 0 {
			time.Sleep(5 * time.Millisecond)
			continue
		}
		joined = joined[:0]
		for at := start; len(samples) > 0 && at == start+radio.Index(len(joined)) && len(joined)+len(samples) <= cap(joined); samples, at = f.queue.Peek() {
			joined = append(joined, samples...)
			f.queue.Discard(len(samples))
		}
		f.analyse(joined, start)
	}
}
