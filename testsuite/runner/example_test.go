package runner_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// One purpose, against a reference handset with a fault.
func ExampleRun() {
	suite, err := tetra.Suite(tetra.DefaultConfig())
	if err != nil {
		log.Fatal(err)
	}
	o := runner.Options{Jobs: 1}
	o.Patterns, o.Fault = []string{"TP/NWK/CMCE/SDS/OG-02"}, "status-bytes-swapped"
	if o.Out, err = os.MkdirTemp("", "results"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(o.Out)

	summary, err := runner.Run(context.Background(), []tp.Suite{suite}, o, func(e runner.Event) {
		if result, ok := e.(runner.Finished); ok {
			fmt.Println(result.ID, result.Verdict, "in the", result.Phase)
		}
	})
	fmt.Println(summary.Count(tp.Fail), "failed;", err)
	// Output:
	// TP/NWK/CMCE/SDS/OG-02 fail in the body
	// 1 failed; <nil>
}
