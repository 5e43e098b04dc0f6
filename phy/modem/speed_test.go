package modem_test

import (
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// job is one slot's work.
type job struct {
	name string
	run  func()
}

// streaming feeds a receiver one slot of x at a time, round and round.
func streaming(rx receiver, x []complex64) func() {
	var r burst.Received
	at := 0
	return func() {
		rx.Write(x[at:][:slot])
		at = (at + slot) % len(x)
		for rx.Next(&r) {
			continue
		}
	}
}

func slotted(x []complex64) func() {
	rx := modem.NewUplinkReceiver()
	var out [2]burst.Received
	at := 0
	return func() {
		rx.Receive(x[at:][:window], &out)
		at = (at + slot) % (len(x) - slot)
	}
}

func jobs() []job {
	const slots = 120
	rng := seeded(1)
	down, bursts := downlink(rng, slots, everyDownlinkKind...)
	down = addNoise(rng, shift(down[:slots*slot], 100), 20)
	up := addNoise(rng, make([]complex64, slots*slot), 20)
	var normal sent
	for i := range slots {
		normal = addUplink(rng, up, burst.Uplink, 0, float64(i*slot+modem.UplinkMargin), 0)
	}
	noise := addNoise(rng, make([]complex64, slots*slot), 20)

	downTx, upTx, out := modem.NewDownlinkTransmitter(), modem.NewUplinkTransmitter(), make([]complex64, slot)
	return []job{
		{"downlink transmitter", func() { downTx.Modulate(out, bursts[0].bits) }},
		{"downlink receiver locked", streaming(modem.NewDownlinkReceiver(), down)},
		{"downlink receiver searching", streaming(modem.NewDownlinkReceiver(), noise)},
		{"uplink transmitter", func() { upTx.Modulate(normal.bits, 0, 0.3, 50) }},
		{"uplink receiver busy", slotted(up)},
		{"uplink receiver empty", slotted(noise)},
		{"uplink scanner busy", streaming(modem.NewUplinkScanner(), up)},
		{"uplink scanner empty", streaming(modem.NewUplinkScanner(), noise)},
	}
}

func TestNoAllocationPerSlot(t *testing.T) {
	for _, j := range jobs() {
		// One run of many slots, because the mean over runs is rounded down. The
		// run that AllocsPerRun makes first lets the buffers grow.
		if n := testing.AllocsPerRun(1, func() {
			for range 240 {
				j.run()
			}
		}); n != 0 {
			t.Errorf("%s: %v allocations in 240 slots", j.name, n)
		}
	}
}

func BenchmarkSlot(b *testing.B) {
	for _, j := range jobs() {
		b.Run(j.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				j.run()
			}
			b.ReportMetric(float64(b.N)*slot/modem.Rate/b.Elapsed().Seconds(), "×realtime")
		})
	}
}
