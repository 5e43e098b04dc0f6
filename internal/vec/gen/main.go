// Command gen writes the AVX2 kernels of package vec, whose portable forms say
// what each computes. It is a module of its own, so that only it needs avo.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	filter()
	polyphase()
	interpolate()
	rotate()
	add()
	turns()
	correlate()
	copyEnergy()
	fromInt8()
	toInt8()
	noise()
	forward()
	descramble()
	Generate()
}

// kernel writes one function.
func kernel(name, signature string, body func()) {
	TEXT(name+"AVX2", NOSPLIT, "func"+signature)
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

func base(name string) Register   { return Load(Param(name).Base(), GP64()) }
func length(name string) Register { return Load(Param(name).Len(), GP64()) }
func word(name string) Register   { return Load(Param(name), GP64()) }

func at(pointer Register, offset int) Mem { return Mem{Base: pointer, Disp: offset} }

func copyOf(r Register) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

var labels int

// loop repeats body while count is at least step, and takes step off it each time.
func loop(count Register, step int, body func()) {
	labels++
	top, end := fmt.Sprint("loop", labels), fmt.Sprint("end", labels)
	CMPQ(count, U8(step))
	JL(LabelRef(end))
	Label(top)
	body()
	SUBQ(U8(step), count)
	CMPQ(count, U8(step))
	JGE(LabelRef(top))
	Label(end)
}

func advance(bytes int, pointers ...Register) {
	for _, p := range pointers {
		ADDQ(U32(bytes), p)
	}
}

func zeros(n int) []VecVirtual {
	v := make([]VecVirtual, n)
	for i := range v {
		v[i] = YMM()
		VXORPS(v[i], v[i], v[i])
	}
	return v
}

func load(from Mem) VecVirtual {
	v := YMM()
	VMOVUPS(from, v)
	return v
}

// spread is a float32 parameter in every lane.
func spread(name string) VecVirtual {
	v := YMM()
	VBROADCASTSS(Load(Param(name), XMM()), v)
	return v
}

var tables = map[[8]uint32]Mem{}

// table is a vector in read-only memory.
func table(lanes [8]uint32) Mem {
	if _, ok := tables[lanes]; !ok {
		tables[lanes] = GLOBL(fmt.Sprint("table", len(tables)), RODATA|NOPTR)
		for i, v := range lanes {
			DATA(4*i, U32(v))
		}
	}
	return tables[lanes]
}

func integer(v uint32) Mem { return table([8]uint32{v, v, v, v, v, v, v, v}) }
func float(v float64) Mem  { return integer(math.Float32bits(float32(v))) }

// instruction takes two operands, in Go's order, and a destination.
type instruction interface {
	func(...Op) | func(a, b, to Op)
}

// apply gives an instruction a new destination, and half one of 128 bits.
func apply[I instruction](i I, a, b Op) VecVirtual { return into(YMM(), i, a, b) }
func half[I instruction](i I, a, b Op) VecVirtual  { return into(XMM(), i, a, b) }

func into[I instruction](to VecVirtual, i I, a, b Op) VecVirtual {
	switch emit := any(i).(type) {
	case func(...Op):
		emit(a, b, to)
	case func(a, b, to Op):
		emit(a, b, to)
	}
	return to
}

// swapped exchanges I and Q.
func swapped(v Op) VecVirtual { return apply(VPERMILPS, U8(0xB1), v) }

// parts has the real parts of v in all lanes of one vector, and the imaginary in another.
func parts(v Op) (re, im VecVirtual) {
	re, im = YMM(), YMM()
	VMOVSLDUP(v, re)
	VMOVSHDUP(v, im)
	return re, im
}

// powers has each sample's power in both of its lanes.
func powers(v VecVirtual) VecVirtual {
	squares := apply(VMULPS, v, v)
	return apply(VADDPS, swapped(squares), squares)
}
