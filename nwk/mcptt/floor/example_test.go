package floor_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// A Floor Granted that asks for an acknowledgement.
func ExampleParse() {
	datagram, err := hex.DecodeString("91cc0004" + "11223344" + "4d435054" + "0102001e" + "00020500")
	if err != nil {
		log.Fatal(err)
	}
	messages, err := floor.Parse(datagram)
	if err != nil {
		log.Fatal(err)
	}
	granted := messages[0]
	seconds, _ := floor.Get[floor.Duration](granted)
	fmt.Printf("%v for %d s; wants a Floor Ack: %t\n", granted.Type, seconds, granted.AckRequired)
	// Output: Floor Granted for 30 s; wants a Floor Ack: true
}
