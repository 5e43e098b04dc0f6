package modem_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

func expectLost(t *testing.T, bursts []sent, got []burst.Received, mayLose ...int) {
	t.Helper()
	for _, i := range lost(bursts, got) {
		if !slices.Contains(mayLose, i) {
			t.Errorf("burst %d was lost", i)
		}
	}
}

func expectResyncs(t *testing.T, got []burst.Received, want int) {
	t.Helper()
	n := 0
	for i, r := range got {
		if r.Resync {
			n++
		} else if i == 0 || math.Abs(r.SN1-got[i-1].SN1-slot) > 16 {
			t.Errorf("the burst at %.0f is out of step, but has no Resync", r.SN1)
		}
	}
	if n != want {
		t.Errorf("%d bursts have Resync, want %d", n, want)
	}
}

func TestDownlinkFrequencyAndClockErrors(t *testing.T) {
	for i, c := range []struct{ hz, ppm float64 }{{0, 0}, {3000, 50}, {3000, -50}, {-3000, 50}, {-3000, -50}, {2250, 0}, {-1125, 100}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			rng, clock := seeded(uint64(i)), 1+c.ppm*1e-6
			x, bursts := downlink(rng, 200, everyDownlinkKind...)
			x = addNoise(rng, shift(upconvert(t, x, modem.Rate*clock, 0), c.hz), 12)
			got := receiveAll(modem.NewDownlinkReceiver(), amplify(x, 1e-5))
			if len(got) != len(bursts) {
				t.Fatalf("got %d slots, want %d", len(got), len(bursts))
			}
			var snr float64
			for i, r := range got {
				bursts[i].sn1 *= clock
				near(t, "SN1", r.SN1, bursts[i].sn1, 0.2)
				near(t, "frequency error", r.FrequencyError, c.hz, 5)
				near(t, "power", r.Power, -100+0.27, 0.7) // with the noise in the channel
				snr += r.SNR / float64(len(got))
			}
			near(t, "mean Es/N0", snr, 12, 0.3)
			expectLost(t, bursts, got)
			expectResyncs(t, got, 1)
		})
	}
}

func TestDownlinkFollowsFrequency(t *testing.T) {
	rng := seeded(1)
	x, bursts := downlink(rng, 150, everyDownlinkKind...)
	for i := range 100 { // a glide of 2.5 kHz
		shift(x[i*slot+modem.TransmitDelay:], 25)
	}
	shift(x[120*slot+modem.TransmitDelay:], -4500)
	got := receiveAll(modem.NewDownlinkReceiver(), addNoise(rng, x, 14))
	expectLost(t, bursts, got)
	expectResyncs(t, got, 1)
	near(t, "last frequency error", got[len(got)-1].FrequencyError, -2000, 5)
}

func TestDownlinkAtAnyRateAndOffset(t *testing.T) {
	for _, c := range []struct{ rate, offset float64 }{
		{36000, 0}, {44100, 3000}, {48000, 0}, {96000, -25000}, {123_456.7, 40000}, {2_048_000, 612_500}, {20e6, -7_312_500},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			x, bursts := downlink(seeded(2), 4, everyDownlinkKind...)
			x = upconvert(t, shift(x, 3000), c.rate, c.offset)
			got := receiveAll(modem.NewDownlinkReceiver(), downconvert(t, x, c.rate, c.offset))
			expectLost(t, bursts, got)
			for i, r := range got {
				near(t, "SN1", r.SN1, bursts[i].sn1, 0.05)
				near(t, "frequency error", r.FrequencyError, 3000, 1)
				near(t, "power", r.Power, 0, 0.1)
				if r.SNR < 30 {
					t.Errorf("Es/N0 is only %.1f dB", r.SNR)
				}
			}
		})
	}
}

func TestDownlinkBetweenStrongNeighbours(t *testing.T) {
	const rate, offset = 500_000, 100_000
	rng := seeded(3)
	x, bursts := downlink(rng, 12, everyDownlinkKind...)
	x = upconvert(t, x, rate, offset)
	for _, away := range []float64{-25000, 25000, 72000, -125_000} {
		neighbour, _ := downlink(rng, 12, burst.Sync)
		for i, v := range upconvert(t, amplify(neighbour, 316), rate, offset+away) { // 50 dB up
			x[i] += v
		}
	}
	expectLost(t, bursts, receiveAll(modem.NewDownlinkReceiver(), downconvert(t, x, rate, offset)))
}

func TestDownlinkSlips(t *testing.T) {
	for _, samples := range []int{-1, 1, -2, 2, -4, 7, -72, 72, -333, 511, -900, 1000, -2500, 2500} {
		t.Run(fmt.Sprint(samples), func(t *testing.T) {
			rng := seeded(4)
			x, bursts := downlink(rng, 24, everyDownlinkKind...)
			const at = 10*slot + 700
			x = slices.Concat(x[:at], make([]complex64, max(samples, 0)), x[at-min(samples, 0):])
			var damaged []int
			for i := 10; i <= (at-min(samples, 0))/slot; i++ {
				damaged = append(damaged, i)
			}
			for i := 11; i < len(bursts); i++ {
				bursts[i].sn1 += float64(samples)
			}
			got := receiveAll(modem.NewDownlinkReceiver(), addNoise(rng, x, 13))
			expectLost(t, bursts, got, damaged...)
			if max(samples, -samples) > 12 {
				expectResyncs(t, got, 2)
			} else {
				expectResyncs(t, got, 1)
			}
		})
	}
}

