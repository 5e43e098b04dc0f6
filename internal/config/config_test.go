package config

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// load reads text as the file f.toml, with the real suites and one more.
func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("f.toml", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	pixit := struct {
		Strict bool `toml:"strict" help:"A switch."`
	}{}
	return Load("f.toml", append(Suites(), Suite{
		Name:  "extra",
		PIXIT: func(*Config) any { return &pixit },
		Build: func(*Config) (tp.Suite, error) {
			return tp.Suite{Options: []*tp.Option{{Name: "duplex", Default: true}, {Name: "mm.itsi"}}}, nil
		},
	}))
}

func mustLoad(t *testing.T, text string) *Config {
	t.Helper()
	c, err := load(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// declared leaves out what no file can set.
var declared = cmpopts.IgnoreUnexported(tetra.Config{})

func TestFileIsReadHoweverItWasSaved(t *testing.T) {
	const text = `# Prüfplatz
handset = { issi = 0x10 }
[radio]
snr = 12
delay = "2.5µs"
[cell]
frequency = 422_012_500
[pixit]
tetra.response_time = '1.5s'
extra.strict = true
[pics.extra]
duplex = false
`
	want := tetra.DefaultConfig()
	want.Handset.ISSI, want.Cell.Frequency = 16, 422012500
	want.Radio.SNR, want.Radio.Delay = 12, 2500*time.Nanosecond
	want.PIXIT.ResponseTime = 1500 * time.Millisecond
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	for name, saved := range map[string]string{
		"plain":              text,
		"BOM and CRLF":       "\uFEFF" + crlf,
		"UTF-16LE":           inUTF16(binary.LittleEndian, "\uFEFF"+crlf),
		"UTF-16BE":           inUTF16(binary.BigEndian, "\uFEFF"+text),
		"UTF-16LE, unmarked": inUTF16(binary.LittleEndian, text),
		"UTF-16BE, unmarked": inUTF16(binary.BigEndian, text),
	} {
		t.Run(name, func(t *testing.T) {
			c := mustLoad(t, saved)
			if diff := cmp.Diff(want, c.TETRA, declared); diff != "" {
				t.Error(diff)
			}
			if diff := cmp.Diff(map[string]tp.PICS{"tetra": {}, "dmo": {}, "tetrapol": {}, "mcptt": {}, "extra": {"duplex": false}}, c.PICS()); diff != "" {
				t.Error(diff)
			}
			if got := string(c.Values()["pixit.extra.strict"]); got != "true" {
				t.Errorf("strict is %s", got)
			}
		})
	}
}

func TestErrorsNameFileLineAndKey(t *testing.T) {
	for text, want := range map[string]string{
		"[radio]\n\nsrn = 3":                "f.toml:3: unknown key radio.srn; did you mean snr?",
		"snr = 3":                           "f.toml:1: unknown key snr; snr belongs in [radio]",
		"[raido]":                           "f.toml:1: unknown table [raido]; did you mean radio?",
		"[pics.extra]\nduplx = true":        "f.toml:2: unknown key pics.extra.duplx; did you mean duplex?",
		"[[radio]]":                         "f.toml:1: got [[radio]], want [radio]",
		"radio = 3":                         "f.toml:1: radio: got a value, want the table [radio]",
		"cel.mcx = 1":                       "f.toml:1: unknown key cel.mcx; did you mean cell.mcc?",
		"mcc = 1":                           "f.toml:1: unknown key mcc; mcc belongs in [cell] or [dmo]",
		"radio.snr = nan":                   "f.toml:1: radio.snr: got nan, want a number from -30 to 100",
		"radio.snr = -inf":                  "f.toml:1: radio.snr: got -inf, want a number from -30 to 100",
		"radio.snr = 1e999":                 "f.toml:1: radio.snr: got 1e999, want a number from -30 to 100",
		"radio.snr = 3 dBm":                 "f.toml:1: radio.snr: got 3 dBm, want a number from -30 to 100",
		"radio.snr = 3 ; low":               "f.toml:1: radio.snr: got 3 ; low, want a number",
		"radio.snr = [3]":                   "f.toml:1: radio.snr: got a list, want a number from -30 to 100",
		"[radio.snr]":                       "f.toml:1: radio.snr: got a table, want a number",
		"radio.snr =":                       "f.toml:1: radio.snr: the value is missing",
		"radio.delay = '1ms'":               `f.toml:1: radio.delay: got "1ms", want a duration from "0s" to "100us"`,
		"radio.delay = 00:00:03":            `f.toml:1: radio.delay: got 00:00:03, want a duration from "0s" to "100us"`,
		"network.talk_time = 30":            "f.toml:1: network.talk_time: 30 has no unit: write 30s for seconds, 30ms",
		"network.talk_time = 1,500 s":       "the comma in 1,500 is ambiguous: write 1500 or 1.500",
		"cell.frequency = 390.0125":         "; if you mean 390.0125 MHz, write that or 390012500",
		"cell.frequency = 390,0125":         "; if you mean 390,0125 MHz, write that or 390012500",
		"tetrapol.spacing = 12.5":           "; if you mean 12.5 kHz, write that or 12500",
		"cell.frequency = 390,025 MHz":      "the comma in 390,025 is ambiguous",
		"cell.frequency = 390 mHz":          "a small m means milli: write MHz",
		"cell.frequency = 390.0000001 MHz":  "want a whole number of Hz from",
		"cell.colour_code = 257":            "f.toml:1: cell.colour_code: got 257, want a whole number from 1 to 63",
		"cell.mcc = -1":                     "f.toml:1: cell.mcc: got -1, want a whole number from 0 to 1023",
		"cell.mcc = 1.000":                  "f.toml:1: cell.mcc: got 1.000, want a whole number from 0 to 1023",
		"cell.mcc = 1k":                     "f.toml:1: cell.mcc: got 1k, want a whole number",
		"pics.extra.duplex = 'maybe'":       `f.toml:1: pics.extra.duplex: got "maybe", want true or false`,
		"rig.driver = hackfr":               `f.toml:1: rig.driver: got hackfr, want one of ["none", "hackrf", "soapy"]`,
		"upper.program = './relay -v'":      `upper.program: got "./relay -v", want a list of texts`,
		"pixit.tetrapol.text = no#1":        "it is not clear where the text ends: put it in quotes",
		"[cell]\nmcc = 1\n[CELL]\nMCC = 1":  "f.toml:4: CELL.MCC is set twice: line 2 has cell.mcc",
		"\npixit.tetrapol.text = 'Pr\xfcf'": "f.toml:2: pixit.tetrapol.text: not UTF-8 or UTF-16 text",
		strings.Repeat("#", 1+(1<<20)):      "f.toml: larger than 1 MiB",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestWrittenFileChangesNothing(t *testing.T) {
	defaults := mustLoad(t, "")
	var file strings.Builder
	if err := defaults.Write(&file); err != nil {
		t.Fatal(err)
	}
	got := mustLoad(t, file.String())
	if diff := cmp.Diff(tetra.DefaultConfig(), got.TETRA, declared) + cmp.Diff(defaults.Values(), got.Values()) +
		cmp.Diff(defaults.PICS(), got.PICS()); diff != "" {
		t.Error(diff)
	}

	uncommented := strings.NewReplacer("# frequency =", "frequency =", `# "mm.itsi" =`, `"mm.itsi" =`).Replace(file.String())
	got = mustLoad(t, uncommented)
	if _, declared := got.PICS()["extra"]["mm.itsi"]; !declared || got.TETRA.Cell.Frequency == 0 {
		t.Error("the lines that are commented out do not set their keys")
	}
}

func TestStoredValuesAreAConfiguration(t *testing.T) {
	want := mustLoad(t, "radio = {snr = 1e-7, delay = '1.5us'}\npixit.tetra = {guard_time = '90m', user_time = '70s'}")
	var file strings.Builder
	for key, value := range want.Values() {
		fmt.Fprintf(&file, "%s = %s\n", key, value)
	}
	if diff := cmp.Diff(want.TETRA, mustLoad(t, file.String()).TETRA, declared); diff != "" {
		t.Error(diff)
	}
}

// A range wider than its Go type would let a value wrap around.
func TestEveryFieldIsDescribedAndHoldsItsRange(t *testing.T) {
	for _, table := range mustLoad(t, "").tables {
		for _, f := range table.fields {
			path := table.path(f)
			if table.picsOf == "" && (f.name == "" || f.help == "") {
				t.Errorf("%s lacks a name or help", path)
			}
			for _, limit := range []string{f.low, f.high} {
				switch f.get().(type) {
				case bool, string, []string:
				case time.Duration:
					mustLoad(t, fmt.Sprintf("%s = %q", path, limit))
				default:
					if got := fmt.Sprint(mustLoad(t, path+" = "+limit).field(path).get()); got != limit {
						t.Errorf("%s = %s became %s", path, limit, got)
					}
				}
			}
		}
	}
}
