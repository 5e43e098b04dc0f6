package config

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestValuesAsPeopleTypeThem(t *testing.T) {
	for stored, forms := range map[string][]string{
		"cell.frequency = 390012500": {
			"390.0125 MHz", `"390.0125 MHz"`, "390.0125mhz # control", "390.0125 MHZ", "390.0125M", "390,0125 MHz", "“390.0125\u00a0MHz”",
			"390012.5 kHz", "0.3900125 GHz", "390012500 Hz", "390,012,500", "390.012.500", "390 012 500", "390'012'500", "3.900125e8", "390,012.5 kHz",
		},
		"dmo.frequency = 433456250":                {"433.45625 MHz"},
		"pixit.tetra.second_frequency = 512037500": {"512.0375 MHz"},
		"rig.rate = 2400000":                       {"2.4 MS/s", "2.4Msps", "2400 kS/s", "2,4 MHz"},
		"tetrapol.spacing = 12500":                 {"12.5 kHz", "12.5KHz", "12.5k"},
		"tetrapol.duplex = -10000000":              {"-10 MHz", "−10 MHz"},
		"radio.frequency_error = -1200.0":          {"-1.2 kHz", "-1200 Hz"},
		"limits.frequency = 150.0":                 {"0.15 kHz"},
		"radio.snr = 12.5":                         {"12,5", "'12.5'", "12.5 dB", "+012.50DB"},
		"limits.adjacent_25 = -55.0":               {"-55 dBc"},
		`network.talk_time = "1m30s"`:              {"90s", "90 S", "1m30s", "1m 30s", "1,5 min", "90 seconds", "‘90000ms’", "„90s“"},
		`radio.delay = "0s"`:                       {"0", "0 µs"},
		"handset.issi = 1750":                      {"0001750", `"01750"`, "0x6d6", "0X06D6", "1_750"},
		"cell.mnc = 89":                            {"089"},
		`tetrapol.terminal = "001002003"`:          {"001002003", "'001002003'"},
		`pixit.mcptt.hplmn = "00103"`:              {"00103"},
		`network.handsets = ["0102", "20-29"]`:     {"[0102, 20-29]", "[\n'0102', # spare\n“20-29”,\n]"},
		`network.groups = ["77"]`:                  {"77"},
		"cell.reverse = true":                      {"TRUE", "True", `"true"`, "yes", "On"},
		`tetrapol.band = "VHF"`:                    {"vhf", `"Vhf"`},
		`upper.pei_port = "\\\\.\\COM10"`:          {`\\.\COM10`, `"\\.\COM10"`, `'\\.\COM10'`},
		`handset.disable_records = "lab\\new"`:     {`lab\new`, `"lab\new"`},
		`upper.program = ["py", "C:\\tmp\\r"]`:     {`["py", "C:\tmp\r"]`},
	} {
		key, want, _ := strings.Cut(stored, " = ")
		for _, typed := range append(forms, want) {
			if got := string(mustLoad(t, key+" = "+typed).Values()[key]); got != want {
				t.Errorf("%s = %s gives %s, want %s", key, typed, got, want)
			}
		}
	}
}

func TestNamesInAnyCaseAndCommentsInAnyCodePage(t *testing.T) {
	want := mustLoad(t, "pixit.tetra.status = 7\npics.extra.'mm.itsi' = true")
	got := mustLoad(t, "# Pr\xfcfplatz \x96 3\r[PIXIT.Tetra] # \xe9t\xe9\rSTATUS\u00a0= 7 # \xb5\r[Pics.EXTRA]\rMM.Itsi = TRUE\r\x1a")
	if diff := cmp.Diff(want.Values(), got.Values()) + cmp.Diff(want.PICS(), got.PICS()); diff != "" {
		t.Error(diff)
	}
}

func buildError(t *testing.T, text string) error {
	t.Helper()
	c, err := load(t, text)
	if err == nil {
		_, err = c.Build()
	}
	return err
}

func TestErrorsFoundLaterHaveTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"[rig]\ndriver = none\ntx_serial = 0012":              "f.toml:3: rig.tx_serial and rig.rx_serial need",
		"\nrig.driver = soapy\nradio.snr = 9":                 "f.toml:2: rig.args is not set",
		"[upper]\nprogram = []\noperator = false":             "f.toml:3: nothing can work the handset",
		"\nnetwork.groups = [9-1]":                            "f.toml:2: network.groups: ",
		"\n\ntetrapol.spacing = 11 kHz":                       "f.toml:3: tetrapol.spacing: ",
		"[handset]\nissi = 1001\ngssi = 1001\n[dmo]\nmcc = 5": "f.toml:3: handset.issi: 1001 is also",
		"\ncell.frequency = 390.001 MHz\ncell.mcc = 7":        "f.toml:2: ",
		"\npixit.mcptt.k = 12":                                "f.toml:2: pixit.mcptt.k: ",
		"\ntetrapol.profile = absent.toml":                    "f.toml:2: tetrapol.profile: ",
	} {
		if err := buildError(t, text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestNoErrorShowsASecret(t *testing.T) {
	const key, token = "cdc202d5123e20f62b6d676ac72cb318", "sesame"
	for _, line := range []string{
		"op = '" + key, "op " + key, "op: " + key, key, key + " = op", "amf = " + key, "algorithm = '" + key + "'", "op = [" + key + "]",
		"op = " + key + "0", "[" + key + "]", "access_token = open " + token, "access_token = '" + token + "' x", "acces_token = " + token,
		"access_token = a\naccess_token = " + token, "access_token " + token,
	} {
		err := buildError(t, "[pixit.mcptt]\nk = "+key+"\n"+line)
		if err == nil || strings.Contains(err.Error(), key[4:12]) || strings.Contains(err.Error(), token) {
			t.Errorf("%q: got %v", line, err)
		}
	}
}

func TestKeysWithoutEffectAreWarnedOf(t *testing.T) {
	var printed strings.Builder
	if err := mustLoad(t, "").Write(&printed); err != nil {
		t.Fatal(err)
	}
	const rig = "rig = {driver = soapy, args = driver=lime}\n"
	for text, want := range map[string][]string{
		printed.String():                     nil,
		rig + "radio = {snr = 30, lead = 3}": nil,
		rig + "radio.snr = 9":                {"f.toml:2: radio.snr has no effect: it is for the virtual air, and a rig is configured"},
		rig + "upper.pei_baud = 300":         {"f.toml:2: upper.pei_baud has no effect: upper.pei_port is not set"},
		"[radio]":                            {"f.toml sets no key"},
		"rig.margin = 1ms":                   {`f.toml:1: rig.margin has no effect: rig.driver is "none"`},
		"upper.pei_port = COM3":              {"f.toml:1: upper.pei_port has no effect: no real handset is configured"},
		"mcptt.sip_port = 5070":              {`f.toml:1: mcptt.sip_port has no effect: mcptt.client is "reference"`},
	} {
		if diff := cmp.Diff(want, mustLoad(t, text).Idle()); diff != "" {
			t.Errorf("%.60q: %s", text, diff)
		}
	}
}

func TestPathsStartAtTheFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f.toml")
	const text = `upper.program = [".\relay", "./x"]
mcptt.t0_hook = ["sh", "a/b"]
handset.disable_records = "lab\new"`
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(path, Suites())
	if err != nil {
		t.Fatal(err)
	}
	got := []any{c.Upper.Program, c.MCPTT.Network.T0Hook, c.field("handset.disable_records").get()}
	if diff := cmp.Diff([]any{[]string{filepath.Join(dir, "relay"), "./x"}, []string{"sh", "a/b"}, filepath.Join(dir, "lab", "new")}, got); diff != "" {
		t.Error(diff)
	}
	if got := mustLoad(t, "upper.program = ./relay").Upper.Program[0]; filepath.ToSlash(got) != "./relay" {
		t.Errorf("a program beside a file in the working folder is %s", got)
	}
	_, err = load(t, `tetrapol.profile = "C:\Users\lab\new.toml"`)
	if runtime.GOOS != "windows" && (err == nil || !strings.Contains(err.Error(), `C:\Users\lab\new.toml is a path of Windows`)) {
		t.Errorf("got %v", err)
	}
	for key := range paths {
		if c.field(key) == nil {
			t.Errorf("%s is no key", key)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("[cell]\nfrequency = 390,0125 MHz\nmcc = 010\n[network]\ngroups = [1, “2-3”]\ntalk_time = 1 min")
	f.Add("rig = {driver = HackRF, tx_serial = 01, rx_serial = 02, rate = 8M, rx_gain = ['LNA=16']}")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Load("", Suites())
		if err != nil {
			t.Fatal(err)
		}
		c.path = "f.toml"
		if err := c.parse(text); err != nil && !strings.HasPrefix(err.Error(), "f.toml:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
