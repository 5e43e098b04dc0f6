package check

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/cabled"
	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

const brief = "[check]\nbursts = 20\nframes = 34\n"

func run(t *testing.T, configuration string, settings report.Settings, parts ...string) report.Summary {
	t.Helper()
	path := filepath.Join(t.TempDir(), "bench.toml")
	if err := os.WriteFile(path, []byte(configuration), 0o666); err != nil {
		t.Fatal(err)
	}
	c, err := config.Load(path, config.Suites()[:1])
	if err != nil {
		t.Fatal(err)
	}
	k, err := New(c, Selection{Only: parts}, settings.Fault)
	if err != nil {
		t.Fatal(err)
	}
	settings.PICS = c.PICS()
	s, err := k.Run(t.Context(), &hardware.Connection{}, runner.Options{Settings: settings, Out: t.TempDir()}, func(runner.Event) {})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// figures gives those with a verdict, or with none all, by part and quantity.
func figures(s report.Summary, v rf.Verdict) (names []string, byName map[string]rf.Figure) {
	byName = map[string]rf.Figure{}
	for _, m := range s.RF {
		for _, f := range m.Figures {
			name := m.Name + "/" + string(f.Quantity)
			if byName[name] = f; f.Verdict == v {
				names = append(names, name)
			}
		}
	}
	return names, byName
}

func TestSoundHandsetPasses(t *testing.T) {
	for seed := range uint64(4) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := run(t, brief, report.Settings{Seed: seed}, "transmitter", "sensitivity", "t1", "tt")
			if passed, all := figures(s, rf.Pass); s.Count(tp.Pass) != 4 || len(passed) != 22 {
				t.Errorf("got %+v\n%+v", s.Results, all)
			}
			for _, r := range s.Results {
				if slices.ContainsFunc(r.Notes, func(n string) bool { return strings.HasPrefix(n, "postamble") }) {
					t.Errorf("%s: %v", r.ID, r.Notes)
				}
			}
		})
	}
}

func TestEachFaultFailsItsOwnRows(t *testing.T) {
	type expectation struct {
		rows    string  // that fail, and no others
		reading float64 // of the first
		within  float64
	}
	want := map[fault.Fault]expectation{
		fault.Late:         {"timing", 0.5, 0.01},
		fault.OffFrequency: {"frequency", 180, 1},
		fault.Distorted:    {"evm_rms adjacent_25 adjacent_50 adjacent_75 adjacent_ramp", 13, 3},
		fault.CarrierLeak:  {"residual_carrier", 8, 0.2},
		fault.Weak:         {"power", 25, 0.1},
		fault.SlowRamp:     {"idle", -36, 3},
		fault.Overshoot:    {"ramp_up", 8, 0.2},
		fault.KeyClicks:    {"adjacent_ramp", -19, 3},
		fault.Deaf:         {"sensitivity", -104, 1},
	}
	for _, f := range fault.RF() {
		t.Run(string(f.Fault), func(t *testing.T) {
			t.Parallel()
			s := run(t, brief, report.Settings{Seed: 1, Fault: string(f.Fault)})
			failed, all := figures(s, rf.Fail)
			var rows []string
			for _, name := range failed {
				rows = append(rows, string(all[name].Quantity))
			}
			w := want[f.Fault]
			if strings.Join(rows, " ") != w.rows || s.Count(tp.Fail) != 1 || s.Count(tp.Pass) != 1 {
				t.Fatalf("got %v, want %s\n%+v", rows, w.rows, s.Results)
			}
			if got := all[failed[0]].Mean; math.Abs(got-w.reading) > w.within {
				t.Errorf("it reads %v, want %v", got, w.reading)
			}
		})
	}
}

func TestDeafReceiverFailsInBothTestModes(t *testing.T) {
	t.Parallel()
	s := run(t, brief, report.Settings{Seed: 1, Fault: string(fault.Deaf)}, "t1", "tt")
	failed, _ := figures(s, rf.Fail)
	want := "t1/tch72_ber t1/schf_mer t1/aach_mer t1/bsch_mer t1/schhd_mer t1/tch24_ber tt/tchs_class_0_ber"
	if strings.Join(failed, " ") != want || s.Count(tp.Fail) != 2 {
		t.Errorf("got %v\n%+v", failed, s.Results)
	}
}

// staticBER is that of coherent QPSK with differential decoding, in percent, which
// no receiver of one symbol's decisions can beat.
func staticBER(esN0 float64) float64 {
	p := math.Erfc(math.Sqrt(math.Pow(10, esN0/10)/2)) / 2
	return 100 * 2 * p * (1 - p)
}

func TestBitErrorsMatchTheory(t *testing.T) {
	t.Parallel()
	s := run(t, "[check]\nframes = 600\n", report.Settings{Seed: 1}, "t1", "tt")
	_, all := figures(s, "")
	points := [][2]float64{{-112, all["t1/tch72_ber"].Mean}, {-112, all["tt/tchs_class_0_ber"].Mean}, {all["t1/sensitivity"].Mean, 4.27}}
	for _, p := range points {
		esN0 := p[0] - cabled.Noise
		if t.Logf("Es/N0 %.1f dB: %.3f %%, theory %.3f %%", esN0, p[1], staticBER(esN0)); p[1] < staticBER(esN0+0.3) || p[1] > staticBER(esN0-0.5) {
			t.Error("that is not within -0.3 to +0.5 dB of theory")
		}
	}
}

func TestFadedBitErrorsMatchTheory(t *testing.T) {
	t.Parallel()
	s := run(t, "[radio]\nfading = 'TU5'\n[check]\nframes = 700\n", report.Settings{Seed: 1}, "t1")
	_, all := figures(s, "")
	// In slow Rayleigh fading, the static rate is averaged over an exponential power.
	level, theory := all["t1/sensitivity"].Mean, 0.0
	for u := 0.0005; u < 1; u += 0.001 {
		theory += staticBER(level-cabled.Noise+10*math.Log10(-math.Log(u))) / 1000
	}
	if t.Logf("5 %% at %.1f dBm, where theory has %.2f %%", level, theory); theory < 5/1.5 || theory > 5*1.1 {
		t.Error("that is not within 1.8 dB of theory")
	}
}

func TestCallIsIndividualWithoutGroupCalls(t *testing.T) {
	t.Parallel()
	if s := run(t, brief+"[pics.tetra]\noutgoing_group = false\n", report.Settings{}, "transmitter"); s.Verdict() != tp.Pass || s.RF[0].Bursts != 20 {
		t.Errorf("got %+v", s.Results)
	}
}

// A failing figure must not fail the run when its part could not blame the handset.
func TestDoubtfulBenchFailsNothing(t *testing.T) {
	t.Parallel()
	s := run(t, brief+"[pixit.tetra]\ntrusted_snr = 60\n", report.Settings{Fault: string(fault.Distorted)}, "transmitter")
	if open, _ := figures(s, rf.NotMeasured); s.Verdict() != tp.Inconclusive || len(open) != 5 {
		t.Errorf("got %v, %+v", open, s.Results)
	}
}
