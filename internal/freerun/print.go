package freerun

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var directions = map[tp.Party]string{tp.Handset: "up", tp.Tester: "down", "": "note"}

// WriteText writes an entry as one line, or with all its layers as a line each.
func (e Entry) WriteText(w io.Writer, layers bool) error {
	head, lines := fmt.Sprintf("%9.3f  %-4s %8s  ", e.At.Seconds(), directions[e.From], e.Identity), []string{e.Summary}
	if layers && e.Detail != "" {
		lines = strings.Split(e.Detail, "\n")
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(head + console.Line(strings.TrimSpace(line)) + "\n")
		head = strings.Repeat(" ", len(head))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteJSON writes an entry as one line of JSON.
func (e Entry) WriteJSON(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		Seconds   float64 `json:"air_seconds"`
		Where     string  `json:"where,omitempty"`
		Direction string  `json:"direction"`
		Identity  string  `json:"identity,omitempty"`
		Name      string  `json:"name,omitempty"`
		Text      string  `json:"text"`
		Detail    string  `json:"detail,omitempty"`
	}{e.At.Round(time.Microsecond).Seconds(), e.Where, directions[e.From], e.Identity, e.layers(), e.Summary, e.Detail})
}

func (e Entry) layers() string {
	if e.From == "" {
		return ""
	}
	return e.Name
}

// String is the summary in a few lines.
func (s *Summary) String() string {
	ms := func(d time.Duration) float64 { return 1000 * d.Seconds() }
	return fmt.Sprintf("%.1f s on air: %d slots, %d late; %d overruns, %d underruns, %d clipped samples, %d realignments\n"+
		"Loop time: median %.1f ms, 99.9 %% %.1f ms, worst %.1f ms\nLead margin: median %.1f ms, 99.9 %% %.1f ms, worst %.1f ms",
		s.AirTime.Seconds(), s.Slots, s.LateSlots, s.Overruns, s.Underruns, s.Clipped, s.Realignments,
		ms(s.Loop.Quantile(0.5)), ms(s.Loop.Quantile(0.999)), ms(s.Loop.Most),
		ms(s.Margin.Quantile(0.5)), ms(s.Margin.Quantile(0.001)), ms(s.Margin.Least))
}
