// Command bench prints the table of docs/performance.md. It is a module of its
// own, so that only it links libosmocore, which it compares the Viterbi decoder with.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// root is the project's folder, from this one.
const root = "../.."

var (
	plotPath     = flag.String("plot", "", "also draw block errors against Es/N0 in this SVG `file`")
	tetraRX      = flag.String("tetra-rx", "", "the `path` of osmo-tetra's tetra-rx, to compare with")
	tetrapolDump = flag.String("tetrapol-dump", "", "the `path` of tetrapol-kit's tetrapol_dump, to compare with")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := measure(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func measure() error {
	scratch, err := os.MkdirTemp("", "pmrbench-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	p := program{filepath.Join(scratch, "pmrbench"), scratch}
	if _, err := goTool("", "build", "-o", p.path, "./cmd/pmrbench"); err != nil {
		return err
	}
	fmt.Println("| Work | Measured | Aim |\n|---|---|---|")
	for _, rows := range []func() error{sensitivity, viterbi, p.decodeTETRA, p.decodeTETRAPOL, twoCarriers, p.runAll} {
		if err := rows(); err != nil {
			return err
		}
	}
	return nil
}

func row(work, aim, format string, args ...any) {
	fmt.Printf("| %s | %s | %s |\n", work, fmt.Sprintf(format, args...), aim)
}

func goTool(tags string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = root, append(os.Environ(), "GOFLAGS="+os.Getenv("GOFLAGS")+" -tags="+tags)
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return string(out), nil
}

// metrics is the figures of one benchmark, by unit.
type metrics map[string]float64

// benchmark runs a Go benchmark once, and gives the figures of each of its parts by name.
func benchmark(pkg, name, tags string) (map[string]metrics, error) {
	out, err := goTool(tags, "test", pkg, "-run", "^$", "-bench", "^Benchmark"+name+"$", "-benchtime", "1x", "-cpu", "2")
	results := map[string]metrics{}
	for line := range strings.Lines(out) {
		words := strings.Fields(line)
		if len(words) < 4 || !strings.HasPrefix(words[0], "Benchmark"+name) {
			continue
		}
		m := metrics{}
		for i := 2; i+1 < len(words); i += 2 {
			m[words[i+1]], _ = strconv.ParseFloat(words[i], 64)
		}
		part := strings.TrimSuffix(strings.TrimPrefix(words[0], "Benchmark"+name), "-2")
		results[strings.TrimLeft(part, "/")] = m
	}
	return results, err
}

func twoCarriers() error {
	for _, build := range []struct{ tags, name, aim string }{
		{"", "", "under 15 % and 100 MB"},
		{"purego", ", without vector kernels", "real time"},
	} {
		results, err := benchmark("./cmd/pmrbench", "TwoCarriers", build.tags)
		if err != nil {
			return err
		}
		work := "Two carriers at 8 MS/s, both ways, through libhackrf" + build.name
		if m, ok := results[""]; ok {
			row(work, build.aim, "%.1f %% of a core, %.0f MB", 100*m["cores"], m["peak-MB"])
		} else {
			row(work, build.aim, "not measured: it needs the packages of `.ci/run`, and a quiet machine")
		}
	}
	return nil
}
