package iqfile_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// Two samples, as hackrf_transfer writes them. Open does the same for a file, and
// finds the format and the rate from its header or name.
func ExampleNewReader() {
	raw := bytes.NewReader([]byte{0x40, 0x00, 0xE0, 0x80})
	r, err := iqfile.NewReader(raw, iqfile.Options{Format: iqfile.CS8, Rate: 2e6})
	if err != nil {
		log.Fatal(err)
	}
	samples := make([]complex64, 2)
	n, err := r.Read(samples)
	fmt.Println(samples[:n], err)
	// Output: [(0.5+0i) (-0.25-1i)] <nil>
}
