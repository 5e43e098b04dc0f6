package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rigtest"
)

const prometheusFolder = "../../docs/prometheus"

// startListening starts a program that has --listen, and returns its URL.
func (p *program) startListening() string {
	p.t.Helper()
	address := make(chan string, 1)
	p.log.listen = func(line string) {
		if rest, ok := strings.CutPrefix(line, "Listening on "); ok {
			address <- rest
		}
	}
	p.start()
	select {
	case u := <-address:
		return u
	case <-time.After(2 * time.Minute):
		p.t.Fatal("it does not listen")
		return ""
	}
}

func fetchText(ctx context.Context, address string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return "", err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", response.Status, body)
	}
	return string(body), err
}

func scrape(t testing.TB, address string) string {
	t.Helper()
	text, err := fetchText(t.Context(), address+"metrics")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func series(t testing.TB, text, name string) float64 {
	t.Helper()
	_, rest, _ := strings.Cut(text, "\n"+name+" ")
	line, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(line, 64)
	if err != nil {
		t.Fatalf("the metrics lack %s", name)
	}
	return value
}

// eventually polls until try has nothing left to complain of.
func eventually(t *testing.T, try func() error) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); ; time.Sleep(100 * time.Millisecond) {
		if err := try(); err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

func promtool(t *testing.T, input string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "promtool", args...)
	cmd.Dir, cmd.Stdin = prometheusFolder, strings.NewReader(input)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("promtool %v: %v\n%s", args, err, out)
	}
}

