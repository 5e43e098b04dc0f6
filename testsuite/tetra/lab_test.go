package tetra

import (
	"strings"
	"testing"
)

func TestSuiteOfRefusesMistakes(t *testing.T) {
	body := func(*T) {}
	for want, own := range map[string][]Purpose{
		"want an ID":                 {{Body: body}},
		`"../A": want an ID`:         {{ID: "../A", Body: body}},
		"the same ID":                {{ID: "LAB/A", Body: body}, {ID: "lab/a", Body: body}},
		"no Body":                    {{ID: "A"}},
		"unknown initial state":      {{ID: "A", Initial: 99, Body: body}},
		"did you mean sends_status?": {{ID: "A", Select: []string{"send_status"}, Body: body}},
		"unknown fault":              {{ID: "A", Faults: []string{"melts"}, Body: body}},
	} {
		if _, err := SuiteOf(DefaultConfig(), own...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
