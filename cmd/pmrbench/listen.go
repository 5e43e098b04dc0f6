package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/control"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/metrics"
	"github.com/pmrbench/pmrbench/internal/page"
)

// listenFlag is the address of --listen.
type listenFlag string

func (f *listenFlag) add(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "listen", "", "serve the bench page and /metrics on `ADDR`: a port on loopback, or HOST:PORT")
}

// listener is the server of --listen. Without that flag its hub and its page are nil.
type listener struct {
	hub   *live.Hub
	page  *page.Page
	close func()
}

// start starts the server.
func (f listenFlag) start(cmd *cobra.Command, c *config.Config, cell bool) (listener, error) {
	if !cmd.Flags().Changed("listen") {
		return listener{close: func() {}}, nil
	}
	server, err := live.Listen(string(f), os.Getenv(live.TokenVariable))
	if err != nil {
		return listener{}, fmt.Errorf("--listen: %w", err)
	}
	hub := new(live.Hub)
	o := page.Options{Version: version(), Limits: c.Limits, Cell: cell, Real: cell && c.Rig.Present()}
	exporter, benchPage := metrics.New(hub), page.New(hub, o)
	server.Handle("GET /metrics", exporter)
	server.Handle("/", benchPage)
	fmt.Fprintln(cmd.ErrOrStderr(), "Listening on", server.URL())
	return listener{hub, benchPage, func() {
		benchPage.Close() // first, so that browsers are sent the last events
		server.Close()
		exporter.Close()
	}}, nil
}

// takePrompts makes the page a place to answer the operator's prompts.
func (l listener) takePrompts(b *hardware.Bench) {
	if l.page == nil {
		return
	}
	b.OnUser = func(user *control.Tester) { l.page.SetOperator(user) }
	if isNullDevice(b.In) {
		b.In = nil // so prompts wait for the page, and do not end with the input
	}
}

// isNullDevice reports whether input is what a service gets, where nobody can type.
func isNullDevice(in io.Reader) bool {
	file, ok := in.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	null, noNull := os.Stat(os.DevNull)
	return err == nil && noNull == nil && os.SameFile(info, null)
}
