package polcell_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polradio"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

func counting(n int) []byte {
	octets := make([]byte, n)
	for i := range octets {
		octets[i] = byte(i + n)
	}
	return octets
}

func TestRegistersAndMeasuresTheUplink(t *testing.T) {
	for i, offset := range []float64{-3000, -1100, 0, 400, 2000, 3000} {
		t.Run(fmt.Sprint(offset), func(t *testing.T) {
			s := defaults()
			s.error, s.snr, s.terminal.Seed = offset, 20, uint64(i)
			s.cell.Coding.Band, s.cell.Lead, s.cell.Epoch = polframe.Band(i%2), radio.Slot(1+i), int64(37*i)
			b := newBench(t, s)
			b.register()
			q := b.cell.Quality
			t.Logf("by %v: %+v", b.cell.Now(), q)
			const roundTrip = 20e-6 * 8000 // bits
			if q.BadFrames != 0 || math.Abs(q.SNR()-20) > 1 || math.Abs(q.Last.Timing-roundTrip) > 0.08 ||
				math.Abs(q.Last.Frequency) > 5 || math.Abs(q.Last.Power+70) > 0.5 || math.Abs(b.radio.Level()+70) > 0.5 {
				t.Errorf("quality %+v, mean Es/N0 %.1f dB, downlink %.1f dBm", q, q.SNR(), b.radio.Level())
			}
		})
	}
}

func TestLongTSDUsSurviveLostFrames(t *testing.T) {
	for _, snr := range []float64{30, 2.5} {
		s := defaults()
		s.snr = snr
		b := newBench(t, s)
		terminal := b.register()
		c, _ := terminal.Connect(pollink.CR, pollink.DataMessage, 0, counting(100))
		own := b.down(pollink.CR, counting(100))
		for _, n := range []int{0, 1, 56, 57, 58, 600} {
			own.Send(pollink.DT, counting(n))
			c.Send(pollink.DTE, counting(n+1))
			b.up(pollink.DT, counting(n))
			b.down(pollink.DTE, counting(n+1))
		}
		if bad := b.cell.Quality.BadFrames; (bad > 0) != (snr < 10) {
			t.Errorf("%d bad frames of %d at %g dB", bad, b.cell.Quality.Bursts, snr)
		}
	}
}

func TestADozingTerminalIsPaged(t *testing.T) {
	b := newBench(t, defaults())
	terminal := b.register()
	b.wait(15 * time.Second)
	terminal.Connect(pollink.FCR, pollink.PrivateCall, 0, counting(9))
	b.atRadio(polradio.Paged)
	b.down(pollink.FCR, counting(9)).Send(pollink.FDR, nil)
	b.up(pollink.FDR, nil)

	b.wait(15 * time.Second)
	r := b.cell.Send(polmac.SDCH, polmac.Group(5), pollink.GroupCommunication, 3, counting(200))
	if e := b.atRadio(polradio.Message); b.check(e.Indication, pollink.DU, counting(200)) != nil || e.To != polmac.Group(5) || e.Priority != 3 ||
		(e.At-r.Sent).Abs() > polframe.Duration {
		t.Errorf("got %+v, sent at %v", e, r.Sent)
	}

	b.wait(15 * time.Second)
	b.radio.Datagram(pollink.Registration, 0, counting(1))
	b.up(pollink.DU, counting(1))
	terminal.Datagram(pollink.DataMessage, 0, counting(2))
	b.down(pollink.DU, counting(2))
}

