package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/internal/soapytest"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Short purposes that need no more of the user than the power key.
const (
	firstPurpose  = "TP/MAC/CA-01"
	secondPurpose = "TP/MAC/BV/AD-01"
)

var prompt = regexp.MustCompile(`^>> \d+\. (.*)`)

// operate plays the operator of a run, who works the power key and then answers.
func (p *program) operate(press func(upper.Request)) {
	keyboard, err := p.StdinPipe()
	if err != nil {
		p.t.Fatal(err)
	}
	p.log.listen = func(line string) {
		if m := prompt.FindStringSubmatch(line); m != nil {
			known := []upper.Request{upper.PowerOn{}, upper.PowerOff{}}
			press(known[slices.IndexFunc(known, func(r upper.Request) bool { return r.String() == m[1] })])
			fmt.Fprintln(keyboard)
		}
	}
}

func (p *program) results() (run report.Run) {
	p.t.Helper()
	if err := json.Unmarshal([]byte(p.file("results.json")), &run); err != nil {
		p.t.Fatal(err)
	}
	return run
}

func (p *program) file(name string) string {
	p.t.Helper()
	data, err := os.ReadFile(filepath.Join(p.Dir, "out", name))
	if err != nil {
		p.t.Fatalf("%v\n%s", err, p)
	}
	return string(data)
}

// runOnHackRFs prepares a run with the reference handset at the far end of the cables.
func runOnHackRFs(t testing.TB, b *rigtest.Bench, cell, fault string, args ...string) *program {
	p := newProgram(t, b.Env(), hackRFPair+cell, append([]string{"run", "--transmit", "--out", "out"}, args...)...)
	c, err := config.Load(filepath.Join(p.Dir, "bench.toml"), config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	var user upper.Tester
	b.Attach(modem.Rate, func(device radio.Device) (far rigtest.FarSide) {
		far, user, err = c.TETRA.Reference(tp.Env{Fault: fault}, device)
		return far
	})
	if err != nil {
		t.Fatal(err)
	}
	user = b.User(user)
	p.operate(func(r upper.Request) {
		for user.Begin(r); !user.Poll().Done; {
			time.Sleep(time.Millisecond)
		}
	})
	return p
}

// firstAnswer is the time from the end of the slot of a log's first access to the answer.
func firstAnswer(t *testing.T, file string) time.Duration {
	var log report.Log
	if err := json.Unmarshal([]byte(file), &log); err != nil {
		t.Fatal(err)
	}
	first := func(name string) time.Duration {
		return log.Entries[slices.IndexFunc(log.Entries, func(e tp.Entry) bool { return strings.Contains(e.Name, name) })].At
	}
	return first("MAC-RESOURCE") - first("MAC-ACCESS") - tdma.Slot.Duration()
}

// Between them, the runs below use all four carrier offsets.

func TestRunThroughHackRFs(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	p := runOnHackRFs(t, b, onAir, "", firstPurpose, "--record")
	p.expect(0, `Loop time 113\.3 ms, or 2\.00 frames`, `answered after 127\.5 ms, in frame 3`, `1 passed, 0 failed \([0-9.]+ s of air time`)
	expectOff(t, b, rigtest.TX, rigtest.RX)
	if got := firstAnswer(t, p.file("logs/TP_MAC_CA-01.json")); (got - 127500*time.Microsecond).Abs() > time.Millisecond {
		t.Errorf("the first access was answered after %v", got)
	}
	if run := p.results(); len(run.Real) != 1 || len(run.Results[0].Notes) > 0 {
		t.Errorf("got %+v, want one real suite and no second attempt", run)
	}
	if page := p.file("report.html"); !strings.Contains(page, "ran against a real handset") || strings.Contains(page, "simulated reference handset") {
		t.Error("the report does not say that the handset was real")
	}
	if got, want := len(p.file("TP_MAC_CA-01-uplink.sigmf-data"))/8, int(p.results().Results[0].AirSeconds*modem.Rate); got < want {
		t.Errorf("%d samples are recorded, want at least %d", got, want)
	}
}

// The second attempt gives the verdict that is due, to a sound handset and a faulty one.
func TestAShortfallIsRetried(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		unit, status      int
		cell, fault, want string
		uplink            radio.Hz
	}{
		"transmitter": {rigtest.TX, 0, "frequency = 422000000\nduplex_spacing = 6250000\nduplex_code = 7", "", "late with a slot", 415_750_000},
		"receiver":    {rigtest.RX, 1, "frequency = 391006250\nreverse = true", "answers-in-full-slot", "lost received samples", 401_006_250},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := rigtest.New(t)
			var centre radio.Hz
			b.After(time.Second, func() { b.Units[c.unit].Stall, centre = 32, b.Units[rigtest.RX].Tuned })
			p := runOnHackRFs(t, b, "[cell]\n"+c.cell, c.fault, firstPurpose)
			p.expect(c.status)
			if notes := fmt.Sprint(p.results().Results[0].Notes); !strings.Contains(notes, "attempt 1 of ") || !strings.Contains(notes, c.want) {
				t.Errorf("got the notes %s, want a first attempt that was %s", notes, c.want)
			}
			if b.Do(func() { centre += 250_000 }); centre != c.uplink {
				t.Errorf("the uplink is at %d Hz, want %d", centre, c.uplink)
			}
		})
	}
}

