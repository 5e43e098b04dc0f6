package freerun

import (
	"flag"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var stretch = flag.Duration("stretch", 4*time.Minute, "air time of TestALongRunStaysFlat; 24h is the whole day")

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// Handsets come, call and go, through IQ, with the log and the trace on.
func TestALongRunStaysFlat(t *testing.T) {
	const parts = 24
	goroutines, arrivals, departures := runtime.NumGoroutine(), 0, 0
	s, err := tetraCell(t, 2).Simulate(tp.DefaultAir(), 1, Output{Trace: func(tp.Packet) {}, Log: func(e Entry) {
		arrivals += strings.Count(e.Name, "D-LOCATION UPDATE ACCEPT")
		departures += strings.Count(e.Name, "U-ITSI DETACH")
	}})
	tables := babble.Tables{}
	for part := time.Duration(1); part <= parts && err == nil; part++ {
		for err == nil && s.Now() < *stretch/parts*part {
			err = s.Step()
		}
		tables.Measure(s)
		t.Logf("%v: heap %.0f kB, %d arrivals, %d departures", s.Now().Round(time.Second), liveHeap()/1000, arrivals, departures)
	}
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	tables.AtMost(t, 300, 1<<20)
	if departures == 0 || arrivals <= 2 {
		t.Errorf("%d arrivals and %d departures: no handset has come back", arrivals, departures)
	}
	if now := runtime.NumGoroutine(); now > goroutines {
		t.Errorf("%d goroutines are left over", now-goroutines)
	}
}

// BenchmarkHandsets is a minute of the cell, once all its handsets are on.
func BenchmarkHandsets(b *testing.B) {
	for _, handsets := range []int{3, 30} {
		b.Run(strconv.Itoa(handsets), func(b *testing.B) {
			before := liveHeap()
			s, err := tetraCell(b, handsets).Simulate(tp.DefaultAir(), 1, Output{})
			run := func(length time.Duration) {
				for end := s.Now() + length; err == nil && s.Now() < end; {
					err = s.Step()
				}
			}
			for run(15 * time.Second); b.Loop(); {
				run(time.Minute)
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric((liveHeap()-before)/1000/float64(handsets), "kB/handset")
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*handsets), "ms/handset")
			s.Close()
		})
	}
}
