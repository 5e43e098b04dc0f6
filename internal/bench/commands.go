package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// program is pmrbench, built, with a folder to work in.
type program struct{ path, folder string }

// stream is a recording of bits that is repeated to make a long one.
type stream struct {
	vector, air string
	unit        string
	unitBits    int
	copies      int
}

func (p program) decodeTETRA() error {
	return p.decode("TETRA", stream{"tetra-phy/dl-offair-testnet.bits", "tetra-dl", "slots", 510, 300}, *tetraRX, "-d", p.folder)
}

func (p program) decodeTETRAPOL() error {
	return p.decode("TETRAPOL", stream{"tetrapol/cch_uhf_scr67.bits", "tetrapol-dl", "frames", 160, 600}, *tetrapolDump, "-i")
}

// decode charges pmrbench with all its processor time, and the peer only with that
// in user mode, since tetra-rx also writes files.
func (p program) decode(name string, s stream, peer string, peerFlags ...string) error {
	work, aim := "`decode` of a "+name+" bit stream, to text", "3 times the peer"
	data, err := os.ReadFile(filepath.Join(cmp.Or(os.Getenv("PMRBENCH_VECTORS"), root+"/../shared/vectors"), s.vector))
	if err != nil {
		row(work, aim, "not measured: it needs the vectors")
		return nil
	}
	units, file := len(data)/s.unitBits, filepath.Join(p.folder, "long.bits")
	if err := os.WriteFile(file, bytes.Repeat(data[:units*s.unitBits], s.copies), 0o666); err != nil {
		return err
	}
	// In turns, so that both meet the same load on a shared machine.
	ours, theirs := time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
	for range 5 {
		user, system, err := processorTime(p.path, "decode", file, "--air", s.air)
		if ours = min(ours, user+system); err == nil && peer != "" {
			user, _, err = processorTime(peer, append(peerFlags, file)...)
			theirs = min(theirs, user)
		}
		if err != nil {
			return err
		}
	}
	speed := func(d time.Duration) float64 { return float64(units*s.copies) / d.Seconds() }
	against := "no peer given"
	if peer != "" {
		against = fmt.Sprintf("%.1f times %s's %.0f", speed(ours)/speed(theirs), filepath.Base(peer), speed(theirs))
	}
	row(work, aim, "%.0f %s/s: %s", speed(ours), s.unit, against)
	return nil
}

// processorTime runs a command with its output discarded.
func processorTime(path string, args ...string) (user, system time.Duration, err error) {
	cmd := exec.Command(path, args...)
	if err := cmd.Run(); err != nil {
		return 0, 0, fmt.Errorf("%v: %w", cmd, err)
	}
	return cmd.ProcessState.UserTime(), cmd.ProcessState.SystemTime(), nil
}

func (p program) runAll() error {
	folder, start := filepath.Join(p.folder, "run"), time.Now()
	if out, err := exec.Command(p.path, "run", "--jobs", "2", "--out", folder).CombinedOutput(); err != nil {
		return fmt.Errorf("pmrbench run: %w\n%s", err, out)
	}
	took := time.Since(start).Seconds()
	data, err := os.ReadFile(filepath.Join(folder, "results.json"))
	if err != nil {
		return err
	}
	var run struct {
		Results []struct {
			Suite      string
			AirSeconds float64 `json:"air_seconds"`
		}
	}
	if err := json.Unmarshal(data, &run); err != nil {
		return err
	}
	var air float64
	for _, r := range run.Results {
		if r.Suite != "mcptt" { // which has no samples
			air += r.AirSeconds
		}
	}
	row(fmt.Sprintf("`run`, all %d purposes, two at a time, with reports", len(run.Results)), "200 times, and under 120 s",
		"%.0f s of air in %.1f s: %.0f times real time", air, took, air/took)
	return nil
}
