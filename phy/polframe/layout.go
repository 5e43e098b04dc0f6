package polframe

import (
	"math/bits"
	"sync"
)

// Bits is a frame's bits, packed: bit k is bit k%64 of word k/64.
type Bits [3]uint64

// Bit is bit k.
func (b *Bits) Bit(k int) uint8 { return uint8(b[k/64] >> (k % 64) & 1) }

func (b *Bits) flip(k int, bit uint8) { b[k/64] ^= uint64(bit) << (k % 64) }

func (b Bits) xor(c Bits) Bits { return Bits{b[0] ^ c[0], b[1] ^ c[1], b[2] ^ c[2]} }

func (b Bits) weight() int {
	return bits.OnesCount64(b[0]) + bits.OnesCount64(b[1]) + bits.OnesCount64(b[2])
}

// changes counts a frame's bits that differ from the one before.
func (b Bits) changes() int {
	return b.xor(Bits{b[0] << 1, b[1]<<1 | b[0]>>63, (b[2]<<1 | b[1]>>63) & mask(Length-128)}).weight()
}

// onwards has a frame's bits from k on set.
func onwards(k int) Bits {
	return Bits{^mask(k), ^mask(max(k-64, 0)), ^mask(max(k-128, 0)) & mask(Length-128)}
}

const (
	header     = 0b01000110 // f0 is lowest
	headerBits = 8
	codedBits  = Length - headerBits
	// The two parts of block u. A voice frame's second part is not coded.
	firstBits  = 26
	secondBits = 50
)

// place is where c(j) lies in a packed codeword. The outputs of the code's two
// generators are apart, so that coding takes only shifts: word 0 holds both for
// the first part, and words 1 and 2 one each for the second.
func place(j int, voice bool) int {
	switch k := j - 2*firstBits; {
	case k < 0:
		return j%2*32 + j/2
	case voice:
		return 64 + k
	default:
		return 64 + k%2*64 + k/2
	}
}

// The interleavers of the UHF variant: e(K(j)) = c(j).
var (
	uhfData = [codedBits]uint8{
		1, 77, 38, 114, 20, 96, 59, 135, 3, 79, 41, 117, 23, 99, 62, 138, 5, 81, 44, 120, 26, 102, 65, 141,
		8, 84, 47, 123, 29, 105, 68, 144, 11, 87, 50, 126, 32, 108, 71, 147, 14, 90, 53, 129, 35, 111, 74, 150,
		17, 93, 56, 132, 37, 112, 76, 148, 2, 88, 40, 115, 19, 97, 58, 133, 4, 75, 43, 118, 22, 100, 61, 136,
		7, 85, 46, 121, 25, 103, 64, 139, 10, 82, 49, 124, 28, 106, 67, 142, 13, 91, 52, 127, 31, 109, 73, 145,
		16, 94, 55, 130, 34, 113, 70, 151, 0, 80, 39, 116, 21, 95, 57, 134, 6, 78, 42, 119, 24, 98, 60, 137,
		9, 83, 45, 122, 27, 101, 63, 140, 12, 86, 48, 125, 30, 104, 66, 143, 15, 89, 51, 128, 33, 107, 69, 146,
		18, 92, 54, 131, 36, 110, 72, 149,
	}
	uhfVoice = [codedBits]uint8{
		1, 77, 38, 114, 20, 96, 59, 135, 3, 79, 41, 117, 23, 99, 62, 138, 5, 81, 44, 120, 26, 102, 65, 141,
		8, 84, 47, 123, 29, 105, 68, 144, 11, 87, 50, 126, 32, 108, 71, 147, 14, 90, 53, 129, 35, 111, 74, 150,
		17, 93, 56, 132, 37, 113, 73, 4, 0, 76, 40, 119, 19, 95, 58, 137, 151, 80, 42, 115, 24, 100, 60, 133,
		12, 88, 48, 121, 30, 106, 66, 139, 18, 91, 51, 124, 28, 104, 67, 146, 10, 89, 52, 131, 34, 110, 70, 149,
		13, 97, 57, 130, 36, 112, 75, 148, 6, 82, 39, 116, 16, 92, 55, 134, 2, 78, 43, 122, 22, 98, 61, 140,
		9, 85, 45, 118, 27, 103, 63, 136, 15, 83, 46, 125, 25, 101, 64, 143, 7, 86, 49, 128, 31, 107, 69, 142,
		21, 94, 54, 127, 33, 109, 72, 145,
	}
)

