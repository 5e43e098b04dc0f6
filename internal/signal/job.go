package signal

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
)

const pieceSize = 1 << 14

// piece is the next part of a channel: bits, or samples at the modem's rate.
type piece struct {
	bits    bits.String
	samples []complex64
	last    bool
}

// decoder is an air interface's way from a channel to lines and packets.
type decoder interface{ take(piece) }

// job is what a decoder works with, and what it has found.
type job struct {
	air      air
	cell     *ident.Cell // nil if none is given
	profile  *polprofile.Profile
	fileRate float64  // 0 for bits
	out      *printer // nil for a trial, which only counts
	trace    *traceFile
	taken    float64 // the Hz of frequency error that the tuning takes out
	tally
}

// tally counts what a decoder has met. A TETRAPOL frame is both a burst and a block.
type tally struct {
	bursts, clear int     // clear ones are well above the noise
	frequency     float64 // the sum of the bursts' errors
	blocks, good  int     // without the AACH, whose check is too weak to count on
	encrypted     int     // PDUs
	skipped       int     // bursts whose scrambling was unknown
	inverted      int     // good frames in the polarity of the other direction
}

func (t *tally) countBurst(r *burst.Received) {
	const clearSNR = 10
	if r.Kind == burst.None {
		return
	}
	t.bursts++
	t.frequency += r.FrequencyError
	if r.SNR >= clearSNR {
		t.clear++
	}
}

func (t *tally) countBlock(good bool) {
	if t.blocks++; good {
		t.good++
	}
}

// fruitless allows for the blocks that pass a short check by luck.
func (t tally) fruitless() bool { return t.good <= t.blocks/5 }

// meanFrequency is the bursts' error in Hz.
func (t tally) meanFrequency() float64 { return t.frequency / float64(max(t.bursts, 1)) }

// score is the evidence that the channel holds the job's air interface. Where the
// scrambling may be unknown, clear bursts count too.
func (j *job) score() int {
	if j.air.name == "tetra-dl" || j.air.tetraUplink() && j.cell == nil {
		return j.good + j.clear
	}
	return j.good - j.inverted
}

// trial is a job like j that prints nothing.
func (j *job) trial(a air, fileRate float64) *job {
	t := &job{air: a, profile: j.profile, fileRate: fileRate}
	if a.name == j.air.name {
		t.cell = j.cell
	}
	return t
}

// try decodes samples as they would be with a tuning.
func (j *job) try(samples []complex64, t tuning) *job {
	channel, err := newChannel(j.air.waveform, j.fileRate, 0)
	if err != nil {
		return j
	}
	d, corrected := j.air.decoder(j), make([]complex64, 0, pieceSize)
	for x := range slices.Chunk(samples, pieceSize) {
		corrected = append(corrected[:0], x...)
		t.correct(corrected)
		d.take(channel.take(corrected, t.offset, false))
	}
	d.take(channel.take(nil, t.offset, true))
	return j
}

// place is where in its file a burst is: at a bit, or at a sample.
type place struct {
	Offset    *int64   `json:"offset,omitempty"`
	SN1Sample *float64 `json:"sn1_sample,omitempty"`
	at        time.Duration
}

func (j *job) placeOf(r *burst.Received) place {
	if j.fileRate == 0 {
		offset := int64(r.SN1)
		return place{Offset: &offset, at: time.Duration(float64(offset) / j.air.bitRate * float64(time.Second))}
	}
	seconds := r.SN1 / j.air.modemRate
	hundredths := float64(int64(seconds * j.fileRate * 100))
	return place{SN1Sample: new(hundredths / 100), at: time.Duration(seconds * float64(time.Second))}
}

// burstFinder is a receiver or a framer of TETRA's bursts.
type burstFinder struct {
	write func(piece)
	next  func(*burst.Received) bool
	got   burst.Received
}

type burstReceiver interface {
	Write([]complex64)
	Next(*burst.Received) bool
	Flush()
}

func findInSamples(r burstReceiver) *burstFinder {
	return &burstFinder{next: r.Next, write: func(p piece) {
		if r.Write(p.samples); p.last {
			r.Flush()
		}
	}}
}

// find gives take the bursts that a piece completes.
func (f *burstFinder) find(p piece, take func(*burst.Received)) {
	for f.write(p); f.next(&f.got); {
		take(&f.got)
	}
}