func TestPromtoolAcceptsEverything(t *testing.T) {
	t.Parallel()
	rigtest.Require(t, "promtool")
	promtool(t, "", "check", "config", "prometheus.yml")
	promtool(t, "", "check", "rules", "alerts.yml")
	promtool(t, "", "test", "rules", "alerts_test.yml")

	p := newProgram(t, nil, "", "cell", "--listen", "0")
	text := scrape(t, p.startListening())
	_ = p.Process.Signal(os.Interrupt)
	p.status()
	promtool(t, text, "check", "metrics")
	rules, err := os.ReadFile(filepath.Join(prometheusFolder, "alerts.yml"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range regexp.MustCompile(`pmrbench_\w+`).FindAllString(string(rules), -1) {
		if !regexp.MustCompile("\n" + name + "[ {]").MatchString(text) {
			t.Errorf("an alert uses %s, which the first scrape lacks", name)
		}
	}
}

// The run's second purpose waits for an operator who never answers, so it stays up.
func TestARunHasMetrics(t *testing.T) {
	t.Parallel()
	p := runOnHackRFs(t, rigtest.New(t), onAir, "", firstPurpose, secondPurpose, "--listen", "0")
	address, passed := make(chan string, 1), make(chan struct{})
	operate := p.log.listen
	p.out.listen = func(line string) {
		if strings.HasPrefix(line, "pass") && strings.Contains(line, firstPurpose) {
			close(passed)
		}
	}
	p.log.listen = func(line string) {
		select {
		case <-passed:
		default:
			if operate(line); strings.HasPrefix(line, "Listening on ") {
				address <- strings.TrimPrefix(line, "Listening on ")
			}
		}
	}
	p.start()
	defer p.status()
	defer p.Process.Signal(os.Interrupt) //nolint:errcheck // it may have ended
	u := <-address
	eventually(t, func() error {
		text := scrape(t, u)
		for _, name := range []string{
			`verdicts_total{suite="tetra",verdict="pass"}`, "slots_total", `burst_timing_error_symbols_count{burst="CB"}`,
			`blocks_total{channel="SCH/HU"}`, "lead_margin_seconds_count", "alignments_total", "loop_time_seconds",
		} {
			if series(t, text, "pmrbench_"+name) <= 0 {
				return fmt.Errorf("%s stays 0", name)
			}
		}
		return nil
	})
}

func TestPrometheusAnswersTheDashboard(t *testing.T) {
	t.Parallel()
	rigtest.Require(t, "prometheus")
	const token = "a-token-for-this-test"
	p := newProgram(t, append(os.Environ(), live.TokenVariable+"="+token), "", "cell", "--listen", "0")
	address := p.startListening()
	defer p.status()
	defer p.Process.Signal(os.Interrupt) //nolint:errcheck // it may have ended
	if _, err := fetchText(t.Context(), address+"metrics"); err == nil || !strings.Contains(err.Error(), "401") {
		t.Errorf("without the token: got %v", err)
	}

	server := startPrometheus(t, strings.Trim(strings.TrimPrefix(address, "http://"), "/"), token)
	for _, query := range dashboardQueries(t) {
		eventually(t, func() error {
			text, err := fetchText(t.Context(), server+"/api/v1/query?query="+url.QueryEscape(query))
			var answer struct {
				Data struct{ Result []struct{ Value [2]any } }
			}
			if err == nil {
				err = json.Unmarshal([]byte(text), &answer)
			}
			if slices.ContainsFunc(answer.Data.Result, func(r struct{ Value [2]any }) bool { return r.Value[1] != "NaN" }) {
				return nil
			}
			return fmt.Errorf("no data for %s: %s %w", query, text, err)
		})
	}
}

// startPrometheus uses the shipped configuration, with the target and the intervals replaced.
func startPrometheus(t *testing.T, target, token string) (address string) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(prometheusFolder)); err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(dir, "prometheus.yml")
	shipped, err := os.ReadFile(file)
	targets := regexp.MustCompile(`targets: \[.*\]`)
	if err != nil || len(targets.FindAll(shipped, -1)) != 1 {
		t.Fatalf("want one list of targets: %v", err)
	}
	own := targets.ReplaceAll(bytes.ReplaceAll(shipped, []byte("5s"), []byte("1s")), fmt.Appendf(nil, "targets: [%q]", target))
	if err := os.WriteFile(file, fmt.Appendf(own, "    authorization: {credentials: %s}\n", token), 0o666); err != nil {
		t.Fatal(err)
	}

	cmd := exec.CommandContext(t.Context(), "prometheus", "--config.file", file, "--storage.tsdb.path", filepath.Join(dir, "data"), "--web.listen-address", "127.0.0.1:0")
	bound, listening := make(chan string, 1), regexp.MustCompile(`Listening on.* address=(\S+)`)
	log := &output{listen: func(line string) {
		if m := listening.FindStringSubmatch(line); m != nil {
			bound <- m[1]
		}
	}}
	if cmd.Stderr = log; cmd.Start() != nil {
		t.Fatal("prometheus does not start")
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = cmd.Wait() // the end of the test kills it
	}()
	t.Cleanup(func() { <-ended })
	select {
	case address = <-bound:
	case <-ended:
		t.Fatal(log)
	}
	return "http://" + address
}

// dashboardQueries fills in the variables as Grafana does for "All".
func dashboardQueries(t *testing.T) (queries []string) {
	var dashboard struct {
		Panels     []struct{ Targets []struct{ Expr string } }
		Templating struct{ List []struct{ Query string } }
	}
	text, err := os.ReadFile(filepath.Join(prometheusFolder, "dashboard.json"))
	if err == nil {
		err = json.Unmarshal(text, &dashboard)
	}
	variables := strings.NewReplacer("$instance", ".+", "$burst", ".+", "$__rate_interval", "1m")
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, variables.Replace(target.Expr))
		}
	}
	for _, variable := range dashboard.Templating.List {
		if m := regexp.MustCompile(`^label_values\((\w+), (\w+)\)$`).FindStringSubmatch(variable.Query); m != nil {
			queries = append(queries, fmt.Sprintf(`%s{%s!=""}`, m[1], m[2]))
		}
	}
	if err != nil || len(queries) < 20 {
		t.Fatalf("the dashboard has %d queries: %v", len(queries), err)
	}
	return queries
}
