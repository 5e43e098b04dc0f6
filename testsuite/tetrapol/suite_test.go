package tetrapol

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func build(t *testing.T, c Config) tp.Suite {
	t.Helper()
	suite, err := Suite(c)
	if err != nil {
		t.Fatal(err)
	}
	return suite
}

func find(t *testing.T, c Config, suffix string) tp.Case {
	t.Helper()
	cases := build(t, c).Cases
	return cases[slices.IndexFunc(cases, func(c tp.Case) bool { return strings.HasSuffix(c.ID, suffix) })]
}

// envFor is a reference terminal that is built for the case.
func envFor(c tp.Case, seed uint64, fault string) tp.Env {
	pics, _ := tp.PICS{}.Satisfy(c.Select)
	return tp.Env{Seed: seed, PICS: pics.Complete(options), Fault: fault}
}

// forEvery runs a test on every nth purpose, each with a seed of its own.
func forEvery(t *testing.T, nth int, c Config, test func(t *testing.T, c tp.Case, seed uint64)) {
	for i, c := range build(t, c).Cases {
		if i%nth == 0 {
			t.Run(strings.TrimPrefix(c.ID, "TP/APPLI/"), func(t *testing.T) {
				t.Parallel()
				test(t, c, uint64(i)*1000)
			})
		}
	}
}

func mustPass(t *testing.T, c tp.Case, env tp.Env) tp.Outcome {
	t.Helper()
	got := c.Run(t.Context(), env)
	if got.Verdict != tp.Pass || slices.ContainsFunc(got.Notes, func(n string) bool { return strings.HasPrefix(n, "postamble") }) {
		t.Errorf("seed %d: %s: %s %q", env.Seed, got.Verdict, got.Reason, got.Notes)
	}
	return got
}

func passes(t *testing.T, c tp.Case, seed uint64) { mustPass(t, c, envFor(c, seed, "")) }

func TestPassesOnTheSoundTerminalAndFailsOnItsFaults(t *testing.T) {
	forEvery(t, 1, DefaultConfig(), func(t *testing.T, c tp.Case, seed uint64) {
		passes(t, c, seed)
		for _, fault := range c.Faults {
			got := c.Run(t.Context(), envFor(c, seed, fault))
			if got.Verdict != tp.Fail || got.Phase != tp.Body || !strings.Contains(got.Reason, reasonFor(fault)) {
				t.Errorf("%s: %s in the %s: %s", fault, got.Verdict, got.Phase, got.Reason)
			}
			t.Logf("%s: %s", fault, got.Reason)
		}
	})
}

// reasonFor is what the reason must hold, so that a fault is caught for what it is.
func reasonFor(fault string) string {
	switch {
	case strings.HasPrefix(fault, "wrong-cause"):
		return "cause of"
	case strings.HasPrefix(fault, "wrong-priority"):
		return "priority of"
	case fault == "timeout-unregisters":
		return "not in the IDLE state"
	case strings.HasSuffix(fault, "-late"), strings.HasSuffix(fault, "-restarts"), strings.HasSuffix(fault, "-not-started"):
		return strings.ToUpper(fault[:4]) + ": "
	}
	return ""
}

func TestPassesAtTheLimitsOfTheConfiguration(t *testing.T) {
	near, far := DefaultConfig(), DefaultConfig()
	near.Radio = tp.Air{SNR: 100, FrequencyError: -1000, Lead: 1}
	near.Network.Scrambling, near.Network.Experimental, near.PIXIT.Class = 0, true, 0
	far.Radio = tp.Air{SNR: 15, Delay: 100 * time.Microsecond, FrequencyError: 1000, Lead: 7}
	far.Network.Band, far.Network.Frequency, far.Network.Spacing, far.Network.Duplex = "VHF", 80_000_000, 10_000, -5_000_000
	far.PIXIT.Class, far.PIXIT.Group, far.PIXIT.Coverage, far.PIXIT.Text = 14, 4090, 254, strings.Repeat("x", 64)
	t.Run("near", func(t *testing.T) { forEvery(t, 3, near, passes) })
	t.Run("far", func(t *testing.T) { forEvery(t, 1, far, passes) })
}

func TestPassesWithoutIncomingCalls(t *testing.T) {
	forEvery(t, 5, DefaultConfig(), func(t *testing.T, c tp.Case, seed uint64) {
		if pics, ok := (tp.PICS{incomingCall.Name: false}).Satisfy(c.Select); ok {
			mustPass(t, c, tp.Env{Seed: seed, PICS: pics.Complete(options)})
		}
	})
}

func TestGroupsAreDeliveredAsThePICSAllows(t *testing.T) {
	pics := tp.PICS{networkGroups.Name: false, networkTalkgroups.Name: false}.Complete(options)
	for id, refused := range map[string]string{"GCP-01": "rejects-delivery-type-3", "GCP-02": "rejects-delivery-type-1"} {
		c := find(t, DefaultConfig(), id)
		mustPass(t, c, tp.Env{PICS: pics, Fault: refused})
		if got := c.Run(t.Context(), envFor(c, 0, refused)); got.Verdict != tp.Inconclusive {
			t.Errorf("%s, with a network's list that is refused: %s", id, got.Verdict)
		}
	}
}

