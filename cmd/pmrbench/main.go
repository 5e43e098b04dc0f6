// Command pmrbench tests professional mobile radios for conformance.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/console"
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
	os.Exit(int(execute(newRootCommand())))
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "pmrbench",
		Short:         "A conformance test bench for professional mobile radio",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand()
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

// version is what the Go tool stamped on the binary: a tag, or the commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
