package modem

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/burst"
)

const (
	lookBackSlots = 18 // how far a new lock reaches into the past
	lookBackGap   = 4  // and how far from one burst to the one before
	maxMisses     = 36 // unreadable slots in a row that end a lock

	// A burst within this many samples of where it is due is no slip.
	slipSamples = 3 * symbolSamples

	// Each burst moves the next one's expected place, the clock error and the
	// frequency by these shares of what it showed.
	timingGain    = 0.4
	driftGain     = 0.04
	frequencyGain = 0.3
	maxDrift      = 200e-6 * SlotSamples

	downlinkThreshold = 0.65
)

var (
	downlinkKinds = []burst.Kind{burst.Sync, burst.Downlink, burst.DownlinkSplit}

	// A burst is believed anywhere if it is convincing, and where one is due if
	// it is plausible.
	convincing = standard{fixed: 25, total: 45}
	plausible  = standard{fixed: 10, total: 12}
)

// DownlinkReceiver finds a continuous downlink and follows it slot by slot. Its
// memory is bounded as long as Next is called until it returns false between writes.
type DownlinkReceiver struct {
	stream      stream
	finder      *finder
	demodulator *demodulator

	searched int64 // no new burst is looked for with SN0 before this sample
	floor    int64 // nor looked back for before this one

	locked    bool
	resync    bool
	misses    int
	due       float64 // the next burst's SN0
	drift     float64 // samples by which a slot is longer than it should be
	frequency float64

	// Long losses are shortened in the stream. cuts has those that lie ahead, and
	// cutSamples is the sum of the others.
	cuts       []cut
	cutSamples int64
}

type cut struct{ at, samples int64 }

// NewDownlinkReceiver returns a receiver at the start of a stream.
func NewDownlinkReceiver() *DownlinkReceiver {
	const earliest = -SlotSamples / 2 // a burst cut off earlier has lost its training sequence
	return &DownlinkReceiver{
		finder:      newFinder(downlinkThreshold, newPattern(burst.Downlink.Fixed()[1:]...), downlinkKinds...),
		demodulator: newDemodulator(),
		searched:    earliest,
		floor:       earliest,
	}
}

// Write adds samples to the stream. Those that are not finite count as zero.
func (r *DownlinkReceiver) Write(samples []complex64) {
	r.stream.write(samples, max(r.floor, r.searched-lookBackSlots*SlotSamples)-SlotSamples)
	r.passCuts(r.stream.base)
}

// Skip adds n lost samples to the stream. The receiver stays in step unless they
// last longer than it would wait for a lost signal.
func (r *DownlinkReceiver) Skip(n int64) {
	var silence [SlotSamples]complex64
	for range maxMisses + lookBackGap {
		if n <= 0 {
			return
		}
		r.Write(silence[:min(n, SlotSamples)])
		n -= SlotSamples
	}
	if n > 0 {
		r.cuts = append(r.cuts, cut{r.stream.end() - SlotSamples, n})
	}
}

// Flush ends the stream, so that Next yields its last bursts.
func (r *DownlinkReceiver) Flush() { r.stream.ended = true }

// Locked reports whether the receiver is in step with a downlink.
func (r *DownlinkReceiver) Locked() bool { return r.locked }

// Next fills out with the next slot, or returns false if it needs more samples: a
// slot is ready 56 samples after its end. While the receiver is locked, a slot in
// which it finds no burst has Kind None. A new lock starts with the bursts that
// led up to it.
func (r *DownlinkReceiver) Next(out *burst.Received) bool {
	if !r.locked && !r.acquire() {
		return false
	}
	limit := int64(r.due) + slipSamples
	if !r.stream.holds(limit) {
		return false
	}
	got := r.demodulator.read(&r.stream, r.due, r.frequency, downlinkKinds...)
	if !got.meets(convincing) {
		got = r.recover(got, limit)
	}
	if got.kind == burst.None && int64(r.due)+SlotSamples > r.stream.end() {
		return false
	}
	got.deliver(out)
	out.Resync = r.resync
	r.passCuts(int64(got.sn0))
	out.SN1 += float64(r.cutSamples)
	r.advance(&got)
	return true
}

// acquire searches all the samples that are in, and locks on the first burst.
func (r *DownlinkReceiver) acquire() bool {
	const stride = SlotSamples / 4
	for r.stream.holds(r.searched+stride) || r.stream.ended && r.searched < r.stream.end() {
		if got, ok := r.search(r.searched + stride); ok {
			r.locked, r.resync, r.misses = true, true, 0
			r.due, r.drift, r.frequency = got.sn0, 0, got.frequency
			r.lookBack()
			return true
		}
	}
	return false
}

// search looks for a convincing burst with SN0 before limit.
func (r *DownlinkReceiver) search(limit int64) (reading, bool) {
	from := max(r.searched, limit-SlotSamples)
	r.searched = limit
	for _, c := range r.finder.find(&r.stream, from, limit) {
		if got := r.demodulator.read(&r.stream, c.sn0, c.frequency, downlinkKinds...); got.meets(convincing) {
			return got, true
		}
	}
	return reading{}, false
}

// lookBack steps back over the weaker bursts that lead up to the one that is due.
func (r *DownlinkReceiver) lookBack() {
	floor := max(float64(r.floor), r.due-lookBackSlots*SlotSamples)
	for at := r.due - SlotSamples; at >= floor && r.due-at < (lookBackGap+0.5)*SlotSamples; at -= SlotSamples {
		if got := r.demodulator.read(&r.stream, at, r.frequency, downlinkKinds...); got.meets(plausible) {
			at += timingGain * (got.sn0 - at)
			r.due = at
		}
	}
}

// recover deals with a doubtful reading: a convincing burst anywhere since the
// last slot takes its place. It does not wait for a later one, which the next
// slot's search will find.
func (r *DownlinkReceiver) recover(doubtful reading, limit int64) reading {
	if got, ok := r.search(limit); ok {
		r.resync = r.resync || math.Abs(got.sn0-r.due) > slipSamples
		r.due, r.frequency = got.sn0, got.frequency
		return got
	}
	if doubtful.meets(plausible) {
		return doubtful
	}
	return reading{candidate: candidate{burst.None, r.due, r.frequency}, power: doubtful.power, snr: minSNR}
}

// advance learns from a slot and moves on to the next.
func (r *DownlinkReceiver) advance(got *reading) {
	r.searched = int64(r.due) + slipSamples
	r.floor = int64(r.due) + SlotSamples/2
	r.resync = false
	r.misses++
	if got.kind != burst.None {
		r.misses = 0
	}
	r.locked = r.misses < maxMisses

	// Without a clear carrier, the measurements are noise.
	if got.kind != burst.None && got.modulated > 0 {
		late := got.sn0 - r.due
		r.due += timingGain * late
		r.drift = max(-maxDrift, min(maxDrift, r.drift+driftGain*late))
		r.frequency += frequencyGain * (got.frequency - r.frequency)
	}
	r.due += SlotSamples + r.drift
}

func (r *DownlinkReceiver) passCuts(at int64) {
	for len(r.cuts) > 0 && r.cuts[0].at <= at {
		r.cutSamples += r.cuts[0].samples
		r.cuts = r.cuts[1:]
	}
}
