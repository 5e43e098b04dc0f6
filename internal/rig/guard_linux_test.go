package rig

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

// TestMain lets the test binary be a program that crashes, and that program's guard.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "crash":
		fmt.Println(crash())
	case "guard":
		fmt.Fprintln(os.Stderr, "guard:", StandGuard(os.Stdin, os.Stdout))
	default:
		m.Run()
	}
}

func crash() error {
	r, err := New(Config{Driver: HackRF, TXSerial: rigtest.Serials[0], RXSerial: rigtest.Serials[1], Margin: DefaultConfig().Margin},
		Options{Transmit: true, Guard: []string{os.Args[0], "guard"}})
	if err != nil {
		return err
	}
	defer r.Close()
	if _, err := r.Open(context.Background(), modemRate, trunked); err != nil {
		return err
	}
	go panic("on another goroutine")
	select {}
}

func TestTheGuardSwitchesOffAfterAPanic(t *testing.T) {
	b := rigtest.New(t)
	program := exec.CommandContext(t.Context(), os.Args[0], "crash")
	program.Env = b.Env()
	out, _ := program.CombinedOutput()
	if !strings.Contains(string(out), "panic: on another goroutine") || !strings.Contains(string(out), "guard: <nil>") {
		t.Fatalf("got %s", out)
	}
	for unit := range rigtest.Serials {
		if r := b.Requests(unit); !r[len(r)-1].IsMode(rigtest.Off) {
			t.Errorf("unit %d was left on: %v", unit, r)
		}
	}
}
