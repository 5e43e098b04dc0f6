package modem_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// tally counts the blocks that were due on a channel, those that failed their
// check, and those that passed it though they are not what was sent.
type tally struct{ due, lost, wrong int }

type tallies struct {
	crc, aach tally
	coder     lmac.Coder
	block     []byte
}

// add takes what was received for a burst. One of kind None stands for noise alone.
func (t *tallies) add(s sent, r *burst.Received) {
	soft := r.Data[:]
	t.crc.due += max(len(channels[s.kind]), 1)
	for _, ch := range channels[r.Kind] {
		t.check(&t.crc, ch, soft, s.payload)
		soft = soft[ch.CodedBits():]
	}
	if t.aach.due++; r.Kind != burst.None && r.Kind.Bits() == burst.SlotBits {
		t.check(&t.aach, lmac.AACH, r.AACH[:], s.aach)
	}
}

func (t *tallies) check(to *tally, ch lmac.Channel, soft []int8, want []byte) {
	var ok bool
	if t.block, ok = t.coder.Decode(t.block[:0], ch, cell, soft); !ok {
		to.lost++
	} else if !bytes.HasPrefix(want, t.block) && !bytes.HasSuffix(want, t.block) {
		to.wrong++
	}
}

// hiss returns what adds noise for an Es/N0 of 19 dB, faster than addNoise does.
func hiss(samples int) func([]complex64) {
	source, noise := vec.NewNoise(1, 0, 2*math.Pow(10, -19.0/20)), make([]complex64, samples)
	return func(x []complex64) {
		source.Fill(noise)
		vec.Add(x, noise, 1)
	}
}

// undetectedDownlink sends n bursts. Without a model, the cell is off the air for
// eight slots in every sixteen, so that a locked receiver reads noise.
func undetectedDownlink(tb testing.TB, n int, model string) (t tallies) {
	rng, tx, rx := seeded(3), modem.NewDownlinkTransmitter(), modem.NewDownlinkReceiver()
	const batch = 64
	bursts, fade := make([]sent, 2*batch), continuousFader(tb, model)
	x, r, addHiss := make([]complex64, batch*slot), new(burst.Received), hiss(batch*slot)
	for first := 0; first < n; first += batch {
		for i := range batch {
			k := (first + i) % len(bursts)
			bursts[k] = sent{}
			if model != "noise" || i%16 < 8 {
				bursts[k] = randomBurst(rng, everyDownlinkKind[(first+i)%3])
			}
			tx.Modulate(x[i*slot:], bursts[k].bits)
		}
		fade(x, int64(first)*slot)
		addHiss(x)
		for piece := range slices.Chunk(x, slot) {
			for rx.Write(piece); rx.Next(r); {
				if k := int(r.SN1/slot) % len(bursts); model != "noise" || bursts[k].kind == burst.None {
					t.add(bursts[k], r)
				}
			}
		}
	}
	return t
}

func undetectedUplink(tb testing.TB, n int, model string) (t tallies) {
	rng, rx, fade := seeded(4), modem.NewUplinkReceiver(), continuousFader(tb, model)
	x, out, addHiss := make([]complex64, window), new([2]burst.Received), hiss(window)
	for i := range n {
		var s sent
		if clear(x); model != "noise" {
			s = addUplink(rng, x, []burst.Kind{burst.Uplink, burst.Control}[i%2], i%2, modem.UplinkMargin+8*rng.Float64(), 60)
			fade(x, int64(i)*4*slot)
		}
		addHiss(x)
		rx.Receive(x, out)
		if t.add(s, &out[0]); out[1].Kind != burst.None {
			t.add(sent{}, &out[1])
		}
	}
	return t
}

func continuousFader(tb testing.TB, name string) func([]complex64, int64) {
	if name == "noise" {
		return func([]complex64, int64) {}
	}
	model, err := fading.Parse(name)
	if err != nil {
		tb.Fatal(err)
	}
	return fading.New(model, 400e6, modem.Rate, 1).Apply
}

// BenchmarkUndetected measures the bad blocks that pass their check, in as many slots as
// -benchtime says. EN 300 392-2 clause 6.6.2.2 allows 10 in a million, and 100 on the AACH.
func BenchmarkUndetected(b *testing.B) {
	for _, l := range []struct {
		name string
		run  func(testing.TB, int, string) tallies
	}{{"downlink", undetectedDownlink}, {"uplink", undetectedUplink}} {
		for _, model := range []string{"noise", "TU50"} {
			b.Run(fmt.Sprint(l.name, "/", model), func(b *testing.B) {
				t := l.run(b, b.N, model)
				if t.crc.report(b, "CRC"); l.name == "downlink" {
					t.aach.report(b, "AACH")
				}
			})
		}
	}
}

func (t tally) report(b *testing.B, name string) {
	b.ReportMetric(float64(t.due), name+"-blocks")
	b.ReportMetric(float64(t.lost), name+"-rejected")
	b.ReportMetric(float64(t.wrong), name+"-wrong")
}
