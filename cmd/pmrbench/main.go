// Command pmrbench tests professional mobile radios for conformance.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/suggest"
)

// exitStatus is an error that sets the exit status and prints nothing: the
// command has already said what happened. Any other error exits with exitUsage.
type exitStatus int

const (
	exitFailed exitStatus = 1 // a purpose or limit failed
	exitUsage  exitStatus = 2 // bad usage, configuration or input
	exitOpen   exitStatus = 3 // nothing failed, but something stayed open
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	os.Exit(int(execute(newRootCommand(config.Suites()))))
}

func newRootCommand(suites []config.Suite) *cobra.Command {
	root := &cobra.Command{
		Use:   "pmrbench",
		Short: "A conformance test bench for professional mobile radio",
		Long: "pmrbench plays a TETRA cell, a direct mode peer, a TETRAPOL cell or an MCPTT\n" +
			"server, runs the standards' test purposes against a handset, and measures its\n" +
			"transmitter. With no configuration, it tests simulated reference handsets.\n" +
			"It has not been tried with a physical radio or handset.\n\n" + statusHelp,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
		Args:          unknownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(
		newRunCommand(suites),
		newListCommand(suites),
		newSelftestCommand(suites),
		newInitCommand(suites),
		newReportCommand(),
		newCompareCommand(),
		newDecodeCommand(),
		newPDUCommand(),
		newMeasureCommand(suites),
		newCheckCommand(suites),
		newGenerateCommand(),
		newRadiosCommand(suites),
		newCellCommand(suites),
		newHandsetCommand(suites),
		newEnableCommand(suites),
		newProfileCommand(),
		newLTECommand(),
		newManCommand(),
	)
	return root
}

func execute(root *cobra.Command) exitStatus {
	err := root.Execute()
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return status
	}
	fmt.Fprintln(root.ErrOrStderr(), "pmrbench:", console.Line(err.Error()))
	return exitUsage
}

// unknownCommand stands in for cobra's own message, which takes several lines.
func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, c := range root.Commands() {
		names = append(names, c.Name())
	}
	return fmt.Errorf("unknown command %q%s", args[0], cmp.Or(suggest.Hint(args[0], names), `; see "pmrbench --help"`))
}

// flagError keeps the names of Go functions out of the message on a bad number.
func flagError(_ *cobra.Command, err error) error {
	number, ok := errors.AsType[*strconv.NumError](err)
	if !ok {
		return err
	}
	want := map[string]string{
		"ParseBool":  "true or false",
		"ParseInt":   "a whole number",
		"ParseUint":  "a whole number, 0 or more",
		"ParseFloat": "a number",
	}[number.Func]
	cause := "want " + want
	if want == "" || errors.Is(number, strconv.ErrRange) {
		cause = number.Err.Error()
	}
	return errors.New(strings.TrimSuffix(err.Error(), number.Error()) + cause)
}

// wantArgs accepts exactly n arguments, and otherwise fails with message.
func wantArgs(n int, message string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != n {
			return errors.New(message)
		}
		return nil
	}
}

// release is set by "make dist".
var release string

// version is the release, or else what the Go tool stamped on the binary: a tag, or the commit.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
