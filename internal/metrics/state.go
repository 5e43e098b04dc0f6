package metrics

import (
	"slices"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var (
	suites   = []string{"tetra", "dmo", "tetrapol", "mcptt"}
	verdicts = []tp.Verdict{tp.Pass, tp.Fail, tp.Inconclusive, tp.Skipped, tp.Error}
)

// state reads the hub at each scrape, so these series lose nothing to a full queue.
type state struct{ hub *live.Hub }

func (s state) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(s, out) }

func (s state) Collect(out chan<- prometheus.Metric) {
	send := func(kind prometheus.ValueType, name, help string, value float64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("pmrbench_"+name, help, nil, nil), kind, value)
	}
	counter := func(name, help string, value uint64) { send(prometheus.CounterValue, name, help, float64(value)) }
	gauge := func(name, help string, value float64) { send(prometheus.GaugeValue, name, help, value) }

	h := s.hub.Health()
	counter("slots_total", "Slots, or TETRAPOL frames, that the tester has run, over all carriers.", h.Slots)
	counter("late_slots_total", "Slots whose content was not ready in time.", h.LateSlots)
	counter("overruns_total", "Times that received samples were lost.", h.Overruns)
	counter("underruns_total", "Times that samples reached the transmitter too late.", h.Underruns)
	counter("clipped_samples_total", "Samples beyond the converters' range.", h.Clipped)
	counter("alignments_total", "Times that the rig was aligned.", h.Alignments)
	counter("dropped_events_total", "Events that a slow watcher missed.", h.Dropped)
	gauge("loop_time_seconds", "From the end of an uplink slot to the first slot that can answer it.", h.LoopTime.Seconds())
	gauge("least_lead_margin_seconds", "The least lead margin so far.", h.LeastMargin.Seconds())
	gauge("alignment_delay_seconds", "From the rig's transmitter to its receiver, at the last alignment.", h.Delay.Seconds())
	gauge("planned_purposes", "Purposes that this run is to give a verdict on.", float64(s.collectVerdicts(out)))
}

var verdictsTotal = prometheus.NewDesc("pmrbench_verdicts_total", "Verdicts of this run.", []string{"suite", "verdict"}, nil)

func (s state) collectVerdicts(out chan<- prometheus.Metric) (planned int) {
	type key struct {
		suite   string
		verdict tp.Verdict
	}
	counts := map[key]float64{}
	for _, event := range s.hub.Progress() {
		switch e := event.(type) {
		case live.Planned:
			planned = e.Tasks
		case live.Finished:
			counts[key{bounded(e.Suite, suites), e.Verdict}]++
		}
	}
	for _, suite := range append(slices.Clip(suites), other) {
		for _, verdict := range verdicts {
			out <- prometheus.MustNewConstMetric(verdictsTotal, prometheus.CounterValue, counts[key{suite, verdict}], suite, string(verdict))
		}
	}
	return planned
}
