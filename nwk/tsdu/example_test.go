package tsdu_test

import (
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// A codec is made from definitions: here, the built-in ones.
func Example() {
	codec, err := tsdu.NewCodec(tsdu.BuiltIn())
	if err != nil {
		log.Fatal(err)
	}
	abort := tsdu.UAbort{Cause: tsdu.ClearedByUser}
	octets, err := codec.Encode(abort)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: % x\n", tsdu.Name(abort), octets)
	// Output: U_ABORT: 0d 05
}
