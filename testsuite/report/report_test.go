package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// publish stores r with a log for each of its first results, and returns a
// reader of the folder's files.
func publish(t *testing.T, r Run, logs ...Log) func(name string) []byte {
	t.Helper()
	f, err := Open(t.TempDir())
	check(t, err)
	defer f.Close()
	for i, log := range logs {
		check(t, f.SaveLog(r.Results[i].ID, log))
	}
	check(t, f.Save(r))
	_, err = f.Publish()
	check(t, err)
	return func(name string) []byte {
		data, err := os.ReadFile(f.file(name))
		check(t, err)
		return data
	}
}

func result(id string, v tp.Verdict) Result {
	return Result{Purpose: Purpose{ID: id, Suite: "s"}, Verdict: v}
}

func TestEveryFieldOfAResultIsPresent(t *testing.T) {
	var got struct {
		Schema  int
		Results []map[string]any
	}
	check(t, json.Unmarshal(publish(t, Run{Results: []Result{result("A", tp.Pass)}})(resultsFile), &got))
	want := []map[string]any{{
		"id": "A", "suite": "s", "verdict": "pass", "reason": "", "basis": "", "air_seconds": 0.0,
		"title": "", "ref": "", "phase": "", "notes": []any{},
	}}
	if diff := cmp.Diff(want, got.Results); diff != "" || got.Schema != 1 {
		t.Errorf("schema %d\n%s", got.Schema, diff)
	}
}

func TestOnlyAPassLooksLikeOneInJUnit(t *testing.T) {
	r := Run{Pending: []Purpose{{ID: "pending", Suite: "s"}}}
	for _, v := range verdicts {
		r.Results = append(r.Results, result(string(v), v))
	}
	data := publish(t, r)(junitFile)
	var file struct {
		Cases []struct {
			Name     string                       `xml:"name,attr"`
			Children []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	check(t, xml.Unmarshal(data, &file))
	got := map[string]string{}
	for _, c := range file.Cases {
		got[c.Name] = ""
		for _, child := range c.Children {
			got[c.Name] += child.XMLName.Local
		}
	}
	want := map[string]string{"pass": "", "fail": "failure", "inconclusive": "error", "error": "error", "skipped": "skipped", "pending": "error"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if n := bytes.Count(data, []byte(`tests="6" failures="1" errors="3" skipped="1"`)); n != 2 {
		t.Errorf("the counts are right in %d of 2 places:\n%s", n, data)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	const hostile = "../\"'><script>alert(1)</script>]]>&amp;\x00\x1b[2J\u202e"
	const shown = `../"'><script>alert(1)</script>]]>&amp;\x00\x1b[2J\u202e`
	pics := tp.PICS{hostile: true}
	r := Run{
		Settings: Settings{
			Version: hostile, Patterns: []string{hostile}, Suite: hostile, Shard: hostile, Fault: hostile,
			PICS: map[string]tp.PICS{hostile: pics},
		},
		Results: []Result{{
			Purpose: Purpose{ID: hostile, Suite: hostile, Title: hostile, Ref: hostile},
			Verdict: tp.Fail, Reason: hostile, Phase: hostile, Basis: hostile, Notes: []string{hostile},
		}},
	}
	entry := tp.Entry{Where: hostile, Phase: hostile, From: hostile, Name: hostile, Detail: "detail " + hostile}
	read := publish(t, r, Log{PICS: pics, Entries: []tp.Entry{entry}})

	for _, name := range []string{htmlFile, junitFile} {
		for _, raw := range []string{"<script", "]]>", "\x00", "\x1b", "\u202e"} {
			if bytes.Contains(read(name), []byte(raw)) {
				t.Errorf("%s holds %q", name, raw)
			}
		}
	}
	if !bytes.Contains(read(htmlFile), []byte(`detail ../&#34;&#39;&gt;&lt;script&gt;alert(1)`)) {
		t.Error("the report lacks the log's text")
	}
	var junit struct {
		Failure string `xml:"testsuite>testcase>failure"`
	}
	check(t, xml.Unmarshal(read(junitFile), &junit))
	if junit.Failure != shown {
		t.Errorf("JUnit has the reason %q", junit.Failure)
	}
	stored, err := decodeRun(read(resultsFile))
	check(t, err)
	if diff := cmp.Diff(r.Results, stored.Results); diff != "" {
		t.Error(diff)
	}
}

func TestTraceHasPurposesInOrderAndTimeRising(t *testing.T) {
	const ms = time.Millisecond
	read := publish(t, Run{Results: []Result{result("A", tp.Pass), result("B", tp.Skipped), result("C", tp.Fail)}},
		Log{Packets: []tp.Packet{{At: 2500 * ms, Data: []byte("a2")}, {At: 100 * ms, Data: []byte("a1")}}},
		Log{},
		Log{Packets: []tp.Packet{{Data: []byte("c1"), Comment: "sync"}, {Data: []byte("c2"), Comment: "more"}}})
	trace, err := pcapgo.NewNgReader(bytes.NewReader(read(traceFile)), pcapgo.DefaultNgReaderOptions)
	check(t, err)
	var got []string
	for {
		data, info, options, err := trace.ReadPacketDataWithOptions()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		got = append(got, fmt.Sprintf("%d %s %s", info.Timestamp.UnixMilli(), data, options.Comments))
	}
	if diff := cmp.Diff([]string{"100 a1 [A]", "2500 a2 []", "3000 c1 [C: sync]", "3000 c2 [more]"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestDamagedResultsAreRefused(t *testing.T) {
	const pass = `{"id":"A","verdict":"pass"}`
	for text, want := range map[string]string{
		``:                           "is damaged",
		`[]`:                         "is damaged: unexpected array",
		`null`:                       "not a pmrbench results file",
		`{"schema":1}`:               "not a pmrbench results file",
		`{"results":[]}`:             "not a pmrbench results file",
		`{"schema":2,"results":"x"}`: "has schema 2",
		`{"schema":1,"results":"x"}`: "is damaged: unexpected string",
		`{"schema":1,"results":[{"verdict":"pass"}]}`:        "result 1 has no id",
		`{"schema":1,"results":[{"id":"A","verdict":"ok"}]}`: `unknown verdict "ok"`,
		`{"schema":1,"results":[` + pass + `,` + pass + `]}`: "A has two results",
	} {
		if _, err := decodeRun([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestFolderHasOneUserAtATime(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no locks on folders")
	}
	first, err := Open(t.TempDir())
	check(t, err)
	if _, err := Open(first.Path); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("second user: got %v", err)
	}
	check(t, first.Close())
	second, err := Open(first.Path)
	check(t, err)
	check(t, second.Close())
}
