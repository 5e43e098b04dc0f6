package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/pmrbench/pmrbench/internal/view"
)

const (
	refresh = 200 * time.Millisecond
	// patience is how long a browser may leave an update unread. It connects again by itself.
	patience = 30 * time.Second
	maxText  = 1500
)

// watcher is one browser's stream of server-sent events.
type watcher struct {
	page     *Page
	pinned   string // the purpose that it asked for, or empty to follow the run
	progress progress
	sent     map[string][]byte // the last of each kind of event
	out      bytes.Buffer
}

// chart is the end of a message sequence.
type chart struct {
	Purpose *purpose   `json:"purpose"` // nil for a cell
	Earlier int        `json:"earlier"`
	Rows    []view.Row `json:"rows"`
}

// stream sends the whole state, and then each part again when it has changed. A slow
// browser so skips states, and nothing queues up for it.
func (p *Page) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	to := &watcher{page: p, pinned: r.URL.Query().Get("purpose"), sent: map[string][]byte{}}
	to.out.WriteString("retry: 1000\n\n")
	tick := time.NewTicker(refresh)
	defer tick.Stop()
	for last := false; ; {
		to.update()
		_ = control.SetWriteDeadline(time.Now().Add(patience)) // not every writer has one
		if _, err := to.out.WriteTo(w); err != nil || control.Flush() != nil || last {
			return
		}
		select {
		case <-tick.C:
		case <-r.Context().Done():
			last = true // if it is the server that closes, the browser gets the final state
		}
	}
}

func (w *watcher) update() {
	p := w.page
	changed := w.progress.advance(p.hub.Progress())
	shown := w.progress.shown(w.pinned)
	var id string
	if shown != nil {
		id = shown.id
	}
	p.mu.Lock()
	t, blocks, bad, operator := p.heard.copyOf(id), p.heard.blocks, p.heard.bad, p.operator
	p.mu.Unlock()

	if len(changed) > 0 {
		w.send("purposes", changed)
	}
	w.send("prompt", promptOf(operator))
	w.send("chart", t.chart(shown))
	w.send("signal", t.signal(id, p.options.Limits))
	w.send("health", healthRows(p.hub.Health(), blocks, bad))
	w.send("status", w.progress.status(p.options))
}

func (t track) chart(of *purpose) chart {
	s := view.NewSequence(t.entries)
	c := chart{of, t.earlier, make([]view.Row, s.Len())}
	for i := range c.Rows {
		c.Rows[i] = s.Row(i)
	}
	return c
}

func (w *watcher) send(event string, part any) {
	if data, err := json.Marshal(part); err == nil && !bytes.Equal(data, w.sent[event]) {
		w.sent[event] = data
		fmt.Fprintf(&w.out, "event: %s\ndata: %s\n\n", event, data)
	}
}
