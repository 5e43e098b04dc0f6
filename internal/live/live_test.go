package live

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestAFullQueueDropsAndCounts(t *testing.T) {
	var hub Hub
	slow, quiet := hub.Subscribe(2, Interest{Signal: true}), hub.Subscribe(2, Interest{})
	for i := range 10 {
		hub.Publish(Margin(i))
	}
	hub.Publish(Ended{})
	slow.Close()
	slow.Close()
	var got []Event
	for e := range slow.Events {
		got = append(got, e)
	}
	if !slices.Equal(got, []Event{Margin(0), Margin(1)}) || slow.Dropped() != 9 || hub.Health().Dropped != 9 {
		t.Errorf("got %v with %d dropped, want the first two with 9", got, slow.Dropped())
	}
	if e := <-quiet.Events; e != (Ended{}) || !slices.Equal(hub.Progress(), []Event{Ended{}}) {
		t.Errorf("who wants only progress got %v, and the hub keeps %v", e, hub.Progress())
	}
}

func TestALateWatcherGetsThePast(t *testing.T) {
	var hub Hub
	hub.Publish(Planned{Tasks: 1})
	for i := range 1000 {
		hub.Publish(Entry{ID: fmt.Sprint(i)})
	}
	past := hub.Subscribe(1, Interest{Entries: true}).Past
	if len(past) != 1+keptEntries || past[0] != (Planned{Tasks: 1}) || past[1] != (Entry{ID: "744"}) || past[keptEntries] != (Entry{ID: "999"}) {
		t.Errorf("got %d events, from %v", len(past), past[:2])
	}
}

func TestPlotsAreMadeOnlyOnDemand(t *testing.T) {
	var hub Hub
	if hub.Subscribe(1, Interest{Signal: true}); hub.PlotsDue() || (*Hub)(nil).PlotsDue() {
		t.Error("plots are due though nobody wants them")
	}
	if hub.Subscribe(1, Interest{Plots: true}); !hub.PlotsDue() {
		t.Error("no plots are due")
	}
}

func TestWatchersComeAndGo(t *testing.T) {
	var hub Hub
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for range 500 {
				s := hub.Subscribe(1, Interest{Entries: true})
				hub.Publish(Entry{})
				hub.Count(Counts{Slots: 1})
				s.Close()
			}
		})
	}
	if all.Wait(); hub.Health().Slots != 2000 || len(hub.subscribers) > 0 {
		t.Errorf("%d slots are counted, and %d subscribers left", hub.Health().Slots, len(hub.subscribers))
	}
}

var hello = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "hello") })

func TestListen(t *testing.T) {
	for _, address := range []string{"0", ":0", "127.0.0.1:0"} {
		s, err := Listen(address, "")
		if err != nil {
			t.Fatal(err)
		}
		s.Handle("/", hello)
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL(), nil)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if s.Close(); string(body) != "hello" || !strings.HasPrefix(s.URL(), "http://127.0.0.1:") || !strings.HasSuffix(s.URL(), "/") {
			t.Errorf("%q: %s gives %q", address, s.URL(), body)
		}
	}
	for _, address := range []string{"", "http", "65536", "-1", "127.0.0.1", "a:b:c"} {
		if _, err := Listen(address, ""); err == nil || !strings.Contains(err.Error(), "want a port") {
			t.Errorf("%q: got %v", address, err)
		}
	}
	if _, err := Listen("0", "short"); err == nil || !strings.Contains(err.Error(), TokenVariable) {
		t.Errorf("a short token: got %v", err)
	}
}

// These requests go to the handler, through no socket.
func TestGate(t *testing.T) {
	const token = "0123456789abcdef"
	loopback, outside := &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 9464}, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 9464}
	local, open := newGate("127.0.0.1", loopback, "", hello), newGate("bench.example", outside, token, hello)
	made := newGate("0.0.0.0", &net.TCPAddr{IP: net.IPv4zero, Port: 9464}, "", hello)
	for _, c := range []struct {
		gate           *gate
		target, header string
		want           int
	}{
		{local, "127.0.0.1:9464/", "", 200},
		{local, "LOCALHOST:8000/", "", 200},
		{local, "[::1]:9464/", "Origin: http://[::1]:9464", 200},
		{local, "other.example:9464/", "", 403},
		{local, "localhost.other.example/", "", 403},
		{local, "127.0.0.1:9464/", "Origin: http://other.example", 403},
		{local, "127.0.0.1:9464/", "Origin: http://127.0.0.1:8000", 403},
		{local, "127.0.0.1:9464/", "Origin: null", 403},
		{newGate("127.0.0.1", loopback, token, hello), "127.0.0.1:9464/", "", 401},
		{open, "bench.example:9464/metrics", "", 401},
		{open, "bench.example:9464/metrics", "Authorization: Bearer " + token, 200},
		{open, "192.0.2.1:9464/metrics", "Authorization: Bearer " + token[1:], 401},
		{open, "192.0.2.1:9464/?token=" + token, "", 200},
		{open, "192.0.2.1:9464/", "Cookie: pmrbench-9464=" + token, 200},
		{open, "other.example/?token=" + token, "", 403},
		{made, "192.0.2.1:9464/?token=", "Authorization: Bearer ", 401},
		{made, made.address + "/?token=" + made.token, "", 200},
	} {
		r, w := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+c.target, nil), httptest.NewRecorder()
		if name, value, ok := strings.Cut(c.header, ": "); ok {
			r.Header.Set(name, value)
		}
		if c.gate.ServeHTTP(w, r); w.Code != c.want || (w.Body.String() == "hello") != (c.want == 200) {
			t.Errorf("%s, %s: got %d, want %d", c.target, c.header, w.Code, c.want)
		}
		if byAddress := c.want == 200 && strings.Contains(c.target, "token="); strings.Contains(w.Header().Get("Set-Cookie"), "HttpOnly") != byAddress {
			t.Errorf("%s: the cookie is %q", c.target, w.Header().Get("Set-Cookie"))
		}
	}
}
