package freerun

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/swmi"
	"github.com/pmrbench/pmrbench/internal/watch"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tetrapol"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func tetraCell(t testing.TB, handsets int, served ...string) Network {
	t.Helper()
	config := swmi.DefaultConfig()
	config.Handsets = served
	n, err := TETRA(tetra.DefaultConfig(), config, handsets)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// simulate runs a cell unpaced, and returns its log.
func simulate(t testing.TB, n Network, seed uint64, length time.Duration, out Output) string {
	t.Helper()
	var log strings.Builder
	out.Log = func(e Entry) { _ = e.WriteText(&log, false) }
	s, err := n.Simulate(tp.DefaultAir(), seed, out)
	for err == nil && s.Now() < length {
		err = s.Step()
	}
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	return log.String()
}

func expectIn(t *testing.T, log string, want ...string) {
	t.Helper()
	for _, text := range want {
		if !strings.Contains(log, text) {
			t.Errorf("the log has no %q", text)
		}
	}
}

func TestTheUsersDoEverything(t *testing.T) {
	log := simulate(t, tetraCell(t, 5), 1, 5*time.Minute, Output{})
	expectIn(t, log, "1005  has registered", "has detached", "calls 9001", "U-ALERT", "U-CONNECT", "talks in call", "of its own speech",
		"sends a text", "sends the status", "user requested disconnect", "expiry of timer")
	if tail := log[strings.LastIndex(log, "is connected"):]; strings.Count(tail, "\n") > strings.Count(log, "\n")/5 {
		t.Error("the calls stop coming")
	}
}

func TestTheSeedDecides(t *testing.T) {
	run := func(seed uint64, out Output) string { return simulate(t, tetraCell(t, 3), seed, 30*time.Second, out) }
	if first := run(1, Output{}); first != run(1, Output{Feed: watch.Feed{Hub: new(live.Hub)}}) || first == run(2, Output{}) {
		t.Error("the log does not follow from the seed alone")
	}
}

func TestOnlyTheListedHandsetsAreServed(t *testing.T) {
	log := simulate(t, tetraCell(t, 3, "1003"), 1, 5*time.Second, Output{})
	if expectIn(t, log, "1001  has registered", "1002  is not served", "1003  has registered"); strings.Contains(log, "down     1002") {
		t.Errorf("the stranger was answered:\n%s", log)
	}
}

func TestBurstsAreMeasured(t *testing.T) {
	hub := new(live.Hub)
	s := hub.Subscribe(1<<12, live.Interest{Signal: true, Plots: true})
	simulate(t, tetraCell(t, 1), 1, 300*85*time.Millisecond/6, Output{Feed: watch.Feed{Hub: hub, Limits: rf.DefaultLimits()}})
	s.Close()
	kinds, blocks, plotted := map[string]int{}, 0, false
	for e := range s.Events {
		switch b := e.(type) {
		case live.Block:
			blocks++
		case live.Burst:
			// 10 µs each way are 0.36 symbols, and Es/N0 30 dB is a vector error of 0.032.
			if kinds[b.Kind]++; math.Abs(b.TimingError-0.36) > 0.05 || math.Abs(b.FrequencyError) > 20 || math.Abs(b.EVMRMS-0.032) > 0.01 || math.Abs(b.Level+40) > 1 {
				t.Errorf("got %+v", b)
			}
			if p := b.Plots; p != nil {
				plotted = len(p.Constellation) > 80 && len(p.Spectrum.Y) > 0 && len(p.Mask.Y) == len(p.Profile.Y) && slices.Contains(p.Mask.Y, 6)
			}
		}
	}
	if kinds["CB"] < 2 || kinds["NUB"] < 30 || blocks < kinds["CB"]+kinds["NUB"] || !plotted || hub.Health().Slots != 300 {
		t.Errorf("got the bursts %v, %d blocks, plots %t and %+v", kinds, blocks, plotted, hub.Health())
	}
}

