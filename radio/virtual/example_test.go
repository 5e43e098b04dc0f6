package virtual_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/radio/virtual"
)

// One radio hears another, at the level of the sender's port.
func Example() {
	air := virtual.New(virtual.Config{Rate: 72000, Seed: 1})
	base := air.Open(virtual.Port{Name: "base", Level: -70, Noise: -174})
	handset := air.Open(virtual.Port{Name: "handset", Noise: -174})

	const downlink, uplink = 422_012_500, 412_012_500
	carrier := slices.Repeat([]complex64{1}, 1000)
	if err := errors.Join(base.Tune(uplink, downlink), handset.Tune(downlink, uplink), base.Write(carrier, 100)); err != nil {
		log.Fatal(err)
	}
	heard := make([]complex64, 500)
	if _, _, err := handset.Read(heard); err != nil {
		log.Fatal(err)
	}
	i, q := float64(real(heard[400])), float64(imag(heard[400]))
	fmt.Printf("%.0f dBm\n", 10*math.Log10(i*i+q*q))
	// Output: -70 dBm
}
