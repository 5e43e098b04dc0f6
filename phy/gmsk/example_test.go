package gmsk_test

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/gmsk"
)

// The demodulator is told the timing roughly, and refines it.
func Example() {
	modulator := gmsk.NewModulator(false, 0)
	var signal []complex64
	for _, word := range []uint64{0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb} {
		signal = modulator.Append(signal, word, 64)
	}

	const start = (16 + gmsk.DelayBits) * gmsk.BitSamples // of bit 16
	d, soft := gmsk.NewDemodulator(), make([]float32, 10*gmsk.BlockBits)
	sync := d.Demodulate(soft, signal, gmsk.Sync{Start: start + 2}, 1)
	fmt.Printf("told sample %d, found %.0f\n", start+2, d.Measure(soft, signal, sync).Start)
	// Output: told sample 92, found 90
}