func TestTETRAPOL(t *testing.T) {
	bench := tetrapol.DefaultConfig()
	bench.Profile = polprofile.BuiltIn()
	n, err := TETRAPOL(bench, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	hub := new(live.Hub)
	s := hub.Subscribe(1<<12, live.Interest{Signal: true})
	expectIn(t, simulate(t, n, 1, 20*time.Second, Output{Feed: watch.Feed{Hub: hub, UplinkOffset: bench.Profile.MAC.Burst.UplinkOffset}}), "D_REGISTRATION_ACK", "D_CALL_START", "U_TERMINATE")
	s.Close()
	frames := 0
	for e := range s.Events {
		if b, ok := e.(live.Burst); ok && b.Kind == "frame" {
			if frames++; math.Abs(b.TimingError-0.16) > 0.1 { // 20 µs at 8000 bit/s
				t.Fatalf("got %+v", b)
			}
		}
	}
	if frames < 100 {
		t.Errorf("%d frames were measured", frames)
	}
}

func TestLateSlotsAreCounted(t *testing.T) {
	hub := new(live.Hub)
	s, err := tetraCell(t, 0).Simulate(tp.DefaultAir(), 1, Output{Feed: watch.Feed{Hub: hub}})
	if err != nil {
		t.Fatal(err)
	}
	began := time.Now()
	sum, err := s.Pace(t.Context(), 100*time.Millisecond, -time.Millisecond) // no slot can be that early
	if err != nil || sum.Slots != 8 || sum.LateSlots != 8 || hub.Health().LateSlots != 8 || time.Since(began) < 100*time.Millisecond {
		t.Errorf("got %v, %v after %v", &sum, err, time.Since(began))
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = "a\x1b[2J\nb\u202e\"}"
	e := Entry{Entry: tp.Entry{From: tp.Handset, Detail: "\x07"}, Summary: hostile}
	var text, line bytes.Buffer
	if err := errors.Join(e.WriteText(&text, false), e.WriteText(&text, true), e.WriteJSON(&line)); err != nil {
		t.Fatal(err)
	}
	var read struct{ Text string }
	if err := json.Unmarshal(line.Bytes(), &read); err != nil || read.Text != hostile || strings.Count(line.String(), "\n") != 1 {
		t.Errorf("got %q, %v", &line, err)
	}
	if got := text.String(); strings.ContainsAny(got, "\x1b\x07\u202e") || strings.Count(got, "\n") != 2 {
		t.Errorf("got %q", got)
	}
}

func TestAStuckWriterCostsOnlyValues(t *testing.T) {
	began, release, written := make(chan struct{}, 2*outletSize), make(chan struct{}), 0
	o := NewOutlet(func(int, bool) error {
		began <- struct{}{}
		<-release
		written++
		return nil
	}, nil)
	o.Put(0)
	<-began
	for i := range outletSize + 5 {
		o.Put(i)
	}
	close(release)
	if dropped, err := o.Close(); dropped != 5 || written != outletSize+1 || err != nil {
		t.Errorf("%d were dropped and %d written: %v", dropped, written, err)
	}
}

func TestSpread(t *testing.T) {
	var s Spread
	for i := range 1000 {
		s.add(time.Duration(i-99) * binWidth)
	}
	s.add(time.Hour)
	if got := fmt.Sprint(s.Least, s.Quantile(0.001), s.Quantile(0.5), s.Quantile(0.999), s.Most); got != "-9.9ms -9.8ms 40.1ms 90ms 1h0m0s" {
		t.Errorf("got %s", got)
	}
}

func TestGSMTAP(t *testing.T) {
	listen := func() *net.UDPConn {
		socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { socket.Close() })
		return socket
	}
	gsmtap, uplink := listen(), listen()
	g, err := NewGSMTAP(gsmtap.LocalAddr().String())
	if err != nil || len(g.to) != 1 {
		t.Fatalf("got %+v, %v; want only the port that was given", g, err)
	}
	defer g.Close()
	g.to[tetraPort] = uplink.LocalAddr().(*net.UDPAddr)
	simulate(t, tetraCell(t, 1), 1, time.Second, Output{Trace: func(p tp.Packet) { err = errors.Join(err, g.Send(p.Data)) }})
	for socket, want := range map[*net.UDPConn][]byte{gsmtap: {2, 4, 5}, uplink: {2, 0, 0}} {
		got := make([]byte, 3)
		_ = socket.SetDeadline(time.Now().Add(time.Minute))
		if _, unread := socket.Read(got); errors.Join(err, unread) != nil || !bytes.Equal(got, want) {
			t.Errorf("a datagram starts % X, want % X: %v, %v", got, want, err, unread)
		}
	}
	for _, address := range []string{"4729", ":4729", "127.0.0.1:0", "127.0.0.1:x"} {
		if _, err := NewGSMTAP(address); err == nil {
			t.Errorf("%q is accepted", address)
		}
	}
}

// BenchmarkSlot is one slot of the cell with all its handsets.
func BenchmarkSlot(b *testing.B) {
	for _, handsets := range []int{3, 30} {
		b.Run(fmt.Sprint(handsets), func(b *testing.B) {
			s, err := tetraCell(b, handsets).Simulate(tp.DefaultAir(), 1, Output{})
			for err == nil && s.Now() < time.Duration(handsets)*400*time.Millisecond {
				err = s.Step() // until all have been switched on
			}
			for b.Loop() {
				err = errors.Join(err, s.Step())
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
