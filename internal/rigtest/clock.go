//go:build linux

package rigtest

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"
)

// tick is how much air time the model moves at once.
const tick = 2 * time.Millisecond

// keepTime calls step when it is due, until stop is closed. step says when it is next.
func keepTime(stop <-chan struct{}, step func(due time.Time) time.Time) {
	for due := time.Now(); ; {
		select {
		case <-stop:
			return
		default:
		}
		if wait := time.Until(due); wait > 0 {
			nap := syscall.NsecToTimespec(int64(wait)) // the runtime's own sleep is too coarse
			_ = syscall.Nanosleep(&nap, nil)           // if it is cut short, the loop comes round again
		} else {
			due = step(due)
		}
	}
}

func (b *Bench) step(due time.Time) time.Time {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.Units[TX].Mode == Off && b.Units[RX].Mode == Off:
		due = time.Now()
	case b.TrueSpeed:
	case b.busy():
		return time.Now().Add(tick / 4)
	default:
		due = time.Now()
	}
	b.advance()
	return due.Add(tick)
}

// Pace drives another model's clock in the same patient way: it calls advance once
// a period, but never while one of the processes has work to do. watch adds one.
func Pace(t testing.TB, period time.Duration, advance func()) (watch func(pid int)) {
	var (
		mu      sync.Mutex
		watched []*threads
		running sync.WaitGroup
	)
	stop := make(chan struct{})
	running.Go(func() {
		keepTime(stop, func(time.Time) time.Time {
			mu.Lock()
			defer mu.Unlock()
			if slices.ContainsFunc(watched, (*threads).busy) {
				return time.Now().Add(period / 4)
			}
			advance()
			return time.Now().Add(period)
		})
	})
	t.Cleanup(func() {
		close(stop)
		running.Wait()
		for _, each := range watched {
			each.close()
		}
	})
	return func(pid int) {
		mu.Lock()
		defer mu.Unlock()
		watched = append(watched, newThreads(pid))
	}
}

// busy reports whether a program that has a unit is at work, or waits for a processor.
func (b *Bench) busy() bool {
	for _, h := range b.hosts {
		if (h == b.Units[TX].owner || h == b.Units[RX].owner) && h.threads.busy() {
			return true
		}
	}
	return b.underWay().Load() > 0
}

// threads watches a process through /proc.
type threads struct {
	folder string
	stats  map[string]*os.File
	last   *os.File // of the thread last found busy, which most likely still is
}

func newThreads(pid int) *threads {
	return &threads{folder: fmt.Sprintf("/proc/%d/task/", pid), stats: map[string]*os.File{}}
}

func (t *threads) busy() bool {
	if isBusy(t.last) {
		return true
	}
	entries, _ := os.ReadDir(t.folder) // a process that has ended is not busy
	for _, e := range entries {
		if t.stats[e.Name()] == nil {
			t.stats[e.Name()], _ = os.Open(t.folder + e.Name() + "/stat")
		}
		if t.last = t.stats[e.Name()]; isBusy(t.last) {
			return true
		}
	}
	return false
}

// isBusy reads a thread's state, which follows its name in brackets.
func isBusy(stat *os.File) bool {
	var buf [64]byte
	n, _ := stat.ReadAt(buf[:], 0)
	i := bytes.LastIndexByte(buf[:n], ')') + 2
	return i > 1 && (buf[i] == 'R' || buf[i] == 'D')
}

func (t *threads) close() {
	for _, file := range t.stats {
		file.Close()
	}
}
