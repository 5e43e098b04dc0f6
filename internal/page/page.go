// Package page is the bench page of --listen. It follows a hub through one
// subscription of its own, and browsers read only its copy, so none can hold up the air.
package page

import (
	"embed"
	"io"
	"net/http"
	"sync"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/view"
)

//go:embed static
var static embed.FS

// policy lets the page use its own files and this server, and no script make markup of text.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// queue is room for the events that a simulated run makes while the page waits for the CPU.
const queue = 1 << 15

// Options is what the page shows besides events.
type Options struct {
	Version string
	Limits  rf.Limits
	Cell    bool // a free-running cell, and not a run
	Real    bool // the cell is on a rig; a run says so itself
}

// Page is an http.Handler. It leaves the checks of Host, Origin and token to the
// live.Server that it is mounted on.
type Page struct {
	options  Options
	hub      *live.Hub
	events   *live.Subscription
	followed chan struct{} // closed when follow has ended
	mux      *http.ServeMux

	mu       sync.Mutex
	operator Operator // nil if nobody can be prompted
	heard    heard
}

// New starts to follow the hub, until Close.
func New(hub *live.Hub, o Options) *Page {
	p := &Page{options: o, hub: hub, followed: make(chan struct{}), mux: http.NewServeMux()}
	p.heard.tracks = map[string]*track{}
	p.events = hub.Subscribe(queue, live.Interest{Entries: true, Signal: true, Plots: true})
	go p.follow()

	for pattern, name := range map[string]string{"/{$}": "index.html", "/page.css": "page.css", "/page.js": "page.js", "/icon.svg": "icon.svg"} {
		p.mux.HandleFunc("GET "+pattern, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, static, "static/"+name)
		})
	}
	p.mux.HandleFunc("GET /view.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, view.Style) // the browser may have gone
	})
	p.mux.HandleFunc("GET /events", p.stream)
	p.mux.HandleFunc("POST /answer", p.answer)
	return p
}

func (p *Page) follow() {
	defer close(p.followed)
	for _, e := range p.events.Past {
		p.take(e)
	}
	for e := range p.events.Events {
		p.take(e)
	}
}

func (p *Page) take(e live.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.heard.add(e)
}

// Close takes in the events that are still queued, and stops following the hub. The
// page goes on showing what it has.
func (p *Page) Close() {
	p.events.Close()
	<-p.followed
}

func (p *Page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Cache-Control", "no-store")
	p.mux.ServeHTTP(w, r)
}
