package polframe

import (
	"encoding/binary"
	"math"
	"math/bits"
)

func (c Coding) layouts() *bandLayouts { return &layouts()[c.Band&1] }

func (c Coding) scrambling() Bits { return scrambling[c.Scrambling&MaxScrambling] }

// Encode gives the bits f of a frame.
func (c Coding) Encode(f *Frame) Bits {
	l := &c.layouts().data
	if f.Voice {
		l = &c.layouts().voice
	}
	return l.spread.apply(f.codeword()).xor(c.scrambling()).xor(Bits{header})
}

// blockSplit is how many of a data frame's 64 bits lie in the first part.
const blockSplit = firstBits - 3

func (f *Frame) codeword() Bits {
	if f.Voice {
		low, high := binary.LittleEndian.Uint64(f.Speech[:]), binary.LittleEndian.Uint64(f.Speech[7:])>>8
		u := low&mask(protectedSpeech)<<1 | f.asb()<<(protectedSpeech+1)
		return Bits{encodeFirst(u | voiceCRC(u)<<(firstBits-3)), low>>protectedSpeech | high<<(64-protectedSpeech), high >> protectedSpeech}
	}
	block := binary.LittleEndian.Uint64(f.Block[:])
	a, b := convolve(block>>blockSplit | (f.asb()|dataCRC(f)<<2)<<(64-blockSplit))
	return Bits{encodeFirst(1 | uint64(f.FN&3)<<1 | block&mask(blockSplit)<<3), a, b}
}

// Symbols is a frame as it was received.
type Symbols struct {
	hard         Bits // f, without the header
	headerErrors int
	// sliced says that hard is the sum of decisions on m, and that there are no weights.
	sliced bool
	weight [Length]uint8
}

// weigh gives the soft outputs of the code, whose first lie in the places a and b of codeword c.
func (s *Symbols) weigh(steps []softPair, l *layout, c Bits, a, b int) (total int32) {
	soft := func(at int) int32 {
		source := l.sources[at]
		// In the UHF variant a slicer's bit rests on one decision, or on two if lag is 2.
		w := 8 - int32(source.lag)
		if !s.sliced {
			w = int32(min(s.weight[source.bit], s.weight[source.bit-source.lag]))
		}
		total += w
		return w - 2*w*int32(c.Bit(at))
	}
	for j := range steps {
		steps[j] = softPair{soft(a + j), soft(b + j)}
	}
	return total
}

// Decoded is the outcome of decoding.
type Decoded struct {
	Frame
	OK     bool
	Errors int // the coded bits that were corrected
	// Evidence is about how many bits of luck noise would need to look this good.
	// The CRC alone is worth five, or three in a voice frame.
	Evidence int
}

// Sound reports whether the frame is good, and too good to be a fluke of noise
// on a channel whose timing and coding are known.
func (d *Decoded) Sound() bool { return d.Evidence >= 12 }

// The share of the bits' weight that a decoder may overrule, in thousandths.
// Noise needs about 65 with weights and 130 without.
const (
	softLimit   = 55
	slicedLimit = 100
)

// Decode corrects and checks a frame. One that fails still has its likeliest bits.
func (c Coding) Decode(s *Symbols, d *Decoded) {
	if c.decode(s, d); !d.Sound() && s.sliced && s.headerErrors <= 1 {
		c.retry(s, d)
	}
}

// retry gives a slicer's data frame a second chance. One wrong bit m spoils two
// coded bits in places, or in the VHF variant all that follow, which the trellis
// takes for so many errors. So it inverts each bit m that would mend some checks,
// and takes the frame that needs the fewest errors in m.
func (c Coding) retry(s *Symbols, d *Decoded) {
	const maxErrors = 6
	l, fewest := c.layouts(), maxErrors+1
	failed := check(l.data.gather.apply(s.hard.xor(c.scrambling())))
	for k := headerBits; k < Length; k++ {
		if after := failed.xor(l.slips[k]); after.weight() >= failed.weight() || after.weight() > 3*maxErrors {
			continue
		}
		var try Decoded
		mended := Symbols{hard: s.hard.xor(onwards(k)), headerErrors: s.headerErrors, sliced: true}
		if c.decode(&mended, &try); !try.OK || try.Voice {
			continue
		}
		if n := c.Encode(&try.Frame).xor(s.hard).xor(Bits{header}).changes(); n < fewest {
			fewest, *d = n, try
			d.Errors, d.Evidence = n, try.Evidence-luck(codedBits, 1)
		}
	}
}

