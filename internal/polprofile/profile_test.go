package polprofile

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

func text(p *Profile) string {
	var b strings.Builder
	_ = p.Write(&b) // a Builder cannot fail
	return b.String()
}

func TestThePrintoutReadsBackAsItself(t *testing.T) {
	p, err := Parse("p.toml", text(BuiltIn()))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(text(BuiltIn()), text(p)); diff != "" {
		t.Error(diff)
	}
}

const partial = `
timers = { T712 = "1m" }
link.qos = 3
[values.cause]
cleared_by_user = 0x77
[tsdu.U_ABORT]
code = "1F"
layout = "0:4 cause:8 0xF:4"
[tsdu.U_DETACH]
layout = "cause:8"
[tsdu.D_REJECT]
invented = true
[carriers]
U_ABORT = "FDR"
`

func TestAPartialFileOverlaysAndLiftsOnlyWhatItGives(t *testing.T) {
	p, err := Parse("p.toml", partial)
	if err != nil {
		t.Fatal(err)
	}
	abort := tsdu.UAbort{Cause: tsdu.ClearedByUser}
	if got, _ := p.Codec.Encode(abort); !bytes.Equal(got, []byte{0x1f, 0x07, 0x7f}) || p.Codec.Carrier(abort) != tsdu.FDR {
		t.Errorf("U_ABORT is %x in %s", got, p.Codec.Carrier(abort))
	}
	if p.Duration(T712) != time.Minute || p.Duration(T710) != BuiltIn().Duration(T710) || p.Link.QoS != 3 {
		t.Errorf("T712 %v, T710 %v, QoS %d", p.Duration(T712), p.Duration(T710), p.Link.QoS)
	}
	for what, test := range map[string]struct {
		notes []string
		want  int
	}{
		"a timer that is given":          {p.InventedTimer(T712), 0},
		"one that is not":                {p.InventedTimer(T710), 1},
		"a TSDU that is given in full":   {p.InventedIn(abort), 0},
		"one without its code":           {p.InventedIn(tsdu.UDetach{}), 2},
		"a known one that is marked":     {p.InventedIn(tsdu.DReject{}), 2},
		"a known one":                    {p.InventedIn(tsdu.DRefusal{}), 1},
		"one with invented values":       {p.InventedIn(tsdu.DEmergencyIndication{}), 3},
		"the uplink, with one key given": {p.InventedUplink(), 3},
	} {
		if len(test.notes) != test.want {
			t.Errorf("%s: %q, want %d notes", what, test.notes, test.want)
		}
	}
}

func TestTheDigestFollowsTheContentAndNotTheTyping(t *testing.T) {
	digest := func(file string) string {
		p, err := Parse("p.toml", file)
		if err != nil {
			t.Fatal(err)
		}
		return p.Digest()
	}
	const typed = "\uFEFF# Pr\xfcfplatz\r\n[TIMERS]\r\nt712 = 1 MIN\r\n[Link]\r\nQoS = 03\r\n[VALUES.Cause]\r\nCleared_By_User = 0119\r\n" +
		"[tsdu.u_abort]\r\ncode = 1F\r\nlayout = “0:4 cause:8 0xF:4”\r\n[tsdu.U_DETACH]\r\nlayout = cause:8\r\n" +
		"[tsdu.D_REJECT]\r\nInvented = TRUE\r\n[carriers]\r\nu_abort = fdr\r\n"
	if digest(typed) != digest(partial) {
		t.Error("the same profile, typed another way, is read differently")
	}
	for _, more := range []string{"[burst]\ninvented = true\n[timers]\nT710 = 31s", "[timers]\nT710 = 30s"} {
		if digest(partial+more) == digest(partial) {
			t.Errorf("%q leaves the digest as it was", more)
		}
	}
}

var badFiles = map[string]string{
	"\n[timers\n":                                     "p.toml:2: not valid TOML",
	"[timer]":                                         "p.toml:1: unknown table [timer]; did you mean timers?",
	"[[timers]]":                                      "p.toml:1: got [[timers]], want [timers]",
	"qos = 1":                                         "p.toml:1: qos is in no table",
	"[link]\nqoss = 1":                                "p.toml:2: unknown key link.qoss; did you mean qos?",
	"[link]\nqos = \"one\"":                           "p.toml:2: link.qos: want a whole number",
	"[link]\nqos = 9\ncr = 0":                         "p.toml:2: [link]: qos is 9: it must be from 0 to 7",
	"[link]\ndr = 25":                                 "p.toml:2: [link]: the codes of DR and FDR overlap",
	"[burst]\n\nramp_bits = 1":                        "p.toml:3: [burst]: ramp_bits is 1",
	"[timers]\nT712 = 30":                             "p.toml:2: timers.T712: 30 has no unit: write 30s",
	"[timers]\nT712 = 25h":                            `p.toml:2: timers.T712: want a duration from "1s" to "24h"`,
	"[timers]\nT712 = 5s\nt712 = 6s":                  "p.toml:3: timers.t712 is set twice: line 2 has timers.T712",
	"[timers]\ninvented = 0":                          "p.toml:2: timers.invented: want true or false",
	"[values.cause]\nnormal = 256":                    "p.toml:2: values.cause.normal: want a whole number from 0 to 255",
	"[values.cause]\nnormal = 5":                      "p.toml:2: cause: cleared_by_user: normal and cleared_by_user are both 0x05",
	"[values.priority]\nflash = 16":                   "p.toml:2: priority: flash: 16 does not fit in the 4 bits of a transport header",
	"[carriers]\nU_ABORT = \"XX\"":                    `p.toml:2: U_ABORT: carrier: got "XX"`,
	"[carriers]\n\nU_ATTACH = \"DT\"\nU_DETACH = [1]": "p.toml:4: carriers.U_DETACH: want a text in quotes",
	"[carriers]\nU_CALL_ANSWER = \"DT\"\nU_CALL_ACCEPTED = \"CR\"": "p.toml:3: U_DATA_DOWN_ACCEPT: code: U_CALL_ACCEPTED and U_DATA_DOWN_ACCEPT cannot be told apart",
	"[tsdu.D_REJECT]\ncode = \"09\"":                               "p.toml:2: D_REFUSAL: code: D_REJECT and D_REFUSAL cannot be told apart",
	"[tsdu.D_REJECT]\ncode = \"0x09\"":                             "p.toml:2: D_REJECT: code: got \"0x09\", want one or two hexadecimal digits",
	"[tsdu.D_REJECT]\ncode = \"\"":                                 "p.toml:2: D_REJECT: code: this TSDU needs a code",
	"[tsdu.U_ABORT]\n\nlayout = \"why:8\"":                         `p.toml:3: U_ABORT: layout: "why:8": no field is called "why"; there are ["cause"]`,
	"[tsdu.D_SYSTEM_INFO]":                                         "p.toml:1: D_SYSTEM_INFO cannot be replaced",
	"[elements]\nkey = \"type\"":                                   `p.toml:2: key: layout: "type": want a width`,
	"[elements]\ncell_id = \"bs:8 rsw:8\"":                         "p.toml:2: cell_id: layout: D_SYSTEM_INFO needs it to have 12 bits",
}

func TestBadFiles(t *testing.T) {
	for file, want := range badFiles {
		if _, err := Parse("p.toml", file); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", file, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	babble.Add(f, partial)
	for file := range badFiles {
		babble.Add(f, file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if p, err := Parse("p.toml", file); err == nil {
			if _, err := Parse("again.toml", text(p)); err != nil {
				t.Error(err)
			}
		}
	})
}
