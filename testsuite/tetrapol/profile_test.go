package tetrapol

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func printout() string {
	var text strings.Builder
	_ = polprofile.BuiltIn().Write(&text) // a Builder cannot fail
	return text.String()
}

func parse(t *testing.T, text string) *polprofile.Profile {
	t.Helper()
	p, err := polprofile.Parse("lab.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func replace(text, pattern string, with func(groups []string) string) string {
	re := regexp.MustCompile(pattern)
	return re.ReplaceAllStringFunc(text, func(match string) string { return with(re.FindStringSubmatch(match)) })
}

// Ways in which a lab's profile may differ from the built-in one.
var (
	otherCodes = func(text string) string {
		return replace(text, `(?m)^code = "(\w+)"`, func(g []string) string {
			n, _ := strconv.ParseUint(g[1], 16, 8)
			return fmt.Sprintf(`code = "%0*X"`, len(g[1]), n^(1<<(4*len(g[1]))-1))
		})
	}
	otherValues = func(text string) string {
		return replace(text, `(?m)^(\w+) = (0x\w+)$`, func(g []string) string {
			n, _ := strconv.ParseUint(g[2], 0, 8)
			return fmt.Sprintf("%s = %d", g[1], n^1)
		})
	}
	otherLayouts = strings.NewReplacer(
		`layout = "cause:8"`, `layout = "0xA5:8 cause:8"`,
		`"priority:4 hook:2 0:2 #called:8 called [ 0x81 user_priority:8 ]"`, `"#called:3 hook:5 called [ 0x11 0:4 user_priority:4 ]"`,
		`"group_id:12 coverage_id:8"`, `"coverage_id:8"`,
		`"id:12 u_ch_scrambling:8 d_ch_scrambling:8"`, `"d_ch_scrambling:7 u_ch_scrambling:7 id:14"`,
		"[tsdu.U_EMPTY]\ninvented = true\ncode = \"\"", "[tsdu.U_EMPTY]\ncode = \"77\"",
	).Replace
	otherAir = strings.NewReplacer("access_frame = 0", "access_frame = 7", "dt = 27", "dt = 30", `T712 = "30s"`, `T712 = "50s"`,
		`D_DATA_END = "FDR"`, `D_DATA_END = "DT"`).Replace
)

func unmarked(text string) string { return strings.ReplaceAll(text, "\ninvented = true\n", "\n") }

func TestALabsProfileAtBothEndsPassesAndLiftsTheVerdicts(t *testing.T) {
	c := DefaultConfig()
	c.Profile = parse(t, unmarked(otherAir(otherCodes(otherValues(otherLayouts(printout()))))))
	if caveat := build(t, c).Caveat; caveat != "" {
		t.Errorf("still says %q", caveat)
	}
	forEvery(t, 1, c, func(t *testing.T, c tp.Case, seed uint64) {
		if got := mustPass(t, c, envFor(c, seed, "")); got.Basis != tp.Standard {
			t.Errorf("%s: %q", got.Basis, got.Notes)
		}
	})
}

func TestAProfileAtOneEndDoesNotPass(t *testing.T) {
	for name, change := range map[string]func(string) string{"codes": otherCodes, "values": otherValues, "layouts": otherLayouts, "air": otherAir} {
		lab, builtIn := parse(t, change(printout())), polprofile.BuiltIn()
		for _, ends := range [][2]*polprofile.Profile{{lab, builtIn}, {builtIn, lab}} {
			config := DefaultConfig()
			config.Profile, config.ReferenceProfile = ends[0], ends[1]
			c := find(t, config, "OC-03")
			if got := c.Run(t.Context(), envFor(c, 1, "")); got.Verdict != tp.Fail && got.Verdict != tp.Inconclusive {
				t.Errorf("other %s at one end: %s %s", name, got.Verdict, got.Reason)
			}
		}
	}
}

func TestAVerdictRestsOnWhatItsPurposeUsed(t *testing.T) {
	const abort = "[tsdu.U_ABORT]\n"
	onlyAbort := strings.Replace(unmarked(printout()), abort, abort+"invented = true\n", 1)
	noTimer := replace(unmarked(printout()), `(?m)^T712 = .*$`, func([]string) string { return "" })
	for _, test := range []struct {
		profile, id string
		want        []string
	}{
		{onlyAbort, "OC-01", nil},
		{onlyAbort, "OC-03", []string{"invented: the coding of U_ABORT (profile table [tsdu.U_ABORT])"}},
		{noTimer, "PC/TI-02", nil},
		{noTimer, "PC/TI-01", []string{"invented: the value of T712 (profile table [timers])"}},
	} {
		config := DefaultConfig()
		config.Profile = parse(t, test.profile)
		c := find(t, config, test.id)
		if got := mustPass(t, c, envFor(c, 1, "")); !slices.Equal(got.Notes, test.want) || (got.Basis == tp.Provisional) != (test.want != nil) {
			t.Errorf("%s: %s %q, want %q", test.id, got.Basis, got.Notes, test.want)
		}
	}
}

func TestOurOwnPrintoutLiftsNothing(t *testing.T) {
	printed := DefaultConfig()
	printed.Profile = parse(t, printout())
	a, b := find(t, DefaultConfig(), "PC/TI-01"), find(t, printed, "PC/TI-01")
	want, got := mustPass(t, a, envFor(a, 1, "")), mustPass(t, b, envFor(b, 1, ""))
	if got.Basis != tp.Provisional || !slices.Equal(got.Notes, want.Notes) || !strings.Contains(build(t, printed).Caveat, "not expected to register") {
		t.Errorf("%s %q, want %q and the caveat", got.Basis, got.Notes, want.Notes)
	}
}