func TestAnUnpluggedHackRFEndsTheRun(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	p := runOnHackRFs(t, b, "[cell]\nfrequency = 421993750", "", firstPurpose, secondPurpose, "--jobs", "4")
	p.out.listen = func(line string) {
		if strings.HasPrefix(line, "pass") {
			b.After(time.Second, b.Units[rigtest.RX].Unplug)
		}
	}
	p.expect(3, "pmrbench: the rig failed: .*unplugged", "1 passed, 0 failed, 1 not run", "--resume")
	expectOff(t, b, rigtest.TX)
	if !strings.Contains(p.file("junit.xml"), firstPurpose) {
		t.Error("the reports lack the first result")
	}
}

func TestAMuteHackRFFailsNoHandset(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	b.Do(func() { b.Mute = true })
	runOnHackRFs(t, b, onAir, "", firstPurpose, secondPurpose).expect(3, "does not hear its own", "0 passed, 0 failed, 2 not run")
}

var starved = regexp.MustCompile("late with a slot|lost received samples|lost samples while|warning: the rig had")

// On a starved machine the run must be inconclusive for that reason, and nothing else.
func TestHackRFsAtTrueSpeed(t *testing.T) {
	b := rigtest.New(t)
	b.Do(func() { b.TrueSpeed = true })
	p := runOnHackRFs(t, b, onAir, "", firstPurpose)
	if status := p.status(); status == 3 && starved.MatchString(p.String()) {
		t.Skipf("the machine is too busy for real time:\n%s", p)
	} else if status != 0 {
		t.Fatalf("exit status %d:\n%s", status, p)
	}
}

// A second cell from the same pair of HackRFs, for a purpose that has the handset change to it.
const (
	twoCells        = onAir + "[pixit.tetra]\nsecond_frequency = 422112500\nscan_time = '5s'\n"
	twoCellsPurpose = "TP/NWK/MLE/CA/CR-02"
)

func TestTwoCellsThroughHackRFs(t *testing.T) {
	t.Parallel()
	runOnHackRFs(t, rigtest.New(t), twoCells, "", twoCellsPurpose).expect(0, "1 passed")
}

// BenchmarkTwoCarriers takes the processor time and the peak memory of the real
// program during a purpose with two cells. Both include the stand-in's copying.
func BenchmarkTwoCarriers(b *testing.B) {
	const warmUp, span, tick = 5 * time.Second, 20 * time.Second, 10 * time.Millisecond
	binary := filepath.Join(b.TempDir(), "pmrbench")
	shell(b, ".", nil, "go", "build", "-o", binary)
	for b.Loop() {
		bench := rigtest.New(b)
		bench.Do(func() { bench.TrueSpeed = true })
		p := runOnHackRFs(b, bench, twoCells, "", twoCellsPurpose)
		p.Path = binary
		p.start()
		read := func(file, pattern string) (sum float64) {
			text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", p.Process.Pid, file))
			numbers := regexp.MustCompile(pattern).FindStringSubmatch(string(text))
			if numbers == nil {
				if p.status(); starved.MatchString(p.String()) {
					b.Skipf("the machine is too busy for real time:\n%s", p)
				}
				b.Fatalf("the run ended early:\n%s", p)
			}
			for _, number := range numbers[1:] {
				n, _ := strconv.ParseFloat(number, 64)
				sum += n
			}
			return sum
		}
		const userAndSystem = `\)(?: \S+){11} (\d+) (\d+)`
		time.Sleep(warmUp)
		before := read("stat", userAndSystem)
		time.Sleep(span)
		b.ReportMetric((read("stat", userAndSystem)-before)*tick.Seconds()/span.Seconds(), "cores")
		b.ReportMetric(read("status", `VmHWM:\s+(\d+)`)*1024/1e6, "peak-MB")
		_ = p.Process.Signal(os.Interrupt)
		if p.status(); starved.MatchString(p.String()) {
			b.Skipf("the machine is too busy for real time:\n%s", p)
		}
	}
}