func TestDownlinkSkip(t *testing.T) {
	for _, c := range []struct {
		slots, resyncs int
		extra          int64
	}{{1, 1, 0}, {20, 1, 0}, {50, 2, 0}, {50, 2, 1 << 40}} {
		x, bursts := downlink(seeded(5), 70, everyDownlinkKind...)
		const at = 5*slot + 500
		var damaged []int
		for i := 5; i < len(bursts); i++ {
			if bursts[i].sn1 += float64(c.extra); i <= 5+c.slots {
				damaged = append(damaged, i)
			}
		}
		rx := modem.NewDownlinkReceiver()
		rx.Write(x[:at])
		rx.Skip(int64(c.slots*slot) + c.extra)
		got := receiveAll(rx, x[at+c.slots*slot:])
		expectLost(t, bursts, got, damaged...)
		expectResyncs(t, got, c.resyncs)
	}
}

func TestDownlinkLosesAndRegainsLock(t *testing.T) {
	rng := seeded(6)
	x, bursts := downlink(rng, 5, burst.Downlink)
	rx := modem.NewDownlinkReceiver()
	got := feed(rx, addNoise(rng, slices.Concat(x, make([]complex64, 20*slot+100)), 15))
	if len(got) != 25 || got[24].Kind != burst.None || !rx.Locked() {
		t.Fatalf("got %d slots and lock %v, want 25 and the lock held", len(got), rx.Locked())
	}
	near(t, "power of the noise", got[24].Power, -15, 1)
	if feed(rx, addNoise(rng, make([]complex64, 30*slot+23), 15)); rx.Locked() {
		t.Fatal("still locked after 50 slots of noise")
	}
	for i := range bursts {
		bursts[i].sn1 += float64(len(x) + 50*slot + 123)
	}
	got = receiveAll(rx, addNoise(rng, shift(x, -2000), 15))
	expectLost(t, bursts, got)
	expectResyncs(t, got, 1)
}

func TestDownlinkLooksBackFromItsLock(t *testing.T) {
	rng := seeded(7)
	x, bursts := downlink(rng, 8, burst.Downlink, burst.DownlinkSplit)
	// Without sequence q, the first five bursts cannot start a lock.
	for i := range 6 {
		at := i*slot + modem.TransmitDelay
		clear(x[max(0, at-18) : at+24])
	}
	got := receiveAll(modem.NewDownlinkReceiver(), addNoise(rng, x, 20))
	expectLost(t, bursts, got)
	expectResyncs(t, got, 1)
}

func TestDownlinkLatency(t *testing.T) {
	x, bursts := downlink(seeded(8), 10, everyDownlinkKind...)
	clear(x[5*slot : 7*slot])
	x = append(x, make([]complex64, slot)...)
	rx := modem.NewDownlinkReceiver()
	n := 0
	for i := range x {
		rx.Write(x[i : i+1])
		for _, r := range drain(rx) {
			if n++; !r.Resync {
				near(t, "samples from the slot's end to its delivery", float64(i+1)-(r.SN1-4+slot), 56, 1.5)
			}
		}
	}
	if n < len(bursts) {
		t.Errorf("got %d slots, want %d", n, len(bursts))
	}
}

// junk is signals that are not TETRA bursts.
func junk(slots int) map[string][]complex64 {
	rng := seeded(9)
	random := make([]complex64, slots*slot)
	tx := modem.NewDownlinkTransmitter()
	for piece := range slices.Chunk(random, slot) {
		tx.Modulate(piece, randomBits(rng, burst.SlotBits))
	}
	return map[string][]complex64{
		"silence":        make([]complex64, slots*slot),
		"noise":          addNoise(rng, make([]complex64, slots*slot), 0),
		"tone":           shift(slices.Repeat([]complex64{1}, slots*slot), 2250),
		"random symbols": random,
	}
}

func TestDownlinkIgnoresJunk(t *testing.T) {
	for name, x := range junk(1000) {
		if got := receiveAll(modem.NewDownlinkReceiver(), x); len(got) > 0 {
			t.Errorf("locked on %s at sample %.0f", name, got[0].SN1)
		}
	}
}

func TestDownlinkOutlivesBadSamples(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	for _, bad := range []complex64{complex(nan, 0), complex(1, inf), math.MaxFloat32, 9e14} {
		x, bursts := downlink(seeded(10), 12, everyDownlinkKind...)
		for i := 4*slot + 100; i < 6*slot-100; i += 3 {
			x[i] = bad
		}
		got := receiveAll(modem.NewDownlinkReceiver(), x)
		expectLost(t, bursts, got, 4, 5)
		for _, r := range got {
			if sum := r.SN1 + r.FrequencyError + r.Power + r.SNR; math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("after %v: %+v", bad, r)
			}
		}
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestStreamingMemoryIsBounded(t *testing.T) {
	signal, _ := downlink(seeded(11), 48, everyDownlinkKind...)
	for _, rx := range []receiver{modem.NewDownlinkReceiver(), modem.NewUplinkScanner()} {
		for _, x := range [][]complex64{junk(48)["noise"], signal[:48*slot]} {
			before := liveHeap()
			for range 20 { // 8 MB
				feed(rx, x)
			}
			if grown := liveHeap() - before; grown > 1<<20 {
				t.Errorf("%T grew by %d bytes", rx, grown)
			}
			runtime.KeepAlive(rx)
		}
	}
}
