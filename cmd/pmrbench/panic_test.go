package main

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// tripwire panics in each of these parts of a purpose in turn: a phase, a message, or a part of the bench.
type tripwire struct{ at []string }

func (w *tripwire) pass(places ...string) {
	if len(w.at) > 0 && slices.Contains(places, w.at[0]) {
		w.at = w.at[1:]
		panic("tripped")
	}
}

func (w *tripwire) Entry(e tp.Entry)   { w.pass(string(e.Phase), e.Name) }
func (w *tripwire) Block(string, bool) { w.pass("the bench's step") }

func (w *tripwire) Tap(device radio.Device, _ string) radio.Device {
	w.pass("the bench's set-up")
	return device
}

func TestAPanicIsThatPurposesErrorAndTheRunGoesOn(t *testing.T) {
	c, err := config.Load("", config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	suites, err := c.Build()
	if err != nil {
		t.Fatal(err)
	}
	for suite, ids := range map[string][]string{
		"tetra":    {"TP/NWK/CMCE/IC/CA/SU-01", "TP/LLC/CA/BU-04"},
		"dmo":      {"DMO_MSMS_DMCC_CM_BV_RO_04", "DMO_MSMS_MAC_BV_CU_08"},
		"tetrapol": {"TP/APPLI/CC/NS/NVS/PC/BV/CC-09", "TP/APPLI/MM/BV/AF-01"},
		"mcptt":    {"MCPTT/6.1.1.2/TP-01", "MCPTT/6.1.1.2/TP-03"},
	} {
		places := []string{string(tp.Preamble), string(tp.Body), string(tp.Postamble)}
		if suite == "mcptt" {
			places = append(places, "SIP ACK") // it has no radio, and its bench's step logs this
		} else {
			places = append(places, "the bench's set-up", "the bench's step")
		}
		for _, place := range places {
			wire := &tripwire{[]string{place}}
			if suite == "mcptt" && place == string(tp.Postamble) {
				wire.at = []string{"Does the handset show a connected call?", place} // it has work only if the body has left a call
			}
			o := runner.Options{Out: t.TempDir(), Jobs: 1, Watch: func(id string) tp.Watcher {
				if id == ids[0] {
					return wire
				}
				return nil
			}}
			o.Patterns = ids
			summary, err := runner.Run(t.Context(), suites, o, func(runner.Event) {})
			if err != nil {
				t.Fatal(err)
			}
			if first, second := summary.Results[0], summary.Results[1]; first.Verdict != tp.Error || len(wire.at) > 0 || second.Verdict != tp.Pass {
				t.Errorf("%s, in %s: %s (%s), then %s", suite, place, first.Verdict, first.Reason, second.Verdict)
			}
		}
	}
}
