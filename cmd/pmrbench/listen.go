package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/metrics"
)

// listenFlag is the address of --listen.
type listenFlag string

func (f *listenFlag) add(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "listen", "", "serve the bench page and /metrics on `ADDR`: a port on loopback, or HOST:PORT")
}

// start starts the server. Without --listen there is none, and the hub is nil.
func (f listenFlag) start(cmd *cobra.Command) (hub *live.Hub, stop func(), err error) {
	if !cmd.Flags().Changed("listen") {
		return nil, func() {}, nil
	}
	server, err := live.Listen(string(f), os.Getenv(live.TokenVariable))
	if err != nil {
		return nil, nil, fmt.Errorf("--listen: %w", err)
	}
	hub = new(live.Hub)
	exporter := metrics.New(hub)
	server.Handle("GET /metrics", exporter)
	fmt.Fprintln(cmd.ErrOrStderr(), "Listening on", server.URL())
	return hub, func() {
		server.Close()
		exporter.Close()
	}, nil
}
