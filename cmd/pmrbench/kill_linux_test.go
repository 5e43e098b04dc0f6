package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/pmrbench/pmrbench/testsuite/report"
)

// killAfter starts a command, and kills it once the folder has so many logs and the
// delay has passed. It returns what the command printed.
func killAfter(t *testing.T, args []string, dir string, logs int, delay time.Duration) string {
	t.Helper()
	var out bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "pmrbench", args...)
	cmd.Stdout = &out
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for len(ended) == 0 {
		if entries, _ := os.ReadDir(filepath.Join(dir, "logs")); len(entries) >= logs {
			break
		}
		time.Sleep(time.Millisecond)
	}
	time.Sleep(delay)
	_ = cmd.Process.Kill() // it may have ended
	if err := <-ended; err != nil && cmd.ProcessState.Exited() {
		t.Fatalf("%v: %v", args, err)
	}
	return out.String()
}

// commentsInTrace reads up to the end, or to the packet that a kill has cut.
func commentsInTrace(t *testing.T, dir string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "trace.pcapng"))
	if err != nil {
		t.Fatal(err)
	}
	var comments strings.Builder
	trace, err := pcapgo.NewNgReader(bytes.NewReader(data), pcapgo.DefaultNgReaderOptions)
	for err == nil {
		var options pcapgo.NgPacketOptions
		_, _, options, err = trace.ReadPacketDataWithOptions()
		fmt.Fprintln(&comments, options.Comments)
	}
	if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Fatal(err)
	}
	return comments.String()
}

// Where a kill lands depends on the machine. What is asserted holds wherever it does.
func TestARunSurvivesAKillAtAnyMoment(t *testing.T) {
	for name, selection := range map[string][]string{
		"saved after each purpose": {"TP/LLC/CA", "DMO_MSMS_MAC_BV_CU_08", "TP/APPLI/MM/BV/AF-01"},
		"saved in batches":         {"TP/LLC", "TP/MAC/BV", "TP/NWK/CMCE/IC/BV", "TP/NWK/CMCE/IC/CA"},
	} {
		t.Run(name, func(t *testing.T) {
			whole, dir := t.TempDir(), filepath.Join(t.TempDir(), "killed")
			pmrbench(t, append([]string{"run", "--out", whole}, selection...)...)
			want, err := report.Read(whole)
			if err != nil || len(want.Results) > 64 != (name == "saved in batches") {
				t.Fatalf("%d results: %v", len(want.Results), err)
			}
			const kills = 16
			random := rand.New(rand.NewPCG(1, 2))
			args := append([]string{"run", "--resume", "--out", dir}, selection...)
			for kill := range kills {
				printed := killAfter(t, args, dir, len(want.Results)*kill/(kills-1), time.Duration(random.IntN(20000))*time.Microsecond)
				got, err := report.Read(dir)
				if errors.Is(err, report.ErrNoRun) || kill == 0 && err != nil && printed == "" {
					continue
				} else if err != nil {
					t.Fatal(err)
				}
				checkSurvivors(t, dir, printed, got, want)
				if kill%4 == 3 {
					out, _ := exec.CommandContext(t.Context(), "pmrbench", "report", dir).CombinedOutput()
					if !strings.Contains(string(out), fmt.Sprintf("%d passed", len(got.Results))) || strings.Contains(string(out), "lacks") {
						t.Errorf("report: %s", out)
					}
				}
			}
			pmrbench(t, args...)
			for _, file := range []string{"results.json", "junit.xml", "results.csv", "report.html", "trace.pcapng"} {
				a, errA := os.ReadFile(filepath.Join(whole, file))
				b, errB := os.ReadFile(filepath.Join(dir, file))
				if errA != nil || errB != nil || !bytes.Equal(a, b) {
					t.Errorf("%s differs from the unbroken run's (%v, %v)", file, errA, errB)
				}
			}
		})
	}
}

func checkSurvivors(t *testing.T, dir, printed string, got, want report.Run) {
	t.Helper()
	if len(got.Results)+len(got.Pending) != len(want.Results) {
		t.Errorf("%d results and %d pending, of %d", len(got.Results), len(got.Pending), len(want.Results))
	}
	for _, p := range got.Pending {
		if slices.Contains(strings.Fields(printed), p.ID) {
			t.Errorf("%s was printed, and is not stored", p.ID)
		}
	}
	if len(got.Results) == 0 {
		return
	}
	comments := commentsInTrace(t, dir)
	for _, result := range got.Results {
		if !strings.Contains(comments, result.ID) {
			t.Errorf("%s is stored, and is not in the trace", result.ID)
		}
	}
}
