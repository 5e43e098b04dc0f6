package llc_test

import (
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Reading a BL-DATA, and writing its acknowledgement.
func Example() {
	pdu, err := llc.Decode(bits.Must("0001" + "1" + "101101"))
	if err != nil {
		log.Fatal(err)
	}
	data := pdu.(llc.BLData)
	fmt.Println(data.Name(), "number", data.NS, "carries", data.SDU)

	fmt.Println(llc.Encode(llc.BLAck{NR: data.NS}))
	// Output:
	// BL-DATA number 1 carries 101101
	// 00111 <nil>
}
