package cmce

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/codec"
)

// CallTimeout sets T310, the longest a call may last (14.8.16).
type CallTimeout uint8

// The call time-outs.
const (
	CallInfinite CallTimeout = iota
	Call30s
	Call45s
	Call60s
	Call2min
	Call3min
	Call4min
	Call5min
	Call6min
	Call8min
	Call10min
	Call12min
	Call15min
	Call20min
	Call30min
)

var callSeconds = []time.Duration{0, 30, 45, 60, 120, 180, 240, 300, 360, 480, 600, 720, 900, 1200, 1800}

// Duration is 0 for an infinite time, and for the reserved value.
func (t CallTimeout) Duration() time.Duration { return seconds(callSeconds, int(t)) }

func (t CallTimeout) String() string {
	if d := t.Duration(); d > 0 {
		return d.String()
	}
	return codec.Word(t, "infinite")
}

// SetupTimeout sets T301 or T302, the longest a set-up may last (14.8.17).
type SetupTimeout uint8

// The set-up time-outs.
const (
	SetupPredefined SetupTimeout = iota
	Setup1s
	Setup2s
	Setup5s
	Setup10s
	Setup20s
	Setup30s
	Setup60s
)

var setupSeconds = []time.Duration{0, 1, 2, 5, 10, 20, 30, 60}

// Duration is 0 where the handset is to use its own value.
func (t SetupTimeout) Duration() time.Duration { return seconds(setupSeconds, int(t)) }

func (t SetupTimeout) String() string {
	if d := t.Duration(); d > 0 {
		return d.String()
	}
	return codec.Word(t, "predefined")
}

func seconds(table []time.Duration, code int) time.Duration {
	if code >= len(table) {
		return 0
	}
	return table[code] * time.Second
}
