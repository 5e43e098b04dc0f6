package report

import (
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/browsertest"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

const (
	allPurposes = 526
	maxReport   = 15_000_000
)

// transmitter is three bursts that are so many Hz off.
func transmitter(t *testing.T, hz float64) Measurement {
	t.Helper()
	var s rf.Summary
	for range 3 {
		s.Add(rf.Record{Air: rf.TETRAUplink, Frequency: hz, EVMRMS: 0.02, EVMPeak: 0.05, Constellation: [][2]float32{{1, 0}}})
	}
	m := Measurement{Name: "transmitter", Report: s.Report(rf.DefaultLimits(), rf.Rig{})}
	m.Profiles = []rf.Profile{{Burst: "CB", Bursts: 3, Curve: rf.Curve{Step: 1, DB: []float32{-60, 0}}, Mask: []rf.Ceiling{{To: 1, DBc: 6}}}}
	m.Spectrum = &rf.Curve{First: -1000, Step: 1000, DB: []float32{-50, -12, -50}}
	m.Series = []Series{{Title: "Burst timing", X: "s", Y: "symbols", Points: [][2]float64{{0, 0.1}}, Limits: []float64{0.25}}}
	return m
}

// store publishes a run, and returns the report's path.
func store(t testing.TB, r Run, logOf func(i int) Log) string {
	t.Helper()
	f, err := Open(t.TempDir())
	check(t, err)
	defer f.Close()
	for i, result := range r.Results {
		check(t, f.SaveLog(result.ID, logOf(i)))
	}
	check(t, f.Save(r))
	summary, err := f.Publish()
	check(t, err)
	return summary.Report
}

func TestReportInABrowser(t *testing.T) {
	const hostile = "<img src=x onerror=alert(1)>\x1b[2J"
	failed := result("TP/B/BV-01", tp.Fail)
	failed.Reason, failed.Basis, failed.Notes = hostile, tp.Adapted, []string{"the timer is today's"}
	failed.Steps = []tp.Step{{Number: "1", Outcome: "done"}, {Number: "2", Title: hostile, Outcome: "fail"}}
	r := Run{
		Settings: Settings{Real: []Real{{"s", "two HackRFs", "mind the gap"}}, PICS: map[string]tp.PICS{"s": {"duplex": true}}},
		Results:  []Result{result("TP/A/CA-01", tp.Pass), failed},
		RF:       []Measurement{transmitter(t, 150)},
	}
	r.RF[0].Series[0].Y = hostile
	log := Log{PICS: tp.PICS{"duplex": true, "data": false}, Entries: []tp.Entry{
		{Phase: tp.Preamble, Name: "inconclusive", Detail: "samples were lost"},
		{Phase: tp.Preamble, Name: "second attempt"},
		{Phase: tp.Preamble, From: tp.User, Name: "Switch on."},
		{Phase: tp.Body, From: tp.Tester, Name: "D-STATUS"},
		{Phase: tp.Body, From: tp.Handset, Where: "slot 1", Name: "U-SDS-DATA", Detail: hostile},
		{Phase: tp.Body, Name: "fail", Detail: "wrong text (slot 1)"},
		{Phase: tp.Postamble, From: tp.Tester, Name: "D-RELEASE"},
	}}
	path := store(t, r, func(int) Log { return log })
	tab := browsertest.New(t)
	tab.Open("file://" + path)

	const shown = `<img src=x onerror=alert(1)>\x1b[2J`
	for selector, want := range map[string][]string{
		"img, script":                       {},
		"header .verdict":                   {"fail"},
		".notice":                           {"Suite s ran against a real handset, through two HackRFs. Caveat: mind the gap"},
		"#totals code":                      {"TP/B", "RF/transmitter", "TP/A"},
		"article code":                      {"TP/B/BV-01", "TP/A/CA-01"},
		"article strong":                    {shown},
		"article .soft b":                   {"adapted"},
		".steps [data-verdict=fail]":        {"2" + shown + "fail"},
		"[open] .preamble b":                {"inconclusive", "second attempt", "Switch on."},
		"[open] .attempt ~ .body b":         {"D-STATUS", "U-SDS-DATA", "fail"},
		"[open] .tester.postamble b":        {"D-RELEASE"},
		"[open] .handset.blamed p":          {shown},
		"[open] .failure p":                 {"wrong text (slot 1)"},
		"#pics li":                          {"data no\n", "duplex yes, declared\n"},
		"figure:has(.limit) > :first-child": {"Burst timing", "Power profile, mean of 3 CB"},
		"figure:first-child .axis":          {"s", shown},
		"#rf tr:has([data-verdict=fail]) :is(.number, b)": {"150.0", "150.0", "±100", "indicative"},
	} {
		if diff := cmp.Diff(want, tab.Texts(selector)); diff != "" {
			t.Errorf("%s: %s", selector, diff)
		}
	}
	const visible = `document.querySelector("#TP_A_CA-01 .handset p").checkVisibility()`
	tab.Until("!" + visible)
	tab.Click("#unfold")
	tab.Until(visible)
	tab.Click("#fields")
	tab.Until("!" + visible)
	if tab.Overflows() {
		t.Error("the report is wider than a telephone")
	}
}

func TestReportSaysWhatItIsOf(t *testing.T) {
	read := publish(t, Run{Results: []Result{result("A", tp.Pass)}})
	html := string(read(htmlFile))
	top, _, _ := strings.Cut(html, "<h2>")
	if !strings.Contains(top, "No real radio took part") {
		t.Error("the top does not say that the run was simulated")
	}
	if digest := fmt.Sprintf("%x", sha256.Sum256(read(resultsFile))); !strings.Contains(html, digest) {
		t.Error("the report lacks the digest of results.json")
	}
}

func TestRFCountsTowardsTheVerdict(t *testing.T) {
	for want, m := range map[tp.Verdict]Measurement{tp.Pass: transmitter(t, 20), tp.Fail: transmitter(t, 150), tp.Inconclusive: {Name: "silent"}} {
		read := publish(t, Run{RF: []Measurement{m}})
		stored, err := decodeRun(read(resultsFile))
		check(t, err)
		if diff := cmp.Diff([]Measurement{m}, stored.RF); diff != "" || stored.Verdict() != want {
			t.Errorf("got %s, want %s\n%s", stored.Verdict(), want, diff)
		}
		if failed := strings.Contains(string(read(junitFile)), "<failure"); failed != (want == tp.Fail) {
			t.Errorf("%s: JUnit has a failure: %t", want, failed)
		}
	}
}

// longLog fails in its middle.
func longLog(entries int, fields string) Log {
	var log Log
	for i := range entries {
		log.Entries = append(log.Entries, tp.Entry{
			At: time.Duration(i) * time.Second, Where: fmt.Sprint("frame ", i), Phase: tp.Body,
			From: tp.Handset, Name: "MAC-ACCESS / BL-DATA", Detail: fields,
		})
	}
	log.Entries[entries/2].From, log.Entries[entries/2].Name = "", "fail"
	log.Entries[entries/2].Detail = "got nothing"
	return log
}

func failingRun() (r Run) {
	for i := range allPurposes {
		r.Results = append(r.Results, result(fmt.Sprintf("TP/G%d/BV-%d", i/10, i), tp.Fail))
	}
	return r
}

func TestLongLogsAreCutRoundTheFailure(t *testing.T) {
	// Each of these quotes takes five bytes, so the whole would take over 60 MB.
	long, short := longLog(40, strings.Repeat(`"`, 600)), longLog(3, "short")
	html, err := os.ReadFile(store(t, failingRun(), func(i int) Log {
		if i == 0 {
			return short
		}
		return long
	}))
	check(t, err)
	if len(html) > maxReport {
		t.Errorf("the report has %d bytes", len(html))
	}
	for i, article := range strings.Split(string(html), "<article")[1:] {
		cut := strings.Contains(article, "left out</b><p>They are in logs/TP_G")
		if cut != (i > 0) || !strings.Contains(article, "got nothing") || i > 0 && !strings.Contains(article, "frame 19<") {
			t.Fatalf("purpose %d:\n%.3000s", i, article)
		}
	}
}

// BenchmarkOpenReport times the worst cases from navigation to the first frame drawn:
// every purpose failed, so every chart is open, and all logs are over their share.
func BenchmarkOpenReport(b *testing.B) {
	for _, words := range []int{0, 20} {
		b.Run(fmt.Sprint(words, " fields a message"), func(b *testing.B) {
			log := longLog(300, strings.Join(slices.Repeat([]string{`field="value"`}, words), " "))
			path := store(b, failingRun(), func(int) Log { return log })
			info, err := os.Stat(path)
			check(b, err)
			tab := browsertest.New(b)
			for b.Loop() {
				tab.Open("file://" + path)
				browsertest.Run(tab, chromedp.Evaluate[int](
					`new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn, 0, 1)))`, chromedp.EvalAwaitPromise))
			}
			b.ReportMetric(float64(info.Size())/1e6, "MB")
		})
	}
}
