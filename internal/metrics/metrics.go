// Package metrics shows a live.Hub to Prometheus. docs/metrics.md lists the series.
package metrics

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pmrbench/pmrbench/internal/live"
)

// A label takes only these values, and other for any that is not listed. Nothing
// that a handset sends becomes a label.
var (
	burstKinds = []string{"CB", "NUB", "DSB", "DNB", "frame"}
	channels   = []string{"SCH/HU", "SCH/F", "STCH", "TCH/S", "TCH/S-half", "SCH/S", "SCH/H", "RACH", "SDCH", "SCH", "TCH"}
)

const other = "other"

func bounded(value string, allowed []string) string {
	if slices.Contains(allowed, value) {
		return value
	}
	return other
}

// queueSize holds some seconds of a run on the virtual air, and minutes of a cell.
const queueSize = 1 << 14

// Exporter serves /metrics.
type Exporter struct {
	http.Handler
	subscription *live.Subscription
	ended        chan struct{}

	timing, frequency, evm, evmPeak, level *prometheus.HistogramVec
	blocks, blockErrors                    *prometheus.CounterVec
	margin                                 prometheus.Histogram
}

// New follows a hub until Close. Every series is there from the first scrape.
func New(hub *live.Hub) *Exporter {
	registry := prometheus.NewRegistry()
	e := &Exporter{
		Handler:      promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}),
		subscription: hub.Subscribe(queueSize, live.Interest{Signal: true}), ended: make(chan struct{}),

		// The limits of EN 300 392-2 are bucket bounds: 1/4 symbol, 100 Hz, 0.1 and 0.3.
		timing: perBurst("timing_error_symbols", "How late a handset's burst came, path delay included.",
			mirrored(1.0/32, 1.0/16, 0.125, 0.1875, 0.25, 0.3125, 0.375, 0.5, 0.75, 1, 2, 4, 8)),
		frequency: perBurst("frequency_error_hertz", "How far a handset's burst was above its channel.", mirrored(2, 5, 10, 20, 50, 100, 200, 500, 1000)),
		evm:       perBurst("vector_error_rms_ratio", "The RMS vector error of a handset's burst, noise included.", []float64{.01, .02, .03, .04, .05, .075, .1, .15, .2, .3}),
		evmPeak:   perBurst("vector_error_peak_ratio", "The largest vector error in a handset's burst.", []float64{.025, .05, .075, .1, .15, .2, .3, .5, 1}),
		level:     perBurst("level_dbfs", "The power of a handset's burst, in dB from the receiver's full scale.", prometheus.LinearBuckets(-80, 5, 17)),

		blocks:      perChannel("blocks_total", "Blocks from handsets whose check was tried."),
		blockErrors: perChannel("block_errors_total", "Blocks from handsets whose check failed."),
		margin: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "pmrbench_lead_margin_seconds", Help: "How long before their deadline samples were ready. Below 0 they were late.",
			Buckets: []float64{-.01, 0, .001, .002, .005, .01, .015, .02, .025, .03, .04, .05, .06, .08, .1, .2},
		}),
	}
	registry.MustRegister(e.timing, e.frequency, e.evm, e.evmPeak, e.level, e.blocks, e.blockErrors, e.margin,
		state{hub}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	go func() {
		defer close(e.ended)
		for event := range e.subscription.Events {
			e.observe(event)
		}
	}()
	return e
}

// Close returns once every event so far is counted. The handler still answers.
func (e *Exporter) Close() {
	e.subscription.Close()
	<-e.ended
}

func perBurst(name, help string, buckets []float64) *prometheus.HistogramVec {
	vec := prometheus.NewHistogramVec(prometheus.HistogramOpts{Name: "pmrbench_burst_" + name, Help: help, Buckets: buckets}, []string{"burst"})
	for _, kind := range append(slices.Clip(burstKinds), other) {
		vec.WithLabelValues(kind)
	}
	return vec
}

func perChannel(name, help string) *prometheus.CounterVec {
	vec := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "pmrbench_" + name, Help: help}, []string{"channel"})
	for _, channel := range append(slices.Clip(channels), other) {
		vec.WithLabelValues(channel)
	}
	return vec
}

// mirrored puts the bounds on both sides of 0.
func mirrored(bounds ...float64) []float64 {
	all := append([]float64{0}, bounds...)
	for _, b := range bounds {
		all = append(all, -b)
	}
	slices.Sort(all)
	return all
}

func (e *Exporter) observe(event live.Event) {
	switch v := event.(type) {
	case live.Burst:
		kind := bounded(v.Kind, burstKinds)
		if !v.Untimed {
			e.timing.WithLabelValues(kind).Observe(v.TimingError)
		}
		e.frequency.WithLabelValues(kind).Observe(v.FrequencyError)
		e.evm.WithLabelValues(kind).Observe(v.EVMRMS)
		e.evmPeak.WithLabelValues(kind).Observe(v.EVMPeak)
		e.level.WithLabelValues(kind).Observe(v.Level)
	case live.Block:
		channel := bounded(strings.ReplaceAll(v.Channel, " ", "-"), channels) // direct mode spells one with a space
		if e.blocks.WithLabelValues(channel).Inc(); v.Bad {
			e.blockErrors.WithLabelValues(channel).Inc()
		}
	case live.Margin:
		e.margin.Observe(time.Duration(v).Seconds())
	}
}
