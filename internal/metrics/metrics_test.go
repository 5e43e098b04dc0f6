package metrics

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// scrape gives pmrbench's own series.
func scrape(t *testing.T, e *Exporter) (series []string) {
	t.Helper()
	w := httptest.NewRecorder()
	e.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil))
	for line := range strings.Lines(w.Body.String()) {
		if rest, ok := strings.CutPrefix(line, "pmrbench_"); ok {
			series = append(series, rest)
		}
	}
	return series
}

func expect(t *testing.T, series []string, want ...string) {
	t.Helper()
	text := "\n" + strings.Join(series, "")
	for _, line := range want {
		if !strings.Contains(text, "\n"+line+"\n") {
			t.Errorf("no %s", line)
		}
	}
}

func TestSeries(t *testing.T) {
	hub := new(live.Hub)
	e := New(hub)
	first := scrape(t, e)
	expect(t, first, "slots_total 0", "late_slots_total 0", `burst_timing_error_symbols_count{burst="CB"} 0`)

	hub.Publish(live.Burst{Kind: "CB", TimingError: -0.3, FrequencyError: 120, EVMRMS: 0.04, EVMPeak: 0.2, Level: -40})
	hub.Publish(live.Burst{Kind: "DSB", Untimed: true})
	hub.Publish(live.Block{Channel: "SCH/F", Bad: true})
	hub.Publish(live.Block{Channel: "SCH/F"})
	hub.Publish(live.Margin(-time.Millisecond))
	hub.Publish(live.Planned{Tasks: 7})
	hub.Publish(live.Finished{Suite: "dmo", Verdict: tp.Fail})
	hub.Count(live.Counts{Slots: 5, LateSlots: 4, Overruns: 3, Underruns: 2, Clipped: 1})
	hub.SetRig(live.Rig{LoopTime: time.Second / 8})
	for i := range 100 {
		odd := fmt.Sprint("odd", i)
		hub.Publish(live.Burst{Kind: odd})
		hub.Publish(live.Block{Channel: odd})
		hub.Publish(live.Finished{Suite: odd, Verdict: tp.Pass})
	}
	e.Close()

	last := scrape(t, e)
	expect(t, last,
		`burst_timing_error_symbols_bucket{burst="CB",le="-0.3125"} 0`, `burst_timing_error_symbols_bucket{burst="CB",le="-0.25"} 1`,
		`burst_frequency_error_hertz_sum{burst="CB"} 120`, `burst_vector_error_rms_ratio_sum{burst="CB"} 0.04`,
		`burst_vector_error_peak_ratio_sum{burst="CB"} 0.2`, `burst_level_dbfs_sum{burst="CB"} -40`,
		`burst_timing_error_symbols_count{burst="DSB"} 0`, `burst_level_dbfs_count{burst="DSB"} 1`, `burst_level_dbfs_count{burst="other"} 100`,
		`blocks_total{channel="SCH/F"} 2`, `block_errors_total{channel="SCH/F"} 1`, `lead_margin_seconds_bucket{le="0"} 1`,
		`verdicts_total{suite="dmo",verdict="fail"} 1`, "planned_purposes 7", "loop_time_seconds 0.125",
		"slots_total 5", "late_slots_total 4", "overruns_total 3", "underruns_total 2", "clipped_samples_total 1")
	if len(last) != len(first) {
		t.Errorf("the series grew from %d to %d", len(first), len(last))
	}
}