func TestNoiseIsNeverTheTerminalsFault(t *testing.T) {
	for _, snr := range []float64{-10, 3, 5} {
		config := DefaultConfig()
		config.Radio.SNR = snr
		forEvery(t, 11, config, func(t *testing.T, c tp.Case, seed uint64) {
			if got := c.Run(t.Context(), envFor(c, seed, "")); got.Verdict != tp.Inconclusive && (got.Verdict != tp.Pass || snr < 0) {
				t.Errorf("%v dB: %s: %s", snr, got.Verdict, got.Reason)
			}
		})
	}
}

func TestHasTheDocumentsPurposesAndLists(t *testing.T) {
	const pc, gc, e = "CC/NS/NVS/PC/", "CC/NS/NVS/GC/", "CC/NS/NVS/E/"
	var want, got []string
	for _, g := range []struct {
		name string
		n    int
	}{
		{pc + "BV/OC", 18}, {pc + "BV/IC", 9}, {pc + "BV/CW", 2}, {pc + "BV/CC", 9}, {pc + "BV/CT", 5}, {pc + "BV/CR", 7}, {pc + "BV/IPC", 6}, {pc + "TI", 6},
		{gc + "BV/OCHSU", 13}, {gc + "BV/GCP", 16}, {gc + "BV/GCT", 28}, {gc + "BV/OCHR", 10}, {gc + "TI", 6},
		{e + "BV/ES", 10}, {e + "BV/ECHSU", 10}, {e + "BV/ESIR", 3}, {e + "BV/EP", 8}, {e + "BV/ET", 10}, {e + "BV/ECHR", 8}, {e + "TI", 14},
		{"D/PMDT/BV/UDT", 8}, {"D/PMDT/BV/DDT", 4}, {"D/PMDT/TI", 3}, {"D/SDMT/BV/SDR", 2}, {"D/SDMT/BV/SDE", 1}, {"D/BMS/BV/B", 1}, {"D/BMS/BV/BN", 1},
		{"MM/BV/RE", 12}, {"MM/BV/MD", 2}, {"MM/BV/RS", 2}, {"MM/BV/ATDT", 3}, {"MM/BV/AF", 7}, {"MM/BV/PP", 4}, {"MM/BV/ID", 4}, {"MM/TI", 1},
	} {
		for i := range g.n {
			want = append(want, fmt.Sprintf("TP/APPLI/%s-%02d", g.name, i+1))
		}
	}
	lists := map[string]string{}
	for _, c := range build(t, DefaultConfig()).Cases {
		got = append(got, c.ID)
		for _, list := range c.Groups {
			lists[list] += " " + c.ID[strings.LastIndex(c.ID, "/")+1:]
		}
	}
	if diff := cmp.Diff(want, got); diff != "" || len(got) != 253 {
		t.Errorf("%d purposes:\n%s", len(got), diff)
	}
	const dataAndMobility = " UDT-01 DDT-01 SDR-01 SDE-01 B-01 BN-01 RE-01 MD-01 RS-01 ATDT-01 ATDT-03 AF-01 PP-01 PP-03 ID-01"
	for list, want := range map[string]string{
		"BIT": " OC-01 IC-01 GCP-01 GCP-02 GCP-03 ES-01 ES-10 ECHSU-01" + dataAndMobility,
		"CA": " OC-01 IC-01 CW-01 CC-01 CT-01 CR-01 IPC-01 OCHSU-01 OCHSU-02 OCHSU-03 GCP-01 GCP-02 GCT-01 GCT-02 GCT-03 OCHR-01 OCHR-02 OCHR-03" +
			" ES-01 ES-10 ECHSU-01 ESIR-01 EP-01 EP-02 EP-06 ET-01 ET-02 ECHR-01" + dataAndMobility,
		"TP/APPLI/" + pc + "BIT": " OC-01 IC-01",
	} {
		if lists[list] != want {
			t.Errorf("%s is%s, want%s", list, lists[list], want)
		}
	}
}

func TestTheLogTellsASwitchFromAConnection(t *testing.T) {
	c := find(t, DefaultConfig(), "IC-03")
	var got []string
	for _, e := range c.Run(t.Context(), envFor(c, 1, "")).Log {
		if e.Name == "U_CALL_CONNECT" || e.Name == "U_CALL_SWITCH" {
			got = append(got, e.Name)
		}
	}
	if diff := cmp.Diff([]string{"U_CALL_CONNECT", "U_CALL_SWITCH"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestARunDependsOnlyOnItsSeed(t *testing.T) {
	c := find(t, DefaultConfig(), "CT-04")
	run := func(seed uint64) tp.Outcome { return c.Run(t.Context(), envFor(c, seed, "")) }
	if diff := cmp.Diff(run(7), run(7)); diff != "" {
		t.Errorf("equal seeds differ:\n%s", diff)
	}
	if cmp.Equal(run(7).Log, run(8).Log) {
		t.Error("the seed changes nothing")
	}
}