func TestACallOnTheTrafficChannel(t *testing.T) {
	b := newBench(t, defaults())
	terminal := b.register()
	if err := b.cell.OpenTraffic(); err != nil {
		t.Fatal(err)
	}
	c, assignment := terminal.Connect(pollink.CR, pollink.PrivateCall, 0, counting(5))
	own := b.down(pollink.CR, counting(5))
	b.radio.GoToTraffic(b.setup.cell.Traffic)
	own.Send(pollink.DT, counting(6))
	if e := b.atCell(polcell.Message); e.Channel != polmac.SCH || !assignment.Done {
		t.Fatalf("the answer came on the %v", e.Channel)
	}

	theirs, ours := polframe.Speech(counting(15)), polframe.Speech(counting(16))
	b.cell.Speak(&theirs)
	b.radio.Talk(&ours)
	if b.atRadio(polradio.Voice).Speech != theirs || b.atCell(polcell.Signal).Signal != pollink.StartSpeech || b.atCell(polcell.Voice).Speech != ours {
		t.Error("the speech did not come through")
	}
	c.Send(pollink.DT, counting(70))
	own.Send(pollink.DT, counting(80))
	b.down(pollink.DT, counting(70))
	b.up(pollink.DT, counting(80))
	b.radio.Talk(nil)
	for _, want := range []pollink.Signal{pollink.EndSpeech1, pollink.EndSpeech2, pollink.EndSpeech3} {
		if got := b.atCell(polcell.Signal).Signal; got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}

	b.cell.Send(polmac.SCH, polmac.All, pollink.GroupCommunication, 0, counting(2))
	b.cell.CloseTraffic()
	b.down(pollink.DU, counting(2))
	b.atRadio(polradio.TrafficLost)
	own.Send(pollink.DR, nil)
	b.up(pollink.DR, nil)
	if err := b.finish(terminal.Probe()); err != nil || b.cell.Quality.BadFrames != 0 {
		t.Errorf("probe: %v; quality %+v", err, b.cell.Quality)
	}
	if channel, _ := terminal.Where(); channel != polmac.SDCH {
		t.Errorf("the terminal is on the %v", channel)
	}
}

func TestASilentTerminalLosesItsLink(t *testing.T) {
	b := newBench(t, defaults())
	terminal := b.register()
	b.radio.PowerOff()
	c, r := terminal.Connect(pollink.CR, pollink.PrivateCall, 0, counting(5))
	if err := b.finish(r); !errors.Is(err, pollink.ErrLinkLost) || b.up(pollink.Lost, nil) != c {
		t.Fatalf("got %v", err)
	}
	b.radio.PowerOn()
	b.radio.Connect(pollink.CR, pollink.Registration, 0, counting(3))
	b.up(pollink.CR, counting(3))
}

func TestAStrangerIsNotServed(t *testing.T) {
	b := newBench(t, defaults())
	b.radio.RequestTTI()
	b.cell.AssignTTI(b.atCell(polcell.Access).From)
	b.atRadio(polradio.TTIAssigned)
	_, r := b.radio.Connect(pollink.CR, pollink.Registration, 0, counting(4))
	if err := b.finish(r); err != nil || len(b.heard) != 0 {
		t.Errorf("the link gave %v, and the cell's user got %+v", err, b.heard)
	}
}

func TestCampsOnTheStrongestCellAndMovesWhenItGoes(t *testing.T) {
	b := newBench(t, defaults())
	other := b.setup.cell
	other.Control, other.Traffic.Channel, other.Coding.Scrambling = 20, 21, 5
	second := b.addCell(other)
	b.cell.SetAttenuation(6)
	b.radio.PowerOff()
	b.wait(time.Second)
	b.radio.PowerOn()
	camps := func(want polmac.ChannelID) {
		t.Helper()
		b.atRadio(polradio.Camped)
		if got, _ := b.radio.Camped(); got != want {
			t.Fatalf("camped on channel %d, not %d", got, want)
		}
	}
	camps(20)
	b.radio.Reselect()
	camps(10)
	b.radio.Reselect()
	camps(20)
	second.SetAttenuation(math.Inf(1))
	b.atRadio(polradio.CellLost)
	camps(10)
}

// attaches reports whether the registration reaches the cell's user.
func (b *bench) attaches() bool {
	b.radio.RequestTTI()
	return b.within(15*time.Second, func() bool {
		heard, events := b.heard, b.events
		b.heard, b.events = nil, nil
		if len(heard) > 0 && heard[0].Event == polcell.Access {
			b.cell.AssignTTI(heard[0].From)
		}
		if len(events) > 0 && events[0].Event == polradio.TTIAssigned {
			b.radio.Connect(pollink.CR, pollink.Registration, 0, registration)
		}
		return slices.ContainsFunc(heard, func(e polcell.Event) bool { return e.Event == polcell.Message })
	})
}

