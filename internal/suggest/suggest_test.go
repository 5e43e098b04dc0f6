package suggest

import "testing"

func TestHint(t *testing.T) {
	names := []string{"snr", "delay", "t301-never-expires", "CA-01", "CA-01", "CA-02", "CA-03", "CA-04"}
	for word, want := range map[string]string{
		"srn":       "; did you mean snr?",
		"DELAYS":    "; did you mean delay?",
		"t301":      "; did you mean t301-never-expires?",
		"ca-09":     "; did you mean CA-01, CA-02 or CA-03?",
		"frequency": "",
		"s":         "",
		"":          "",
	} {
		if got := Hint(word, names); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
