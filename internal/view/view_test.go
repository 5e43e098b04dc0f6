package view

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func shapes(d Drawing, class string) (all []string) {
	for _, s := range d.Shapes {
		if s.Class == class {
			all = append(all, s.Path+s.Text)
		}
	}
	return all
}

func TestReadingsAndLimitsLieWhereTheAxesSay(t *testing.T) {
	// The frame runs from 46 to 346, and from 212 up to 24.
	d := Series("t", "s", "symbols", []Point{{0, 0}, {6, 0.15}}, false, -0.25, 0.25)
	for class, want := range map[string][]string{
		"middle": {"0", "1", "2", "3", "4", "5", "6"},
		"end":    {"−0.3", "−0.2", "−0.1", "0.0", "0.1", "0.2", "0.3"},
		"dots":   {"M46 118h0M346 71h0"},
		"limit":  {"M46 196.3L346 196.3", "M46 39.7L346 39.7"},
	} {
		if diff := cmp.Diff(want, shapes(d, class)); diff != "" {
			t.Errorf("%s: %s", class, diff)
		}
	}
}

func TestThinningKeepsAnOutlier(t *testing.T) {
	points := Curve(0, 1, make([]float64, 100_000))
	points[54321][1], points[777][1] = 9, -9
	got := thin(points)
	if len(got) > maxPoints+2 || !slices.Contains(got, points[54321]) || !slices.Contains(got, points[777]) {
		t.Errorf("%d points, or an outlier is lost", len(got))
	}
}

func FuzzAnyNumbersCanBeDrawn(f *testing.F) {
	for _, v := range []float64{0, 1e-300, 1e11, -1e300, math.NaN(), math.Inf(1)} {
		f.Add(v, v)
		f.Add(v, 1.0)
	}
	f.Fuzz(func(t *testing.T, a, b float64) {
		points := []Point{{a, b}, {b, a}}
		for _, d := range []Drawing{
			Series("", "", "", points, true, a), Constellation(points, true), Profile("", points, [][]Point{points}), Spectrum(points, ""),
		} {
			for _, s := range d.Shapes {
				if len(d.Shapes) > 40 || strings.Contains(s.Path+s.Text, "NaN") || strings.Contains(s.Path+s.Text, "Inf") || math.IsNaN(s.X+s.Y) {
					t.Fatalf("%d shapes, with %+v", len(d.Shapes), s)
				}
			}
		}
	})
}

func TestPhasesGoOnlyForwardWithinAnAttempt(t *testing.T) {
	s := NewSequence([]tp.Entry{
		{At: 1, Phase: tp.Body}, {At: 2, Phase: tp.Preamble}, {At: 3, Phase: tp.Preamble, Name: "second attempt"},
		{At: 4, Phase: tp.Postamble}, {At: 0, Phase: tp.Preamble},
	})
	if diff := cmp.Diff([]tp.Phase{tp.Body, tp.Body, tp.Preamble, tp.Postamble, tp.Preamble}, s.phases); diff != "" {
		t.Error(diff)
	}
}

func TestAHandsetCannotNameItsMessageAFailure(t *testing.T) {
	if got := NewSequence([]tp.Entry{{From: tp.Handset, Name: "fail"}}).Kind(0); got != "handset" {
		t.Errorf("got %s", got)
	}
}

func TestTextIsSafeAndBounded(t *testing.T) {
	if got := Text("a\xff\x1b\u202e\n", 100); got != `a\xff\x1b\u202e\n` {
		t.Errorf("got %q", got)
	}
	for _, long := range []string{"€", "\x00", "\x80"} {
		if got := Text(strings.Repeat(long, 100), 10); len(got) > 10+len("…") || !utf8.ValidString(got) || !strings.HasSuffix(got, "…") {
			t.Errorf("got %q", got)
		}
	}
}
