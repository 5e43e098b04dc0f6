package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/s1ap"
	"github.com/pmrbench/pmrbench/testsuite/mcptt"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func newLTECommand() *cobra.Command {
	var (
		o       s1ap.Options
		clauses []string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "lte CAPTURE",
		Short: "Judge the LTE steps of MCPTT's generic procedures from an S1AP capture",
		Long: "Judge the LTE steps of TS 36.579-1, 5.4.2, 5.4.3, 5.4.4 and 5.4.9 from a capture of S1AP,\n" +
			"which tshark must be installed to read. NAS must not be ciphered.\n\n" +
			"Exit status: 0 every step that S1AP can show was seen; 1 a step failed; 2 bad usage or\n" +
			"input; 3 a step was not observed.",
		Example: "  pmrbench lte s1ap.pcap\n  pmrbench lte s1ap.pcap --procedure 5.4.2 --apn mcptt --json",
		Args:    wantArgs(1, "lte takes one capture file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.Check(clauses); err != nil {
				return err
			}
			pdus, err := s1ap.Read(cmd.Context(), args[0])
			if len(pdus) == 0 {
				return err
			} else if err != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", console.Line(err.Error()))
			}
			results := s1ap.JudgeAll(pdus, clauses, o)
			if err := s1ap.Print(cmd.OutOrStdout(), results, asJSON); err != nil {
				return err
			}
			return statusOf(tp.Verdict(s1ap.Verdict(results)))
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&clauses, "procedure", nil, "judge the procedure of `CLAUSE` (default: those that the capture holds)")
	flags.StringVar(&o.APN, "apn", "", "the `NAME` of the MCPTT APN (default: any)")
	flags.IntVar(&o.SignallingQCI, "qci", 69, "the QCI `N` of its default bearer")
	flags.IntVar(&o.VoiceQCI, "voice-qci", 65, "the QCI `N` of the dedicated bearer")
	flags.StringVar(&o.VisitedPLMN, "plmn", "", "the `MCCMNC` of cell 4 (default: any but the capture's first)")
	flags.IntVar(&o.UE, "ue", -1, "look only at the connection with the eNB UE S1AP ID `N`")
	flags.BoolVar(&asJSON, "json", false, "print a JSON line for each procedure")
	cmd.AddCommand(newLTEServeCommand())
	return cmd
}

func newLTEServeCommand() *cobra.Command {
	var configPath string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the MCPTT server with no test, to bring up an LTE network and its client",
		Long: "Run the MCPTT server of the table [mcptt] until standard input ends. It registers the client,\n" +
			"takes its calls and arbitrates the floor. These lines work the group's other member:\n" +
			"call, press-ptt, release-ptt, emergency, peril, normal, hang-up.",
		Args: wantArgs(0, "lte serve takes no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load(configPath, config.Suites())
			if err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			return mcptt.Serve(ctx, c.MCPTT, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&configPath, "config", "", "read the configuration from `FILE`; \"pmrbench init\" prints one")
	return cmd
}