// soapyRun has "pmrbench handset" on one radio answer "pmrbench run" on another.
type soapyRun struct {
	trueSpeed bool // else the clock waits for both
	onPowerOn func(tester *soapytest.Radio)
}

func (s soapyRun) run(t *testing.T) *program {
	// The timestamps pass 2^32 after two seconds.
	air := soapytest.NewAir(t, soapytest.Clock{Manual: !s.trueSpeed, Start: 1<<32 - 1_000_000})
	watch := func(int) {}
	if !s.trueSpeed {
		watch = rigtest.Pace(t, 1500*time.Microsecond, func() { air.Roll(768) })
	}
	base, mobile := air.Radio(soapytest.Model{Delay: 91.25, Loss: 10, TuningStep: 40}), air.Radio(soapytest.Model{Delay: 37.5, Loss: 10})
	rig := func(r *soapytest.Radio) string {
		return fmt.Sprintf("[rig]\ndriver = 'soapy'\nargs = '%s'\n%s", r.Args(), onAir)
	}
	handset := newProgram(t, nil, rig(mobile)+"[pixit.tetra]\nstartup_time = '1s'", "handset", "--transmit")
	press, keys := startHandset(handset, watch)
	p := newProgram(t, nil, rig(base), "run", "--transmit", "--out", "out", firstPurpose)
	p.operate(func(r upper.Request) {
		if press(r); r == (upper.PowerOn{}) && s.onPowerOn != nil {
			s.onPowerOn(base)
		}
	})
	p.start()
	watch(p.Process.Pid)
	status := p.status()
	keys.Close()
	handset.status()
	// The tester cannot know what the other rig lost.
	if status != 0 && s.trueSpeed && starved.MatchString(p.String()+handset.String()) {
		t.Skipf("the machine is too busy for real time:\n%s\n%s", p, handset)
	}
	if base.Transmitting() || mobile.Transmitting() {
		t.Error("a transmitter is still on")
	}
	t.Logf("the handset said:\n%s", handset)
	return p
}

// startHandset returns once the handset is on air, or has given up.
func startHandset(handset *program, watch func(pid int)) (press func(upper.Request), keys io.Closer) {
	keyboard, err := handset.StdinPipe()
	if err != nil {
		handset.t.Fatal(err)
	}
	said, shown := make(chan string, 100), make(chan string, 100)
	handset.log.listen = func(line string) { said <- line }
	handset.out.listen = func(line string) { shown <- line }
	handset.start()
	watch(handset.Process.Pid)
	if !strings.Contains(<-said, "looks for") {
		return func(upper.Request) {}, keyboard
	}
	off := false
	return func(r upper.Request) {
		command, want := "on", "on: ok"
		if r == (upper.PowerOff{}) {
			command, want = "off", "switched off"
		}
		if off && command == "off" {
			return
		}
		off = command == "off"
		fmt.Fprintln(keyboard, command)
		for line := ""; line != want; {
			select {
			case line = <-shown:
			case <-said:
				return
			}
		}
	}, keyboard
}

func TestRunThroughSoapy(t *testing.T) {
	t.Parallel()
	// Timestamps that step by one sample are no loss.
	p := soapyRun{onPowerOn: func(r *soapytest.Radio) { r.Step(1) }}.run(t)
	if p.expect(0, "Rig: LimeSDR-USB", "1 passed"); len(p.results().Results[0].Notes) > 0 {
		t.Errorf("got the notes %q, want none", p.results().Results[0].Notes)
	}
}

func TestSoapyAtTrueSpeed(t *testing.T) {
	soapyRun{trueSpeed: true}.run(t).expect(0, "1 passed")
}

func TestRadiosListsSoapyRadios(t *testing.T) {
	air := soapytest.NewAir(t, soapytest.Clock{Manual: true})
	radios := []*soapytest.Radio{air.Radio(soapytest.Model{}), air.Radio(soapytest.Model{HalfDuplex: true})}
	env := slices.Concat(rigtest.New(t).Env(), soapytest.Env(t), []string{soapytest.Attach(t, radios...)})
	newProgram(t, env, "", "radios").expect(0, "preset limesdr", "and be a handset; loop time", "it lacks full duplex")
	if radios[0].Sent() > 0 {
		t.Error("it transmitted")
	}
}
