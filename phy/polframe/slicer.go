package polframe

// BitReceiver finds and reads frames in the bits that a discriminator and slicer
// give: one to a byte, 1 for the higher frequency.
type BitReceiver struct {
	bits    window[byte]
	symbols Symbols
}

// Write adds bits.
func (r *BitReceiver) Write(m []byte) { r.bits.write(m) }

// End is how many bits there have been.
func (r *BitReceiver) End() float64 { return float64(r.bits.end()) }

// Discard frees the bits before a time.
func (r *BitReceiver) Discard(before float64) { r.bits.discard(int64(before)) }

// frame is the bits of the frame at a time, or nil.
func (r *BitReceiver) frame(start float64) []byte {
	if k := int64(start) - r.bits.first; k >= 0 && k+Length <= int64(len(r.bits.held)) {
		return r.bits.held[k:][:Length]
	}
	return nil
}

// Find is as Receiver.Find.
func (r *BitReceiver) Find(from float64) (best Lock, evidence int) {
	for start := from; start < from+Length; start++ {
		m := r.frame(start)
		if m == nil {
			continue
		}
		if wrong := gatherOctet(m)&0xfe ^ slicedHeader; wrong == 0 || wrong == 0xfe {
			r.symbols.slice(m, wrong != 0)
			if coding, e := identify(&r.symbols); e > evidence {
				best, evidence = Lock{Start: start, Inverted: wrong != 0, Coding: coding}, e
			}
		}
	}
	return best, evidence
}

// Read reads the frame at l.
func (r *BitReceiver) Read(l Lock, out *Received) {
	*out = Received{Lock: l}
	if m := r.frame(l.Start); m != nil {
		r.symbols.slice(m, l.Inverted)
		l.Decode(&r.symbols, &out.Decoded)
		out.silent = l.Inverted && !out.OK && r.symbols.headerErrors > 1
	}
}
