package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// TestMain gives the scripts two programs: pmrbench, and fakebench, which is
// the same commands over a suite that takes no time.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"pmrbench": main,
		"fakebench": func() {
			suites := config.Suites()
			suites[0].Build = fakeSuite
			os.Exit(int(execute(newRootCommand([]config.Suite{suites[0], {Name: "dmo"}}))))
		},
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

var oneErrorLine = regexp.MustCompile(`^pmrbench: .+\n$`)

// exits is the script command "exits STATUS PROGRAM ARGS...". For status 2 it
// also checks that standard error is one line.
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARGS...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
	if status == int(exitUsage) && !oneErrorLine.MatchString(ts.ReadFile("stderr")) {
		ts.Fatalf("standard error is not one line that starts with the program's name")
	}
}

// fakeSuite has four purposes. $FAKE_TROUBLE says what goes wrong in the third.
func fakeSuite(c *config.Config) (tp.Suite, error) {
	if c.TETRA.PIXIT.PeerISSI == c.TETRA.Handset.ISSI {
		return tp.Suite{}, errors.New("the peer and the handset have the same identity")
	}
	duplex := &tp.Option{Name: "duplex", Help: "Full-duplex calls.", Default: true}
	suite := tp.Suite{
		Name:    "tetra",
		Options: []*tp.Option{duplex},
		Faults:  []tp.Fault{{Name: "wrong-slot", Help: "Answers in the wrong slot."}, {Name: "no-retry", Help: "Gives up at once."}},
		Cases: []tp.Case{
			{ID: "TP/MAC/CA-01", Title: "Uses its slot", Ref: "23.5", Faults: []string{"wrong-slot"}},
			{ID: "TP/MAC/TI-01", Title: "Tries again", Faults: []string{"no-retry"}, Select: duplex},
			{ID: "TP/LLC/CA/BA-01", Title: "Repeats data", Faults: []string{"no-retry"}},
			{ID: "TP/LLC/CA/BU-01", Title: "Repeats blindly", Faults: []string{"no-retry"}, Select: tp.Not(duplex)},
		},
	}
	for i, purpose := range suite.Cases {
		suite.Cases[i].Run = func(ctx context.Context, env tp.Env) tp.Outcome {
			if i == 2 {
				makeTrouble(ctx, &env)
			}
			return fakeOutcome(env, purpose.Faults[0], c.TETRA.Radio.SNR)
		}
	}
	return suite, nil
}

func makeTrouble(ctx context.Context, env *tp.Env) {
	signals := map[string]os.Signal{"kill": os.Kill, "interrupt": os.Interrupt}
	switch trouble := os.Getenv("FAKE_TROUBLE"); trouble {
	case "panic":
		panic("broken \x1b[2J<b>purpose</b>")
	case "blind":
		env.Fault = ""
	case "kill", "interrupt":
		self, err := os.FindProcess(os.Getpid())
		if err != nil || self.Signal(signals[trouble]) != nil {
			panic("cannot signal this process")
		}
		<-ctx.Done()
	}
}

func fakeOutcome(env tp.Env, fault string, snr float64) tp.Outcome {
	o := tp.Outcome{
		Verdict: tp.Pass, Basis: tp.Standard, AirTime: time.Second + time.Duration(env.Seed%1e6),
		Log:   []tp.Entry{{From: tp.Tester, Name: "D-STATUS", Detail: fmt.Sprint("at ", snr, " dB")}},
		Trace: []tp.Packet{{Data: []byte{0x45}}},
	}
	switch {
	case snr < 0:
		o.Verdict, o.Phase, o.Reason = tp.Inconclusive, tp.Preamble, "the handset did not register"
	case env.Fault == fault:
		o.Verdict, o.Phase, o.Reason = tp.Fail, tp.Body, "got nothing, want an answer"
	}
	if env.Record != nil {
		w, err := env.Record("downlink", 72000, 422012500)
		if err != nil || errors.Join(w.Write(make([]complex64, 16)), w.Close()) != nil {
			panic("cannot record")
		}
	}
	return o
}
