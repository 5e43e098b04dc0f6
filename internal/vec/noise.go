package vec

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

const noiseLanes = 8

// Noise is a source of complex white Gaussian noise: the method of Box and Muller,
// on eight xoshiro128+ generators that take turns. Its samples do not depend on
// how many are asked for at a time.
type Noise struct {
	state [4][noiseLanes]uint32
	rms   float32
	spare [noiseLanes]complex64
	left  int // of the spare samples
}

// NewNoise makes one of a seed's independent sources, with this RMS magnitude.
func NewNoise(seed, number uint64, rms float64) *Noise {
	n := &Noise{rms: float32(rms)}
	random := rand.NewPCG(seed, number)
	for i := range n.state {
		for lane := range noiseLanes {
			n.state[i][lane] = uint32(random.Uint64())
		}
	}
	return n
}

// Fill overwrites x with the next samples.
func (n *Noise) Fill(x []complex64) {
	if n.rms == 0 {
		clear(x)
		return
	}
	taken := copy(x, n.spare[noiseLanes-n.left:])
	x, n.left = x[taken:], n.left-taken
	whole := len(x) &^ (noiseLanes - 1)
	n.generate(x[:whole])
	if whole < len(x) {
		n.generate(n.spare[:])
		n.left = noiseLanes - copy(x[whole:], n.spare[:])
	}
}

func (n *Noise) generate(x []complex64) {
	if useAVX2 {
		noiseAVX2(x, &n.state, n.rms)
		return
	}
	for k := range x {
		// Above 0 and at most 1. The least value allows a power 21 times the mean.
		uniform := float64(float32(n.next(k%noiseLanes)>>1|1)) / (1 << 31)
		sin, cos := math.Sincos(float64(int32(n.next(k%noiseLanes))) * (math.Pi / (1 << 31)))
		size := float64(n.rms) * math.Sqrt(-math.Log(uniform))
		x[k] = complex(float32(size*cos), float32(size*sin))
	}
}

func (n *Noise) next(lane int) uint32 {
	a, b, c, d := n.state[0][lane], n.state[1][lane], n.state[2][lane], n.state[3][lane]
	n.state[0][lane], n.state[1][lane] = a^d^b, b^c^a
	n.state[2][lane], n.state[3][lane] = c^a^b<<9, bits.RotateLeft32(d^b, 11)
	return a + d
}
