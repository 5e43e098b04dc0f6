package polframe

// Source is a Receiver or a BitReceiver. Times are in bits.
type Source interface {
	End() float64
	Discard(before float64)
	Find(from float64) (Lock, int)
	Read(Lock, *Received)
}

// Bits of evidence. An hour of noise offers a search about 2^33 guesses.
const (
	lockEvidence  = 60 // to believe in a timing, a polarity and a coding
	holdEvidence  = 40 // to believe that they still hold
	soundEvidence = 24 // to believe in one frame by itself
)

// How many frames the framer looks ahead for evidence, and back for those that it missed.
const (
	lookAhead = 12
	lookBack  = 100
)

// Framer reads every frame of a recording, told nothing about it. It gives a
// weak or unreadable frame only if good ones follow, so noise yields nothing.
type Framer struct {
	source Source
	ended  bool
	locked bool
	lock   Lock    // the next frame
	until  float64 // frames up to here are known to be on the same grid
	floor  float64 // where the last frame given ended
	search float64
	trial  Received
}

// NewFramer reads from a source.
func NewFramer(source Source) *Framer { return &Framer{source: source} }

// End says that the source will get nothing more.
func (f *Framer) End() { f.ended = true }

// Next gives the next frame, or false if the source needs more first. The gaps
// between an uplink's bursts are left out.
func (f *Framer) Next(out *Received) bool {
	for {
		if !f.locked && !f.acquire() || !f.has(f.lock.Start, 1) {
			return false
		}
		f.source.Read(f.lock, out)
		if out.Evidence < soundEvidence && f.lock.Start >= f.until {
			if !f.ended && !f.has(f.lock.Start, lookAhead) {
				return false
			}
			if f.locked = f.confirm(f.lock, holdEvidence); !f.locked {
				f.search = f.floor - headerBits
				continue
			}
		}
		f.lock = out.Lock
		f.lock.Start += Length
		f.floor = f.lock.Start
		f.source.Discard(f.floor - Length)
		if !out.silent {
			return true
		}
	}
}

// has reports whether the source holds so many frames from start on. A
// recording may have cut the last one a little short.
func (f *Framer) has(start float64, frames int) bool {
	end := f.source.End()
	if f.ended {
		end += 2 * headerBits
	}
	return start+float64(frames*Length) <= end
}

func (f *Framer) acquire() bool {
	for ; f.has(f.search, lookAhead+2) || f.ended && f.has(f.search, 1); f.search += Length {
		if l, evidence := f.source.Find(f.search); evidence > 0 && l.Start >= f.floor-headerBits && f.confirm(l, lockEvidence) {
			f.lock, f.locked = f.earliest(l), true
			return true
		}
		f.source.Discard(f.search - lookBack*Length)
	}
	return false
}

// confirm reports whether the frames from l on hold so much evidence.
func (f *Framer) confirm(l Lock, need int) bool {
	const free = 8 // what noise may have in each
	for i := 0; i < lookAhead && f.has(l.Start, 1); i++ {
		f.source.Read(l, &f.trial)
		l = f.trial.Lock
		l.Start += Length
		if need -= max(f.trial.Evidence-free, 0); need <= 0 {
			f.until = l.Start - Length/2
			return true
		}
	}
	return false
}

// earliest goes back from l to the first good frame that has not been given.
func (f *Framer) earliest(l Lock) Lock {
	for try, i := l, 0; i < lookBack && try.Start-Length >= f.floor-headerBits; i++ {
		try.Start -= Length
		f.source.Read(try, &f.trial)
		if try = f.trial.Lock; f.trial.Evidence >= soundEvidence {
			l = try
		}
	}
	return l
}
