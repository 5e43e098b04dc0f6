package s1ap

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

var mcptt = Options{SignallingQCI: 69, VoiceQCI: 65, UE: -1}

func read(t *testing.T, path string) []PDU {
	t.Helper()
	rigtest.Require(t, "tshark")
	pdus, err := Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return pdus
}

// summary gives each result's verdict, and its steps that S1AP can show and that did not pass.
func summary(results []Result) string {
	var lines []string
	for _, r := range results {
		line := fmt.Sprint(r.Procedure, " ", r.Verdict)
		for _, s := range r.Steps {
			switch {
			case s.Outcome == Fail:
				line += " !" + s.Number
			case s.Outcome == NotObserved && r.UE != nil && !strings.Contains(s.Detail, "does not show"):
				line += " ?" + s.Number
			case s.Outcome == Pass && s.Frame == 0:
				line += " passed unseen"
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func TestRealCaptures(t *testing.T) {
	captures := map[string][]PDU{}
	for _, row := range vectors.Rows[struct {
		File   string
		Frame  int
		Expect map[field][]any
	}](t, "mcptt/s1ap-expect.jsonl") {
		if captures[row.File] == nil {
			captures[row.File] = read(t, vectors.Path(t, "mcptt/"+row.File))
		}
		for f, want := range row.Expect {
			var got []string
			for _, p := range captures[row.File] {
				if p.Frame == row.Frame && f == apn {
					got = append(got, p.fields[f]...)
				} else if p.Frame == row.Frame {
					got = append(got, strings.Fields(strings.Trim(fmt.Sprint(p.numbers(f)), "[]"))...)
				}
			}
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("%s, frame %d, %s: got %v, want %v", row.File, row.Frame, f, got, want)
			}
		}
	}
	for _, c := range []struct {
		file string
		o    Options
		want string
	}{
		{"attach", mcptt, "5.4.2 fail !14"},
		{"attach", Options{SignallingQCI: 9, UE: -1}, "5.4.2 pass"},
		{"attach", Options{SignallingQCI: 9, APN: "mcptt", UE: -1}, "5.4.2 fail !14"},
		{"attach", Options{UE: 99}, "5.4.2 inconclusive; 5.4.3 inconclusive; 5.4.4 inconclusive; 5.4.9 inconclusive"},
		{"attach-two-pdn", mcptt, "5.4.2 fail ?5 ?6 ?7 ?8 !14 ?17"},
		{"attach-two-pdn", Options{SignallingQCI: 5, APN: "IMS", UE: -1}, "5.4.2 inconclusive ?5 ?6 ?7 ?8 ?17"},
		{"dedicated-bearer", Options{VoiceQCI: 65, UE: 1}, "5.4.3 fail ?2 ?4 ?7 ?8 !13; 5.4.4 fail ?1 ?2 ?4 ?7 ?8 !13"},
		{"dedicated-bearer", Options{VoiceQCI: 1}, "5.4.3 inconclusive ?2 ?4 ?7 ?8; 5.4.4 inconclusive ?1 ?2 ?4 ?7 ?8"},
	} {
		if got := summary(JudgeAll(captures["s1ap-"+c.file+".pcap"], nil, c.o)); got != c.want {
			t.Errorf("%s with %+v:\n got %s\nwant %s", c.file, c.o, got, c.want)
		}
	}
}

// No real capture has a paging, a service request or a tracking area update, so
// these are written from the layouts of TS 36.413 and TS 24.301.

// sized puts the length in front of octets in hexadecimal.
func sized(octets string) string { return fmt.Sprintf("%02x%s", len(octets)/2, octets) }

func element(id int, value string) string { return fmt.Sprintf("%04x00", id) + sized(value) }

func message(code, result int, elements ...string) string {
	return fmt.Sprintf("%02x%02x00", result<<5, code) + sized(fmt.Sprintf("00%04x", len(elements))+strings.Join(elements, ""))
}

const (
	plmn1, plmn2 = "00f110", "00f120"
	mTMSI        = "c0000123"
)

func ofUE(code, result int, elements ...string) string {
	return message(code, result, append([]string{element(0, "0007"), element(8, "0003")}, elements...)...)
}

func nasPDU(nas string) string { return element(26, sized(nas)) }

func initial(nas, plmn string, why int) string {
	return message(initialUEMessage, request, element(8, "0003"), nasPDU(nas), element(67, "00"+plmn+"0001"),
		element(134, fmt.Sprintf("%02x", why<<4)), element(96, "0040"+mTMSI))
}

func call(why, bearerQCI int, answer string) []string {
	const tunnel, integrity = "0f807f00000100000001", "270000000001"
	bearerRequest := integrity + fmt.Sprintf("7200c50501%02x", bearerQCI) + sized("213100023011")
	return []string{
		message(paging, request, element(43, "0010"+mTMSI)),
		initial("c7010000", plmn1, why),
		ofUE(contextSetup, request),
		ofUE(contextSetup, success),
		ofUE(rabSetup, request, element(16, "00"+element(17, fmt.Sprintf("0e00%02x04", bearerQCI)+tunnel+sized(bearerRequest)))),
		ofUE(rabSetup, success, element(28, "00"+element(39, "0e1f"+tunnel[4:]))),
		ofUE(13, request, nasPDU(answer)),
	}
}

func update(plmn, answer string) []string {
	lastVisited := "52" + plmn1 + "0001"
	return []string{initial("074800"+sized("f6"+plmn1+"000101"+mTMSI)+lastVisited, plmn, 3), ofUE(11, request, nasPDU(answer)), ofUE(13, request, nasPDU("074a"))}
}

func TestCallsAndChangesOfCell(t *testing.T) {
	const accept = "7200c6"
	cases := []struct {
		messages []string
		plmn     string
		want     string
	}{
		{call(mtAccess, 65, accept), "", "5.4.4 pass"},
		{call(moData, 65, accept)[1:], "", "5.4.3 pass"},
		{call(mtAccess, 65, accept)[1:], "", "5.4.4 inconclusive ?1"},
		{call(moData, 69, accept), "", "5.4.3 fail !13"},
		{call(moData, 65, "7200c71f"), "", "5.4.3 fail !15"},
		{call(moData, 65, "6200c6"), "", "5.4.3 inconclusive ?15"},
		{call(1, 65, accept), "", "5.4.3 fail !2; 5.4.4 fail !2"},
		{update(plmn2, "074900"), "00102", "5.4.9 pass"},
		{update(plmn2, "074900"), "", "5.4.9 inconclusive ?4a"},
		{update(plmn1, "074900"), "00102", "5.4.9 fail !4a"},
		{update(plmn2, "074b0b")[:2], "00102", "5.4.9 fail !4b ?4c"},
		{slices.Concat(call(mtAccess, 65, accept), update(plmn2, "074900")), "", "5.4.4 pass; 5.4.9 pass"},
		{slices.Concat(call(mtAccess, 65, accept), update(plmn1, "074900")), "", "5.4.4 pass; 5.4.9 fail !4a"},
	}
	// One file for all, since tshark is slow to start.
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	if err := w.WriteFileHeader(0xFFFF, 150); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		for _, m := range c.messages {
			data, _ := hex.DecodeString(m)
			if err := w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(data), Length: len(data)}, data); err != nil {
				t.Fatal(err)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "-s1ap.pcap")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	pdus := read(t, path)
	for i, c := range cases {
		o := mcptt
		o.VisitedPLMN = c.plmn
		if got := summary(JudgeAll(pdus[:len(c.messages)], nil, o)); got != c.want {
			t.Errorf("case %d: got %s, want %s", i, got, c.want)
		}
		pdus = pdus[len(c.messages):]
	}
}

func FuzzPDML(f *testing.F) {
	babble.Add(f, `<proto name="s1ap"><field name="s1ap.ENB_UE_S1AP_ID" show="1"/><field name="nas-eps.nas_msg_emm_type" show="0x41"/></proto>`)
	f.Fuzz(func(t *testing.T, text string) {
		pdus, _ := parsePDML(strings.NewReader(text))
		if len(JudgeAll(pdus, nil, mcptt)) == 0 {
			t.Error("no result")
		}
	})
}
