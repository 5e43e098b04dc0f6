package page

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/browsertest"
	"github.com/pmrbench/pmrbench/internal/control"
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

const token = "a-token-for-the-tests"

type bench struct {
	*live.Hub
	page   *Page
	server *live.Server
	user   *control.Tester
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newBench(t *testing.T, o Options) bench {
	t.Helper()
	b := bench{Hub: &live.Hub{}}
	o.Limits = rf.DefaultLimits()
	b.page = New(b.Hub, o)
	t.Cleanup(b.page.Close)
	var err error
	b.server, err = live.Listen("0", token)
	check(t, err)
	t.Cleanup(b.server.Close)
	b.server.Handle("/", b.page)
	config := control.DefaultConfig()
	config.OperatorTimeout = 10 * time.Minute
	b.user, err = control.Open(config, control.IO{Out: io.Discard})
	check(t, err)
	t.Cleanup(func() { b.user.Close() })
	b.page.SetOperator(b.user)
	return b
}

func (b bench) say(id string, at time.Duration, from tp.Party, name, detail string) {
	b.Publish(live.Entry{ID: id, Entry: tp.Entry{At: at, Phase: tp.Body, From: from, Name: name, Detail: detail}})
}

func (b bench) open(t *testing.T) browsertest.Tab {
	t.Helper()
	tab := browsertest.New(t)
	tab.Open(b.server.URL() + "?token=" + token)
	return tab
}

// shows waits until the elements of a selector have these texts.
func shows(t *testing.T, tab browsertest.Tab, selector string, want ...string) {
	t.Helper()
	tab.Until(fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent).join('|') === %q", selector, strings.Join(want, "|")))
}

func TestALateBrowserFollowsARunAndAnswersAPrompt(t *testing.T) {
	const hostile, shown = "<img src=x onerror=alert(1)>\x1b[2J\xff\u202e", `<img src=x onerror=alert(1)>\x1b[2J\xff\u202e`
	b := newBench(t, Options{})
	b.Publish(live.Planned{Tasks: 2, Real: true})
	b.Publish(live.Started{Task: 0, ID: "TP/A"})
	b.say("TP/A", 0, tp.Handset, hostile, hostile)
	b.say("TP/A", 1, "", "fail", hostile)
	b.Publish(live.Finished{Task: 0, ID: "TP/A", Verdict: tp.Fail, Reason: hostile})
	b.Publish(live.Started{Task: 1, ID: "TP/B"})
	b.say("TP/B", 2, tp.Tester, "second", "")
	b.say("TP/B", 1, tp.Handset, "first", "")
	b.Publish(live.Burst{ID: "TP/B", Kind: "CB", TimingError: -0.5, FrequencyError: 12, Plots: &live.Plots{
		Constellation: []complex64{1}, Spectrum: live.Curve{Step: 1000, Y: []float64{-10, -50}},
		Profile: live.Curve{Step: 1, Y: []float64{-60, 0, -60}}, Mask: live.Curve{Step: 1, Y: []float64{6, math.NaN(), 3}},
	}})
	b.Count(live.Counts{Slots: 70, LateSlots: 3})
	b.SetRig(live.Rig{Name: hostile})

	tab := b.open(t)
	shows(t, tab, "#purposes .verdict, #state, #done, #handset", "Real equipment", "Running", "1 of 2 purposes", "running", "fail")
	shows(t, tab, ".msc b", "first", "second")
	shows(t, tab, "#readings tr:nth-child(-n+2) td", "−0.500", "−0.500", "±0.25", "out", "12.0", "12.0", "±100", "in")
	shows(t, tab, "#health .trouble *, #health tr:nth-child(6) td", "Late slots", "3", shown)
	shows(t, tab, "#timing :is(.dots, .limit), #constellation .dots, #profile :is(.trace, .limit), #spectrum .trace", make([]string, 8)...)
	tab.Until(`location.search === ""`)

	b.user.Begin(upper.PowerOn{})
	shows(t, tab, "#prompt:not([hidden]) :is(#request, button)", upper.PowerOn{}.String(), "ready", "cannot")
	if tab.Overflows() {
		t.Error("the page is wider than a telephone")
	}
	if b.user.Poll().Done {
		t.Fatal("the request was done before the answer")
	}
	tab.Click("button[value=ready]")
	tab.Until(`document.querySelector("#prompt").hidden`)
	if reply := await(b.user); reply.Err != nil {
		t.Errorf("the answer gave %+v", reply)
	}

	tab.Click("#purposes [data-verdict=fail]")
	shows(t, tab, "#purposes [aria-current] small, #shown p, .handset :is(b, p), .failure p, body > :not(header) img", slices.Repeat([]string{shown}, 5)...)
	tab.Click("#follow")
	shows(t, tab, ".msc b", "first", "second")

	b.Publish(live.Finished{Task: 1, ID: "TP/B", Verdict: tp.Pass})
	b.Publish(live.Ended{})
	shows(t, tab, "#link", "ended")
	b.server.Close()
	shows(t, tab, "#link, #state, #done", "pmrbench has exited", "Failed", "2 of 2 purposes")
}

func await(user *control.Tester) upper.Reply {
	for range time.Tick(time.Millisecond) {
		if user.Poll().Done {
			break
		}
	}
	return user.Poll()
}

func TestACellShowsItsLatestAndThatItIsGone(t *testing.T) {
	b := newBench(t, Options{Cell: true})
	for i := range keptEntries + 5 {
		b.say("", time.Duration(i), tp.Tester, fmt.Sprint(i), "")
	}
	tab := b.open(t)
	shows(t, tab, "#handset, .msc .gap b, .msc li:last-child b", "Simulated: no real radio", "5 earlier", "204")
	tab.Until(`document.querySelector("#list").hidden`)
	b.server.Close()
	shows(t, tab, ".stale #link", "connection lost")
}

func TestOnlyTheOperatorCanAnswer(t *testing.T) {
	b := newBench(t, Options{})
	post := func(body string, change func(*http.Request)) int {
		r, err := http.NewRequestWithContext(t.Context(), http.MethodPost, b.server.URL()+"answer", strings.NewReader(body))
		check(t, err)
		r.Header.Set("Content-Type", "application/json")
		r.Header.Set("Authorization", "Bearer "+token)
		change(r)
		response, err := http.DefaultClient.Do(r)
		check(t, err)
		response.Body.Close()
		return response.StatusCode
	}
	b.user.Begin(upper.PowerOn{})
	for range time.Tick(time.Millisecond) {
		if _, waiting := b.user.Prompt(); waiting {
			break
		}
	}
	const ready = `{"id":1,"choice":"ready"}`
	asIs := func(*http.Request) {}
	got := []int{
		post(ready, func(r *http.Request) { r.Header.Del("Authorization") }),
		post(ready, func(r *http.Request) { r.Header.Set("Origin", "http://other.example") }),
		post(ready, func(r *http.Request) { r.Host = "other.example" }),
		post(ready, func(r *http.Request) { r.Header.Set("Content-Type", "text/plain") }),
		post(ready, func(r *http.Request) { r.Method = http.MethodGet }),
		post(`{"id":`, asIs),
		post(strings.Repeat(" ", 2000)+ready, asIs),
		post(`{"id":1,"choice":"yes"}`, asIs),
		post(`{"id":2,"choice":"ready"}`, asIs),
		post(ready, asIs),
		post(ready, asIs),
	}
	if diff := cmp.Diff([]int{401, 403, 403, 415, 405, 400, 400, 400, 409, 204, 409}, got); diff != "" {
		t.Error(diff)
	}
}

// pipe is a browser's connection: a write waits until it is read.
type pipe struct {
	*httptest.ResponseRecorder
	to *io.PipeWriter
}

func (p pipe) Write(data []byte) (int, error) { return p.to.Write(data) }

func TestAStalledOrClosedBrowserHoldsNothingUp(t *testing.T) {
	// In the bubble, a publisher that waited for a browser would be a deadlock.
	synctest.Test(t, func(t *testing.T) {
		b := bench{Hub: &live.Hub{}}
		p := New(b.Hub, Options{Cell: true})
		defer p.Close()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		connect := func() *io.PipeReader {
			r, w := io.Pipe()
			go p.ServeHTTP(pipe{httptest.NewRecorder(), w}, httptest.NewRequestWithContext(ctx, http.MethodGet, "/events", nil))
			return r
		}
		stalled := connect()
		defer stalled.Close()
		connect().Close()

		start := time.Now()
		for i := range 3 * queue {
			b.say("", time.Duration(i), tp.Tester, fmt.Sprint("message ", i), "")
			b.Publish(live.Burst{At: time.Duration(i)})
			if i%1000 == 0 {
				synctest.Wait()
			}
		}
		synctest.Wait()
		kept := p.heard.copyOf("")
		if time.Since(start) != 0 || b.Health().Dropped != 0 || len(kept.entries) != keptEntries || len(kept.bursts) != keptBursts {
			t.Errorf("took %v, dropped %d, kept %d and %d", time.Since(start), b.Health().Dropped, len(kept.entries), len(kept.bursts))
		}

		// When it reads again it gets the present, and no backlog.
		lines, read := bufio.NewScanner(stalled), 0
		lines.Buffer(nil, 1<<20)
		for lines.Scan() && !strings.Contains(lines.Text(), fmt.Sprint("message ", 3*queue-1)) {
			if read += len(lines.Bytes()); read > 100_000 {
				t.Fatal("the browser is sent the past")
			}
		}
		check(t, lines.Err())
	})
}

func TestTheEndIsSentThoughTheServerClosesAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		hub, w := &live.Hub{}, httptest.NewRecorder()
		p := New(hub, Options{})
		defer p.Close()
		ctx, closeServer := context.WithCancel(t.Context())
		go p.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodGet, "/events", nil))
		synctest.Wait()
		hub.Publish(live.Started{ID: "TP/A"})
		hub.Publish(live.Ended{})
		closeServer()
		synctest.Wait()
		if got := w.Body.String(); !strings.Contains(got, `"ended":true`) || !strings.Contains(got, `"verdict":"not run"`) {
			t.Errorf("the stream ends with %s", got[max(0, len(got)-400):])
		}
	})
}

func TestThePageMayLoadOnlyItself(t *testing.T) {
	p := New(&live.Hub{}, Options{})
	defer p.Close()
	for path, kind := range map[string]string{"/": "text/html", "/page.js": "javascript", "/page.css": "text/css", "/view.css": "text/css", "/icon.svg": "image/svg"} {
		w := httptest.NewRecorder()
		p.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil))
		policy := w.Header().Get("Content-Security-Policy")
		if w.Code != http.StatusOK || !strings.Contains(w.Header().Get("Content-Type"), kind) ||
			!strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: %d, %v", path, w.Code, w.Header())
		}
	}
}
