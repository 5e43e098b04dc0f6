package lmac

import (
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// The shortened (30, 14) Reed-Muller code of the AACH (8.2.3.2).

const (
	rmDataBits   = 14
	rmParityBits = 16
	rmBits       = rmDataBits + rmParityBits
)

// rmRows is the parity that each data bit contributes.
var rmRows = [rmDataBits]uint16{
	0x9B60, 0x2DE0, 0xFC20, 0xE03C, 0x983A, 0x5436, 0x2C2E,
	0xFFDF, 0x8339, 0x42B5, 0x21AD, 0x1273, 0x096B, 0x04E7,
}

// rmMinCosine is how closely the soft bits must point at the best code word. The
// AACH has no CRC, so this is its only check. It admits two hard errors of the
// three that the code could correct.
const rmMinCosine = 0.81

func rmParity(data bits.String) (parity uint16) {
	for i, b := range data {
		parity ^= rmRows[i] * uint16(b)
	}
	return parity
}

func encodeReedMuller(dst, type1 bits.String) bits.String {
	return append(dst, type1...).AppendUint(uint64(rmParity(type1)), rmParityBits)
}

// decodeReedMuller appends the data of the most likely code word.
func decodeReedMuller(dst bits.String, soft []int8) (bits.String, bool) {
	var buffer [rmBits]byte
	hard := appendHard(buffer[:0], soft)
	syndrome := rmParity(hard[:rmDataBits]) ^ uint16(hard[rmDataBits:].Uint())
	if syndrome == 0 && !slices.Contains(soft, 0) {
		return append(dst, hard[:rmDataBits]...), true
	}

	search := rmSearch{bestCost: math.MaxInt}
	sum, energy := 0, 0
	for i, v := range soft {
		w := max(int(v), -int(v))
		search.weights[i] = w
		sum += w
		energy += w * w
	}
	if syndrome == 0 {
		search.bestCost = 0
	} else {
		search.try(0, 0, syndrome, 0)
	}

	cosine := float64(sum-2*search.bestCost) / math.Sqrt(float64(rmBits*max(energy, 1)))
	data := hard[:rmDataBits].Uint() ^ uint64(search.bestFlips)
	return dst.AppendUint(data, rmDataBits), cosine >= rmMinCosine
}

// rmSearch looks for the code word that overrules the least weight of soft bits.
// It is exhaustive, but gives up a branch once that costs more than the best.
type rmSearch struct {
	weights   [rmBits]int
	bestCost  int
	bestFlips uint16
}

// try weighs the word with these data bits flipped, at this cost, and then those
// that flip further bits from index from on.
func (s *rmSearch) try(from int, flips, syndrome uint16, cost int) {
	total := cost
	for i, w := range s.weights[rmDataBits:] {
		total += w * int(syndrome>>(rmParityBits-1-i)&1)
	}
	if total < s.bestCost {
		s.bestCost, s.bestFlips = total, flips
	}
	for i := from; i < rmDataBits; i++ {
		if c := cost + s.weights[i]; c < s.bestCost {
			s.try(i+1, flips|1<<(rmDataBits-1-i), syndrome^rmRows[i], c)
		}
	}
}
