package main

import (
	"errors"
	"fmt"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/hardware"
)

func newCellCommand(known []config.Suite) *cobra.Command {
	var (
		o      hardware.CellOptions
		bench  benchFlags
		listen listenFlag
	)
	cmd := &cobra.Command{
		Use:   "cell",
		Short: "Run a base station for bench work",
		Long: "Run a base station in real time, and print its protocol log. It registers the handsets\n" +
			"of --config, and relays their calls and messages. With no rig configured it runs on\n" +
			"the virtual air, with reference handsets. It exits with 3 if the rig fails.",
		Example: "  pmrbench cell --seconds 30 --listen 9464\n  pmrbench cell --config bench.toml --transmit --gsmtap 127.0.0.1",
		Args:    wantArgs(0, "cell takes no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			b, err := bench.load(cmd, known)
			if err != nil {
				return err
			}
			switch o.Suite = strings.ToLower(o.Suite); {
			case cmd.Flags().Changed("handsets") && b.Config.Rig.Present():
				return errors.New("--handsets is for the virtual air, and a rig is configured")
			case b.Config.Rig.Present():
				o.Handsets = 0
			case !cmd.Flags().Changed("handsets") && o.Suite == "tetrapol":
				o.Handsets = 1
			}
			return runCell(cmd, b, o, listen)
		},
	}
	bench.add(cmd)
	listen.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.Suite, "suite", "tetra", "be the base station of suite `NAME`: tetra or tetrapol")
	flags.Float64Var(&o.Seconds, "seconds", 0, "run for `S` seconds (default: until interrupted)")
	flags.IntVar(&o.Handsets, "handsets", 3, "put `N` reference handsets on the virtual air; for tetrapol, at most 1")
	flags.Uint64Var(&o.Seed, "seed", 1, "derive all noise and random choices from `N`")
	flags.BoolVar(&o.JSON, "json", false, "print the log as one JSON line an entry")
	flags.BoolVar(&o.Verbose, "verbose", false, "log every PDU of every layer, and repeats")
	flags.StringVar(&o.GSMTAP, "gsmtap", "", "send the signalling as GSMTAP to `ADDR`: HOST, or HOST:PORT")
	flags.StringVar(&o.Pcap, "pcap", "", "write the signalling to `FILE` for Wireshark")
	return cmd
}

func runCell(cmd *cobra.Command, b hardware.Bench, o hardware.CellOptions, listen listenFlag) error {
	cell, err := b.NewCell(o)
	if err != nil {
		return err
	}
	server, err := listen.start(cmd, b.Config, true)
	if err != nil {
		return err
	}
	defer server.close()
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error, which stops the cell in good order
	if err = cell.Run(ctx, server.hub); errors.Is(err, hardware.ErrCellLost) {
		fmt.Fprintln(b.Log, "pmrbench:", console.Line(err.Error()))
		return exitOpen
	}
	return err
}
