package signal_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/burst"
)

func BenchmarkDecodeTETRABits(b *testing.B) {
	stream := vectors.Read(b, "tetra-phy/dl-offair-testnet.bits")
	stream = bytes.Repeat(stream[:len(stream)/burst.SlotBits*burst.SlotBits], 10)
	for b.Loop() {
		d := signal.Decoding{Options: signal.Options{Air: "tetra-dl", Format: "bits"}, Path: "-", Stdin: bytes.NewReader(stream)}
		if _, err := d.Run(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*len(stream)/burst.SlotBits)/b.Elapsed().Seconds(), "slots/s")
}
