package main

/*
#cgo LDFLAGS: -losmocore
#include <osmocom/core/conv.h>

static uint8_t outputs[16][2], states[16][2];
static struct osmo_conv_code code = {.N = 4, .K = 5, .len = 284, .next_output = outputs, .next_state = states};

// describe fills the tables of TETRA's mother code (EN 300 392-2, 8.2.3.1.1).
static void describe(void) {
	const int generators[4] = {023, 035, 027, 033};
	for (int cell = 0; cell < 32; cell++) {
		states[cell >> 1][cell & 1] = cell & 15;
		for (int g = 0; g < 4; g++)
			outputs[cell >> 1][cell & 1] |= __builtin_parity(cell & generators[g]) << (3 - g);
	}
}

static void encode(const uint8_t *in, uint8_t *out) { osmo_conv_encode(&code, in, out); }

static void decode(const int8_t *soft, uint8_t *out, int blocks) {
	for (int i = 0; i < blocks; i++)
		osmo_conv_decode(&code, soft + i * 288 * 4, out + i * 284);
}
*/
import "C"

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// viterbi times all of our decoding of SCH/F, from scrambled soft bits to the
// CRC, against libosmocore's Viterbi decoder alone.
func viterbi() error {
	const (
		blocks     = 200
		inputBits  = 284
		motherBits = 4 * 288
		scrambling = 0x1234567
	)
	C.describe()
	rng := rand.New(rand.NewPCG(1, 0))
	soften := func(bit byte) int8 { return int8(40*(1-2*float64(bit)) + 12*rng.NormFloat64()) }
	var coder lmac.Coder
	var sent bits.String
	var ourSoft, theirSoft []int8
	for range blocks {
		block, mother := make(bits.String, inputBits), make([]byte, motherBits)
		for i := range block {
			block[i] = byte(rng.IntN(2))
		}
		sent = append(sent, block...)
		for _, bit := range coder.Encode(nil, lmac.SCHF, scrambling, block[:lmac.SCHF.Bits()]) {
			ourSoft = append(ourSoft, soften(bit))
		}
		C.encode((*C.uint8_t)(&block[0]), (*C.uint8_t)(&mother[0]))
		for i, bit := range mother {
			theirSoft = append(theirSoft, soften(bit)*[8]int8{1, 1, 0, 0, 1}[i%8]) // punctured to rate 2/3
		}
	}

	got, right := make(bits.String, len(sent)), true
	var ours, theirs time.Duration = math.MaxInt64, math.MaxInt64
	for range 1000 {
		start := time.Now()
		for i := range blocks {
			_, ok := coder.Decode(got[i*inputBits:][:0], lmac.SCHF, scrambling, ourSoft[i*lmac.SCHF.CodedBits():])
			right = right && ok
		}
		middle := time.Now()
		C.decode((*C.int8_t)(&theirSoft[0]), (*C.uint8_t)(&got[0]), blocks)
		ours, theirs = min(ours, middle.Sub(start)), min(theirs, time.Since(middle))
	}
	if !right || !slices.Equal(got, sent) {
		return errors.New("a decoder got a block wrong, so its speed means nothing")
	}
	row("Viterbi, SCH/F, soft input", "2 times the peer", "%.0f blocks/s: %.1f times libosmocore's %.0f",
		blocks/ours.Seconds(), theirs.Seconds()/ours.Seconds(), blocks/theirs.Seconds())
	return nil
}