func TestBothEndsNeedTheSameParameters(t *testing.T) {
	for name, change := range map[string]func(*polmac.Parameters, *pollink.Parameters){
		"access frame":   func(m *polmac.Parameters, _ *pollink.Parameters) { m.AccessFrame = 7 },
		"response delay": func(m *polmac.Parameters, _ *pollink.Parameters) { m.ResponseDelay = 2 },
		"uplink offset":  func(m *polmac.Parameters, _ *pollink.Parameters) { m.Burst.UplinkOffset = -40 },
		"access sync":    func(m *polmac.Parameters, _ *pollink.Parameters) { m.Burst.AccessSync = "11100100" },
		"access start":   func(m *polmac.Parameters, _ *pollink.Parameters) { m.Burst.AccessStart = 11 },
		"training":       func(m *polmac.Parameters, _ *pollink.Parameters) { m.Burst.Training = "1101000" },
		"TTI group":      func(m *polmac.Parameters, _ *pollink.Parameters) { m.TTIGroup = 5 },
		"TTI's TSAP":     func(_ *polmac.Parameters, l *pollink.Parameters) { l.TTITSAP = 9 },
		"TPDU codes":     func(_ *polmac.Parameters, l *pollink.Parameters) { l.CR, l.CC = l.CC, l.CR },
	} {
		s := defaults()
		if change(&s.terminal.MAC, &s.terminal.Link); newBench(t, s).attaches() {
			t.Errorf("%s: the link works with the change at one end", name)
		}
		if change(&s.cell.MAC, &s.cell.Link); !newBench(t, s).attaches() {
			t.Errorf("%s: the link fails with the change at both ends", name)
		}
	}
}

// BenchmarkFrame is one frame's time, 20 ms, of a cell with two carriers, a terminal and the air.
func BenchmarkFrame(b *testing.B) {
	for _, name := range []string{"dozing", "polled", "on traffic"} {
		b.Run(name, func(b *testing.B) {
			bench := newBench(b, defaults())
			terminal := bench.register()
			if name != "dozing" {
				terminal.Connect(pollink.CR, pollink.PrivateCall, 0, nil)
			}
			if name == "on traffic" && bench.cell.OpenTraffic() == nil {
				bench.radio.GoToTraffic(bench.setup.cell.Traffic)
			}
			bench.wait(12 * time.Second)
			b.ReportAllocs()
			for b.Loop() {
				bench.step()
				bench.events = bench.events[:0]
			}
		})
	}
}

// Each message is sent at a random moment, whatever the terminal is doing.
func TestNothingIsLostWhateverTheTiming(t *testing.T) {
	var slowest [2]time.Duration
	for seed := range uint64(12) {
		s, random := defaults(), rand.New(rand.NewPCG(seed, 1))
		s.terminal.Seed, s.cell.Epoch, s.cell.Lead, s.error = seed, random.Int64N(1000), radio.Slot(1+seed%7), 6000*random.Float64()-3000
		b := newBench(t, s)
		terminal := b.register()
		for i := range 25 {
			switch random.IntN(4) {
			case 0:
				_ = b.cell.OpenTraffic()
				b.radio.GoToTraffic(s.cell.Traffic)
			case 1:
				b.radio.LeaveTraffic()
				b.cell.CloseTraffic()
			}
			b.wait(time.Duration(random.IntN(1<<random.IntN(11))) * polframe.Duration)
			start, direction := b.cell.Now(), random.IntN(2)
			connect, arrives, returns := terminal.Connect, b.down, b.up
			if direction == 1 {
				connect, arrives, returns = b.radio.Connect, b.up, b.down
			}
			connect(pollink.CR, pollink.PrivateCall, 0, counting(i))
			c := arrives(pollink.CR, counting(i))
			slowest[direction] = max(slowest[direction], b.cell.Now()-start)
			c.Send(pollink.FDR, nil)
			returns(pollink.FDR, nil)
		}
		if q := b.cell.Quality; q.BadFrames > 0 {
			t.Errorf("seed %d: %+v", seed, q)
		}
	}
	t.Logf("the slowest took %v down and %v up", slowest[0], slowest[1])
}
