//go:build linux

package rigtest

import (
	"bytes"
	"fmt"
	"os"
	"syscall"
	"time"
)

// tick is how much air time the model moves at once.
const tick = 2 * time.Millisecond

func (b *Bench) keepTime(stop <-chan struct{}) {
	for due := time.Now(); ; {
		select {
		case <-stop:
			return
		default:
		}
		// The runtime's own sleep is too coarse.
		nap := syscall.NsecToTimespec(int64(max(time.Until(due), 0)))
		_ = syscall.Nanosleep(&nap, nil) // if it is cut short, the loop comes round again
		if time.Now().Before(due) {
			continue
		}
		b.Do(func() {
			switch {
			case b.Units[TX].Mode == Off && b.Units[RX].Mode == Off:
				due = time.Now().Add(tick)
				b.advance()
			case b.TrueSpeed:
				due = due.Add(tick)
				b.advance()
			case b.busy():
				due = time.Now().Add(tick / 8)
			default:
				due = time.Now().Add(tick)
				b.advance()
			}
		})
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
}

func newThreads(pid int) *threads {
	return &threads{fmt.Sprintf("/proc/%d/task/", pid), map[string]*os.File{}}
}

func (t *threads) busy() bool {
	entries, _ := os.ReadDir(t.folder) // a process that has ended is not busy
	var buf [128]byte
	for _, e := range entries {
		if t.stats[e.Name()] == nil {
			t.stats[e.Name()], _ = os.Open(t.folder + e.Name() + "/stat")
		}
		n, _ := t.stats[e.Name()].ReadAt(buf[:], 0)
		if i := bytes.LastIndexByte(buf[:n], ')') + 2; i > 1 && (buf[i] == 'R' || buf[i] == 'D') {
			return true
		}
	}
	return false
}

func (t *threads) close() {
	for _, file := range t.stats {
		file.Close()
	}
}
