package signal

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// exhibit is the window of a recording that had the most to show, kept for a diagnosis.
type exhibit struct {
	samples  []complex64
	carriers []carrier
}

func (e *exhibit) offer(samples []complex64, carriers []carrier) {
	if e.samples == nil || len(carriers) > 0 && (len(e.carriers) == 0 || carriers[0].power > 2*e.carriers[0].power) {
		e.samples, e.carriers = append(e.samples[:0], samples...), carriers
	}
}

func (r *recording) diagnose() []string {
	x, carriers := r.exhibit.samples, r.exhibit.carriers
	if len(x) == 0 {
		return nil
	}
	if line := r.wrongContent(x); line != "" {
		return []string{line}
	}
	s := r.newSearch(x)
	lines := []string{r.list(carriers)}
	advice := s.whatDecodes()
	if len(advice) == 0 {
		advice = s.wrongRate()
	}
	if line := r.wrongFormat(); line != "" && r.wrongSign() == "" {
		advice = append(advice, line)
	}
	if seconds := float64(len(x)) / r.file.Rate(); seconds < 0.05 {
		advice = append(advice, fmt.Sprintf("the recording lasts only %.1f ms", 1000*seconds))
	}
	if share := clipped(x); share > 0.01 {
		advice = append(advice, fmt.Sprintf("%.0f%% of the samples are clipped: record with less gain", 100*share))
	}
	return append(lines, advice...)
}

// list describes the strongest carriers.
func (r *recording) list(carriers []carrier) string {
	const most = 5
	if len(carriers) == 0 {
		return "no carrier stands out of the noise: check the tuning, the gain and the antenna"
	}
	var parts []string
	for _, c := range carriers[:min(len(carriers), most)] {
		width := fmt.Sprintf("%.0f kHz wide", c.width/1000)
		if c.width < narrowest {
			width = "a tone or too narrow to tell"
		}
		parts = append(parts, fmt.Sprintf("%s, %s, %.0f dBFS", r.spell(c.offset), width, 10*math.Log10(c.power)))
	}
	return fmt.Sprintf("the strongest carriers: %s; %s is %.0f kHz wide", strings.Join(parts, "; "), r.job.air.name, r.job.air.width/1000)
}

// spell gives an offset, and its frequency if the centre is known.
func (r *recording) spell(offset float64) string {
	text := fmt.Sprintf("%+.1f kHz", math.Round(offset/100)/10+0)
	if centre := float64(r.file.Centre()); centre != 0 {
		text += fmt.Sprintf(" (%.4f MHz)", (centre+offset)/1e6)
	}
	return strings.Replace(text, "-0.0 ", "+0.0 ", 1)
}

// whatDecodes names, for each carrier, the flags with which it decodes.
func (s *search) whatDecodes() (lines []string) {
	for _, c := range s.carriers {
		a, o := s.identify(c)
		var flags []string
		if a.name != s.job.air.name {
			flags = append(flags, "--air "+a.name)
		}
		if math.Abs(o.place()-s.nominal) > pullIn {
			flags = append(flags, fmt.Sprintf("--offset %.0f", math.Round(o.place()/100)*100+0))
		}
		switch {
		case o.score == 0:
		case a.tetraUplink():
			lines = append(lines, fmt.Sprintf("the carrier at %s has uplink bursts: try %s", s.spell(c.offset),
				strings.Join(append(flags, "--cell with the cell's own MCC/MNC/CC"), " ")))
		case len(flags) > 0:
			lines = append(lines, fmt.Sprintf("the carrier at %s decodes with %s", s.spell(c.offset), strings.Join(flags, " ")))
		}
	}
	return lines
}

// identify finds a carrier's air interface. The outcome's score is 0 if none fits.
func (s *search) identify(c carrier) (found air, best outcome) {
	for _, a := range airs() {
		if !a.recorded() || !c.resembles(a.waveform) || a.tetraUplink() && best.score > 0 {
			continue
		}
		r, other := *s.recording, *s
		r.job = &job{air: a, profile: s.job.profile}
		other.recording = &r
		other.dc.weigh(c, a.waveform)
		// Each direction of TETRAPOL is the other's mirror image.
		if o := other.on(c); o.beats(best) || o.score > 0 && best.mirrored && !o.mirrored && !best.beats(o) {
			found, best = a, o
		}
	}
	return found, best
}

// clipped is the share of samples at the end of an integer format's range.
func clipped(x []complex64) float64 {
	atEnd := func(v float32) bool { return v >= 0.99 && v <= 1 || v <= -0.99 && v >= -1 }
	n := 0
	for _, v := range x {
		if atEnd(real(v)) || atEnd(imag(v)) {
			n++
		}
	}
	return float64(n) / float64(len(x))
}

// wrongContent names what makes any search pointless, or is empty.
func (r *recording) wrongContent(x []complex64) string {
	all := func(is func(complex64) bool) bool {
		return !slices.ContainsFunc(x, func(v complex64) bool { return !is(v) })
	}
	_, head := r.file.Raw()
	switch {
	case all(func(v complex64) bool { return v == x[0] }):
		return "the recording is silent: its samples do not change"
	case len(head) > 0 && !slices.ContainsFunc(head, func(b byte) bool { return b > 1 }):
		return "the file has only the bytes 0 and 1: try --format bits"
	case isText(head):
		return "the file is text, not binary samples"
	case all(func(v complex64) bool { return imag(v) == imag(x[0]) }), all(func(v complex64) bool { return real(v) == real(x[0]) }),
		all(func(v complex64) bool { return real(v) == imag(v) }):
		return "the samples are real, as audio is: record I and Q, not a demodulator's output"
	}
	return ""
}

// isText asks for a line or a list, since weak unsigned samples can be all letters.
func isText(data []byte) bool {
	return slices.ContainsFunc(data, func(b byte) bool { return b == '\n' || b == ',' }) &&
		!slices.ContainsFunc(data, func(b byte) bool { return (b < ' ' || b > '~') && b != '\n' && b != '\r' && b != '\t' })
}