// interleave is K(j).
func (b Band) interleave(j int, voice bool) int {
	switch {
	case b == VHF:
		return 19*[8]int{0, 4, 2, 6, 1, 5, 3, 7}[j%8] + 3*(j/8)%19
	case voice:
		return int(uhfVoice[j])
	}
	return int(uhfData[j])
}

// lag describes the precoder: p(k) = e(k) + p(k-lag), or e(k) alone if lag is 0.
func (b Band) lag(k int) int {
	switch {
	case b == VHF || k == 0:
		return 0
	case k >= 7 && k <= 76 && k%3 == 1, k >= 83 && k%3 == 2:
		return 2
	}
	return 1
}

// linear is a linear map of Bits, as the images of each group of four.
type linear [3 * 16][16]Bits

func (l *linear) define(bit int, image Bits) {
	for v := range l[bit/4] {
		if v>>(bit%4)&1 == 1 {
			l[bit/4][v] = l[bit/4][v].xor(image)
		}
	}
}

func (l *linear) apply(x Bits) Bits {
	var y0, y1, y2 uint64
	for w, word := range x {
		for i := 16 * w; word != 0; i, word = i+1, word>>4 {
			image := &l[i][word&15]
			y0, y1, y2 = y0^image[0], y1^image[1], y2^image[2]
		}
	}
	return Bits{y0, y1, y2}
}

// layout is interleaving and precoding for one band and type of frame.
type layout struct {
	spread, gather linear // from a codeword to an unscrambled frame, and back
	// sources is the one or two bits of f that make the bit in each place of a codeword.
	sources [3 * 64]struct{ bit, lag uint8 }
}

func (l *layout) build(band Band, voice bool) {
	for j := range codedBits {
		at, k := place(j, voice), band.interleave(j, voice)
		var p, c Bits
		p.flip(headerBits+k, 1)
		for later := k + 1; later < codedBits; later++ {
			if lag := band.lag(later); lag > 0 {
				p.flip(headerBits+later, p.Bit(headerBits+later-lag))
			}
		}
		l.spread.define(at, p)

		c.flip(at, 1)
		l.gather.define(headerBits+k, c)
		if band.lag(k) > 0 {
			l.gather.define(headerBits+k-band.lag(k), c)
		}
		l.sources[at].bit, l.sources[at].lag = uint8(headerBits+k), uint8(band.lag(k))
	}
}

type bandLayouts struct {
	data, voice layout
	// syndromes is what each scrambling does to the checks of a data frame.
	syndromes [MaxScrambling + 1]syndrome
	// slips is what an error in each bit m does to them.
	slips [Length]syndrome
}

var layouts = sync.OnceValue(func() *[2]bandLayouts {
	all := new([2]bandLayouts)
	for band := range all {
		l := &all[band]
		l.data.build(Band(band), false)
		l.voice.build(Band(band), true)
		for k := range l.slips {
			l.slips[k] = check(l.data.gather.apply(onwards(k)))
		}
		for s := range l.syndromes {
			l.syndromes[s] = check(l.data.gather.apply(scrambling[s]))
		}
	}
	return all
})

// scrambling is what each constant adds to a frame.
var scrambling = func() (all [MaxScrambling + 1]Bits) {
	sequence := [MaxScrambling]uint8{1, 1, 1, 1, 1, 1, 1}
	for k := 7; k < len(sequence); k++ {
		sequence[k] = sequence[k-1] ^ sequence[k-7]
	}
	for s := 1; s < len(all); s++ {
		for k := range codedBits {
			all[s].flip(headerBits+k, sequence[(k+s)%len(sequence)])
		}
	}
	return all
}()