func (c Coding) decode(s *Symbols, d *Decoded) {
	l, x := c.layouts(), s.hard.xor(c.scrambling())
	got := l.data.gather.apply(x)
	syndrome := check(got)
	first, doubt := s.decodeFirst(&l.data, got, syndrome.first == 0)

	*d = Decoded{}
	if first&1 == 0 {
		d.setVoice(first, l.voice.gather.apply(x))
		d.Errors = bits.OnesCount64(encodeFirst(first) ^ got[0])
		d.Evidence = firstBits + 3 - luck(2*firstBits, d.Errors)
	} else {
		second := (got[1] ^ got[2]) >> 1 // the two outputs differ by the bit before
		if syndrome.second != 0 {
			var steps [secondBits]softPair
			total := s.weigh(steps[:], &l.data, got, 64, 128)
			var agreement int32
			second, agreement = viterbi(steps[:], 0)
			doubt += overruled(total, agreement) * 2
		}
		doubt /= 3
		d.setData(first, second)
		a, b := convolve(second)
		d.Errors = bits.OnesCount64(encodeFirst(first)^got[0]) + bits.OnesCount64(a^got[1]) + bits.OnesCount64(b^got[2])
		d.Evidence = codedBits - DataBits - 1 - luck(codedBits, d.Errors)
	}
	d.Evidence += headerBits - 1 - luck(headerBits, s.headerErrors)
	if d.OK = d.OK && (doubt <= softLimit || s.sliced && doubt <= slicedLimit) && d.Evidence > 0; !d.OK {
		d.Evidence = 0
	}
}

// decodeFirst gives u0 to u25, and the thousandths of their weight that it overruled.
func (s *Symbols) decodeFirst(l *layout, got Bits, clean bool) (u uint64, doubt int32) {
	if clean {
		before := (got[0] ^ got[0]>>32) & mask(firstBits)
		return before>>1 | before&1<<(firstBits-1), 0
	}
	var steps [firstBits]softPair
	total, best := s.weigh(steps[:], l, got, 0, 32), int32(math.MinInt32)
	for state := range 4 {
		if v, agreement := viterbi(steps[:], state); agreement > best {
			u, best = v, agreement
		}
	}
	return u, overruled(total, best)
}

func overruled(total, agreement int32) int32 { return 500 * (total - agreement + 1) / (total + 1) }

func (d *Decoded) setData(first, second uint64) {
	rest := second >> (64 - blockSplit)
	d.FN, d.X, d.Y = uint8(first>>1&3), uint8(rest&1), uint8(rest>>1&1)
	binary.LittleEndian.PutUint64(d.Block[:], first>>3|second<<blockSplit)
	d.OK = dataCRC(&d.Frame) == rest>>2
}

func (d *Decoded) setVoice(first uint64, c Bits) {
	d.Voice, d.X, d.Y = true, uint8(first>>(protectedSpeech+1)&1), uint8(first>>(protectedSpeech+2)&1)
	binary.LittleEndian.PutUint64(d.Speech[7:], (c[1]>>(64-protectedSpeech)|c[2]<<protectedSpeech)<<8)
	binary.LittleEndian.PutUint64(d.Speech[:], first>>1&mask(protectedSpeech)|c[1]<<protectedSpeech)
	d.OK = voiceCRC(first) == first>>(firstBits-3)
}

// luck is the logarithm of the number of ways to place so many errors among n bits.
func luck(n, errors int) int {
	if errors == 0 {
		return 0
	}
	ways := 1.0
	for i := range min(errors, n/2) {
		ways *= float64(n-i) / float64(i+1)
	}
	return int(math.Ceil(math.Log2(ways)))
}

// identify finds the band and scrambling under which a frame decodes best.
func identify(s *Symbols) (coding Coding, evidence int) {
	// How many checks may fail. An error spoils two or three, and noise half of them.
	const dataChecks, voiceChecks = 22, 3
	var d Decoded
	for band := range layouts() {
		l := &layouts()[band]
		got := check(l.data.gather.apply(s.hard))
		for constant, own := range &l.syndromes {
			if failed := got.xor(own); bits.OnesCount64(failed.first) > voiceChecks && failed.weight() > dataChecks {
				continue
			}
			try := Coding{Band(band), Scrambling(constant)}
			if try.decode(s, &d); d.Evidence > evidence {
				coding, evidence = try, d.Evidence
			}
		}
	}
	return coding, evidence
}
