package nwk_test

import (
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
)

// A PDU is a plain struct.
func Example() {
	sdu, err := nwk.Encode(cmce.DRelease{Call: 7, Cause: cmce.SwMIRequested})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("protocol", sdu[:3], "type", sdu[3:8], "call", sdu[8:22])

	pdu, err := nwk.DecodeDownlink(sdu)
	if release, ok := pdu.(cmce.DRelease); ok && err == nil {
		fmt.Println(release.Name(), "of call", release.Call)
	}
	// Output:
	// protocol 010 type 00110 call 00000000000111
	// D-RELEASE of call 7
}
