package mac_test

import (
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// A handset's random access, which carries an acknowledgement.
func ExampleParseUplink() {
	block := mac.Block{Channel: lmac.SCHHU, Bits: make(bits.String, lmac.SCHHU.Bits())}
	copy(block.Bits, bits.Must(""+
		"0"+"1"+"0"+ // MAC-ACCESS, with fill bits, not encrypted
		"00"+"000000000000001111101001"+ // from SSI 1001
		"0"+ // no length: it fills the block
		"00111"+ // the TM-SDU
		"1")) // the first fill bit

	pdus, err := mac.ParseUplink(block)
	if err != nil {
		log.Fatal(err)
	}
	from, _ := pdus[0].Source()
	fmt.Println(pdus[0].Header.Name(), "from", from.SSI, "carries", pdus[0].SDU)
	// Output: MAC-ACCESS from 1001 carries 00111
}
