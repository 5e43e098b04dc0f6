package virtual

import "math"

// noise is a source of complex white Gaussian noise.
//
// It uses the ziggurat method of Marsaglia and Tsang, as rand.NormFloat64 does,
// but gets both parts of a sample from one random word, with no call. Noise is
// most of what a simulated receiver costs.
type noise struct {
	state uint64  // of a SplitMix64 generator
	sigma float32 // of each part
}

// newNoise makes one of a seed's independent sources, with the given RMS magnitude.
func newNoise(seed, number uint64, rms float64) noise {
	return noise{scramble(scramble(seed) + number), float32(rms / math.Sqrt2)}
}

func (n *noise) word() uint64 {
	n.state += 0x9e3779b97f4a7c15
	return scramble(n.state)
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// The ziggurat covers half the bell curve with layers of equal area. Layer 0 is
// the lowest and includes the tail.
const (
	layers    = 256
	tailStart = 3.6541528853610088
	layerArea = 0.00492867323399
)

// width[i] is the width of layer i, and height[i] the height of its lower edge.
var width, height = ziggurat()

func ziggurat() (width, height [layers + 1]float32) {
	width[0] = float32(layerArea / bell(tailStart))
	x := tailStart
	for i := 1; i < layers; i++ {
		width[i], height[i] = float32(x), float32(bell(x))
		x = math.Sqrt(-2 * math.Log(bell(x)+layerArea/x))
	}
	height[layers] = 1
	return width, height
}

func bell(x float64) float64 { return math.Exp(-x * x / 2) }

func (n *noise) fill(buf []complex64) {
	if n.sigma == 0 {
		clear(buf)
		return
	}
	for i := range buf {
		word := n.word()
		re, sure := propose(uint32(word))
		if !sure {
			re = n.settle(uint32(word))
		}
		im, sure := propose(uint32(word >> 32))
		if !sure {
			im = n.settle(uint32(word >> 32))
		}
		buf[i] = complex(n.sigma*re, n.sigma*im)
	}
}

// propose picks a layer with the low 8 bits and a place in it with the others.
// The place is sure to be under the curve if the next layer covers it.
func propose(bits uint32) (x float32, sure bool) {
	layer := bits % layers
	x = float32(int32(bits)>>7|1) * (1.0 / (1 << 24)) * width[layer]
	return x, x*x < width[layer+1]*width[layer+1]
}

// settle finishes the one draw in seventy that propose is not sure of.
func (n *noise) settle(bits uint32) float32 {
	for ; ; bits = uint32(n.word()) {
		x, sure := propose(bits)
		layer := bits % layers
		switch low, high := float64(height[layer]), float64(height[layer+1]); {
		case sure:
			return x
		case layer == 0:
			return float32(math.Copysign(n.tail(), float64(x)))
		case low+n.uniform()*(high-low) < bell(float64(x)):
			return x
		}
	}
}

// tail draws from the curve beyond tailStart.
func (n *noise) tail() float64 {
	for {
		x, y := -math.Log(n.uniform())/tailStart, -math.Log(n.uniform())
		if 2*y > x*x {
			return tailStart + x
		}
	}
}

// uniform is above 0 and at most 1.
func (n *noise) uniform() float64 { return float64(n.word()>>11+1) / (1 << 53) }
