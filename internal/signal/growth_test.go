package signal_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"testing"

	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/burst"
)

// lastRead ends a stream, and notes the heap while the decoder still holds all that it has.
type lastRead struct{ heap uint64 }

func (r *lastRead) Read([]byte) (int, error) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	r.heap = stats.HeapAlloc
	return 0, io.EOF
}

// BenchmarkDecodeGrowth decodes a stream, and one of ten times its size.
func BenchmarkDecodeGrowth(b *testing.B) {
	stream := vectors.Read(b, "tetra-phy/dl-offair-testnet.bits")
	stream = stream[:len(stream)/burst.SlotBits*burst.SlotBits]
	for _, copies := range []int{10, 100} {
		slots := copies * len(stream) / burst.SlotBits
		b.Run(fmt.Sprint(slots, " slots"), func(b *testing.B) {
			var end lastRead
			for b.Loop() {
				var parts []io.Reader
				for range copies {
					parts = append(parts, bytes.NewReader(stream))
				}
				d := signal.Decoding{Options: signal.Options{Air: "tetra-dl", Format: "bits"}, Path: "-", Stdin: io.MultiReader(append(parts, &end)...)}
				if _, err := d.Run(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*slots), "ns/slot")
			b.ReportMetric(float64(end.heap)/1000, "kB-heap")
		})
	}
}
