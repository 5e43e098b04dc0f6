package lmac_test

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// A block survives three wrong bits, but not another cell's scrambling.
func ExampleCoder() {
	cell := lmac.CellScrambling(ident.Cell{MNI: ident.MNI{MCC: 901, MNC: 4321}, Colour: 23})
	block := make(bits.String, lmac.SCHHU.Bits())
	copy(block, bits.Must("10110"))

	var coder lmac.Coder
	var soft []int8
	for _, bit := range coder.Encode(nil, lmac.SCHHU, cell, block) {
		soft = append(soft, 50-100*int8(bit)) // positive is 0
	}
	soft[3], soft[70], soft[150] = -soft[3], -soft[70], -soft[150]

	got, ok := coder.Decode(nil, lmac.SCHHU, cell, soft)
	fmt.Println(len(soft), "bits on air:", got[:5], ok)
	_, ok = coder.Decode(nil, lmac.SCHHU, lmac.CellScrambling(ident.Cell{Colour: 1}), soft)
	fmt.Println("in another cell:", ok)
	// Output:
	// 168 bits on air: 10110 true
	// in another cell: false
}
