package iqfile

import (
	"encoding/binary"
	"math"
	"slices"
)

// encoding is how the two numbers of a sample are stored.
type encoding struct {
	bytes     int // of one number
	float     bool
	bigEndian bool
	zero      float64 // the stored value of 0 if integers are unsigned, else 0
}

var rawEncodings = map[Format]encoding{
	CS8:  {bytes: 1},
	CU8:  {bytes: 1, zero: 127.5},
	CS16: {bytes: 2},
	CF32: {bytes: 4, float: true},
}

// size is the number of bytes in a sample.
func (e encoding) size() int { return 2 * e.bytes }

// fullScale is the integer that stands for 1.
func (e encoding) fullScale() float64 { return float64(uint64(1) << (8*e.bytes - 1)) }

// decode fills out from data, which it may change. A sample that is not finite
// would poison every filter after it, so it becomes 0 and is counted.
func (e encoding) decode(out []complex64, data []byte) (notFinite int) {
	if e.bigEndian {
		for number := range slices.Chunk(data, e.bytes) {
			slices.Reverse(number)
		}
	}
	switch {
	case e.float:
		return e.decodeFloats(out, data)
	case e.bytes == 1:
		e.decodeBytes(out, data)
	case e.bytes == 2 && e.zero == 0:
		for i := range out {
			both := binary.LittleEndian.Uint32(data[4*i:])
			out[i] = complex(float32(int16(both))/(1<<15), float32(int16(both>>16))/(1<<15))
		}
	default:
		for i := range out {
			out[i] = complex(e.integer(data[2*i*e.bytes:]), e.integer(data[(2*i+1)*e.bytes:]))
		}
	}
	return 0
}

func (e encoding) decodeBytes(out []complex64, data []byte) {
	flip, zero := byte(0), float32(e.zero)
	if zero == 0 {
		flip, zero = 0x80, 128 // makes a signed byte unsigned
	}
	for i := range out {
		out[i] = complex((float32(data[2*i]^flip)-zero)/128, (float32(data[2*i+1]^flip)-zero)/128)
	}
}

func (e encoding) decodeFloats(out []complex64, data []byte) (notFinite int) {
	le := binary.LittleEndian
	for i := range out {
		var re, im float32
		if e.bytes == 4 {
			re, im = math.Float32frombits(le.Uint32(data[8*i:])), math.Float32frombits(le.Uint32(data[8*i+4:]))
		} else {
			re = float32(math.Float64frombits(le.Uint64(data[16*i:])))
			im = float32(math.Float64frombits(le.Uint64(data[16*i+8:])))
		}
		if re*0+im*0 != 0 { // NaN, also for an infinity
			re, im = 0, 0
			notFinite++
		}
		out[i] = complex(re, im)
	}
	return notFinite
}

// integer reads one little-endian number of any width.
func (e encoding) integer(data []byte) float32 {
	var stored int64
	for i, b := range data[:e.bytes] {
		stored |= int64(b) << (8 * i)
	}
	if e.zero == 0 {
		spare := 64 - 8*e.bytes
		stored = stored << spare >> spare
	}
	return float32((float64(stored) - e.zero) / e.fullScale())
}

// encode appends samples in one of the raw encodings, and counts those that did not fit.
func (e encoding) encode(data []byte, samples []complex64) (_ []byte, clipped uint64) {
	le := binary.LittleEndian
	for _, x := range samples {
		if e.float {
			data = le.AppendUint32(le.AppendUint32(data, math.Float32bits(real(x))), math.Float32bits(imag(x)))
			continue
		}
		re, reFits := e.quantise(real(x))
		im, imFits := e.quantise(imag(x))
		if !reFits || !imFits {
			clipped++
		}
		if e.bytes == 1 {
			data = append(data, byte(re), byte(im))
		} else {
			data = le.AppendUint16(le.AppendUint16(data, uint16(re)), uint16(im))
		}
	}
	return data, clipped
}

// quantise rounds a number to the nearest stored value, and saturates.
func (e encoding) quantise(x float32) (stored int, fits bool) {
	if math.IsNaN(float64(x)) {
		return int(e.zero), false
	}
	scale := e.fullScale()
	lowest := math.Ceil(e.zero) - scale
	rounded := math.RoundToEven(float64(x)*scale + e.zero)
	held := min(max(rounded, lowest), lowest+2*scale-1)
	return int(held), held == rounded
}
