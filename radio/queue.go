package radio

// Queue carries samples, with their indices, from one goroutine to another. No
// method blocks, locks or allocates.
type Queue struct {
	ring  *Ring[chunk]
	taken int // of the oldest chunk
}

const chunkSamples = 256

type chunk struct {
	at      Index
	n       int
	samples [chunkSamples]complex64
}

// NewQueue makes a queue with room for about size samples, or fewer if they are
// put in short runs.
func NewQueue(size int) *Queue { return &Queue{ring: NewRing[chunk](size / chunkSamples)} }

// Put adds samples that start at an index, and returns how many found no room.
func (q *Queue) Put(samples []complex64, at Index) (lost int) {
	for len(samples) > 0 {
		c, ok := q.ring.Reserve()
		if !ok {
			break
		}
		c.at, c.n = at, copy(c.samples[:], samples)
		samples, at = samples[c.n:], at+Index(c.n)
		q.ring.Commit()
	}
	return len(samples)
}

// Peek gives some of the oldest samples, or none if the queue is empty.
func (q *Queue) Peek() (samples []complex64, at Index) {
	c, ok := q.ring.Peek()
	if !ok {
		return nil, 0
	}
	return c.samples[q.taken:c.n], c.at + Index(q.taken)
}

// Discard frees the first n of the samples that Peek gave.
func (q *Queue) Discard(n int) {
	q.taken += n
	if c, ok := q.ring.Peek(); ok && q.taken >= c.n {
		q.taken = 0
		q.ring.Release()
	}
}

// Take fills out with the samples from an index on, and zeros where there are none.
// It throws away any that lie before. It counts both.
func (q *Queue) Take(out []complex64, from Index) (taken, late int) {
	clear(out)
	for {
		samples, at := q.Peek()
		if len(samples) == 0 || at >= from+Index(len(out)) {
			return taken, late
		}
		var n int
		if at < from {
			n = int(min(from-at, Index(len(samples))))
			late += n
		} else {
			n = copy(out[at-from:], samples)
			taken += n
		}
		q.Discard(n)
	}
}
