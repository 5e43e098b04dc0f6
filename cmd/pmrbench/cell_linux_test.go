package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func TestWiresharkReadsACell(t *testing.T) {
	t.Parallel()
	rigtest.Require(t, "tshark")
	p := newProgram(t, nil, "", "cell", "--seconds", "7", "--pcap", "cell.pcapng")
	p.expect(0)
	trace := filepath.Join(p.Dir, "cell.pcapng")
	if bad := tshark(t, trace, "_ws.malformed || _ws.expert.severity == error", "frame.number"); len(bad) > 0 {
		t.Errorf("Wireshark finds fault with the packets %v", bad)
	}
	for filter, want := range map[string][]string{
		"tetra.u_Location_Update_Demand_element":                     {"1001", "1002", "1003"},
		"tetra.d_Location_Update_Accept_element":                     {"1001", "1002", "1003"},
		"tetra.d_Connect_element && tetra.timeslot_assigned == 0x04": {"1001"},
		"tetra.d_Setup_element || tetra.d_Tx_Ceased_element":         {"9001"},
	} {
		if got := slices.Compact(tshark(t, trace, filter, "tetra.ssi")); !slices.Equal(got, want) {
			t.Errorf("%s: got the SSIs %q, want %q", filter, got, want)
		}
	}
}

// talker keeps a call to the echo up: it talks for five seconds, and hears them back.
type talker struct {
	*handset.Handset
	heard chan struct{} // gets a value whenever it can, while speech is played
	until radio.Index
}

func (u *talker) Run(to radio.Index) error {
	switch call, inCall := u.CurrentCall(); {
	case u.Playing():
		select {
		case u.heard <- struct{}{}:
		default:
		}
	case to < u.until, !u.InService(), call.Listening:
	case call.Talking:
		u.ReleasePTT()
		u.until = to + modem.Rate
	case !inCall:
		_, u.until = u.Call(handset.CallRequest{To: 9999, Direct: true, Talk: true}), to+2*modem.Rate
	case call.Connected:
		_, u.until = u.PressPTT(cmce.LowPriority), to+5*modem.Rate
	}
	return u.Handset.Run(to)
}

// cellOnHackRFs prepares a cell with a talker at the far end of the cables.
func cellOnHackRFs(t testing.TB, b *rigtest.Bench, args ...string) (*program, *talker) {
	p := newProgram(t, b.Env(), hackRFPair+onAir, append([]string{"cell", "--transmit"}, args...)...)
	c, err := config.Load(filepath.Join(p.Dir, "bench.toml"), config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	u := &talker{heard: make(chan struct{})}
	b.Attach(modem.Rate, func(device radio.Device) rigtest.FarSide {
		if u.Handset, _, err = c.TETRA.Reference(tp.Env{}, device); err == nil {
			u.PowerOn()
		}
		return u
	})
	if err != nil {
		t.Fatal(err)
	}
	return p, u
}

// A shortfall shifts the receiver against the transmitter, so the handset is heard
// again only if the cell aligns the rig anew.
func TestCellThroughHackRFs(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	p, u := cellOnHackRFs(t, b)
	realigned := make(chan struct{}, 1)
	p.out.listen = func(line string) {
		if strings.Contains(line, "has registered") {
			b.Do(func() { b.Units[rigtest.RX].Stall = 30_000 })
		} else if strings.Contains(line, "aligned anew") && len(realigned) == 0 {
			realigned <- struct{}{}
		}
	}
	p.start()
	for _, event := range []chan struct{}{realigned, u.heard} {
		select {
		case <-event:
		case <-time.After(3 * time.Minute):
			t.Error("no realignment, or no talk-back after it")
		}
	}
	_ = p.Process.Signal(syscall.SIGTERM) // expect shows it if the cell has gone
	p.expect(0, "1001  has registered", "disturbed: the tester lost received samples", "of its own speech", `[1-9] overruns, .* [1-9] realignments`,
		`Loop time: median 113\.3 ms`)
	expectOff(t, b, rigtest.TX, rigtest.RX)
}

func TestCellStopsItsTransmitter(t *testing.T) {
	t.Parallel()
	t.Run("unplugged", func(t *testing.T) {
		b := rigtest.New(t)
		b.After(time.Second, b.Units[rigtest.RX].Unplug)
		p, _ := cellOnHackRFs(t, b)
		p.expect(3, "pmrbench: the rig failed: .*unplugged")
		expectOff(t, b, rigtest.TX)
	})
	t.Run("closed pipe", func(t *testing.T) {
		b := rigtest.New(t)
		p, _ := cellOnHackRFs(t, b)
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer writer.Close()
		reader.Close()
		p.Stdout = writer
		p.expect(0, "s on air")
		expectOff(t, b, rigtest.TX, rigtest.RX)
	})
}

// BenchmarkPacedCell runs "pmrbench cell --listen" with a call up, for as long as
// -benchtime says. The memory and the processor time are those of that process alone.
func BenchmarkPacedCell(b *testing.B) {
	b.Run("hackrf", func(b *testing.B) {
		rig := rigtest.New(b)
		rig.Do(func() { rig.TrueSpeed = true })
		p, u := cellOnHackRFs(b, rig, "--listen", "0")
		measureCell(b, p)
		rig.Do(func() { b.ReportMetric(float64(u.Speech().Heard), "frames-heard") })
	})
	b.Run("virtual", func(b *testing.B) { measureCell(b, newProgram(b, nil, "", "cell", "--listen", "0")) })
}

var cellSummary = regexp.MustCompile(`(\d+) late; (\d+) overruns, (\d+) underruns.* (\d+) realignments\n.* (\S+) ms.* (\S+) ms.* (\S+) ms\n.* (\S+) ms.* (\S+) ms.* (\S+) ms`)

func measureCell(b *testing.B, p *program) {
	const warmUp = 10 * time.Second // for the alignment, the call and the first garbage collection
	p.Cancel = nil                  // a test's time limit is too short here
	url := p.startListening()
	time.Sleep(warmUp)
	began, first := time.Now(), scrape(b, url)
	for b.Loop() {
		time.Sleep(time.Second)
		scrape(b, url)
	}
	last, elapsed := scrape(b, url), time.Since(began)
	_ = p.Process.Signal(os.Interrupt)
	p.status()
	figures := cellSummary.FindStringSubmatch(p.log.String())
	if figures == nil {
		b.Fatal(p)
	}
	if testing.Verbose() {
		fmt.Print(p)
	}
	for i, unit := range strings.Fields("late-slots overruns underruns realignments loop-median-ms loop-99.9%-ms loop-worst-ms margin-median-ms margin-99.9%-ms margin-worst-ms") {
		value, _ := strconv.ParseFloat(figures[i+1], 64)
		b.ReportMetric(value, unit)
	}
	const cpu = "process_cpu_seconds_total"
	b.ReportMetric(100*(series(b, last, cpu)-series(b, first, cpu))/elapsed.Seconds(), "%core")
	for when, text := range map[string]string{"start": first, "end": last} {
		b.ReportMetric(series(b, text, "process_resident_memory_bytes")/1e6, "resident-MB-at-"+when)
		b.ReportMetric(series(b, text, "go_memstats_next_gc_bytes")/2e6, "live-heap-MB-at-"+when) // the collector aims at twice that
	}
	b.ReportMetric(0, "ns/op")
}
