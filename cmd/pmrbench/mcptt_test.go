package main

import (
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

func writeMCPTTFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWiresharkReadsAnMCPTTRun(t *testing.T) {
	rigtest.Require(t, "tshark")
	for _, transport := range []string{"udp", "tcp"} {
		dir := t.TempDir()
		config := writeMCPTTFile(t, t.TempDir(), "bench.toml", fmt.Sprintf("[mcptt_reference]\ntransport = %q\n", transport))
		pmrbench(t, "run", "MCPTT/6.1.1.2/TP-02", "MCPTT/5.4.3", "--config", config, "--out", dir)
		trace := filepath.Join(dir, "trace.pcapng")
		if bad := tshark(t, trace, "_ws.malformed || _ws.expert.severity >= warning || !(sip || rtp || rtcp)", "frame.number"); len(bad) > 0 {
			t.Errorf("%s: Wireshark finds fault with the packets %v", transport, bad)
		}
		var lines []string
		for _, line := range tshark(t, trace, "(sip && "+transport+") || rtp || rtcp", "sip.Method", "sip.Status-Code", "sip.auth.algorithm", "sdp.media.media",
			"rtp.p_type", "rtcp.app.name", "rtcp.app.subtype", "rtcp.app_data.mcptt.floor_ind") {
			lines = append(lines, strings.Join(strings.Fields(line), " "))
		}
		for _, want := range []string{
			"401 AKAv1-MD5", "REGISTER AKAv1-MD5", "PUBLISH", "NOTIFY", "INVITE audio", "183", "200 audio", "BYE", "99",
			"MCPT 0 33792", "MCPT 17 33792", "MCPT 10", "MCPT 6 33792", "MCPT 20 33792", "MCPT 2 33792", "MCPT 3 33792",
			"MCPT 8", "MCPT 9 33792", "MCPT 1 33792", "MCPT 5 5120", "MCPT 5 3072",
		} {
			if !slices.Contains(lines, want) {
				t.Errorf("%s: Wireshark reads no packet as %q", transport, want)
			}
		}
	}
}

func TestMCPTTKeysReachNoFile(t *testing.T) {
	const k, op, opc = "465b5ce8b199b49faa5f0a2ee238a6bc", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf"
	dir := t.TempDir()
	var all []byte
	for i, keys := range []string{"op = '" + op + "'", "opc = '" + opc + "'", "op = " + op, "op = '" + op + "0'", "op = '" + op, "op " + op} {
		config := writeMCPTTFile(t, t.TempDir(), "bench.toml", "[pixit.mcptt]\nk = '"+k+"'\n"+keys+"\n[mcptt_reference]\nsqn = 9999\n")
		output, err := exec.CommandContext(t.Context(), "pmrbench", "run", "MCPTT/5.4.2", "MCPTT/6.1.1.2/TP-03",
			"--config", config, "--out", filepath.Join(dir, fmt.Sprint(i))).CombinedOutput()
		if all = append(all, output...); (err == nil) != (i < 3) {
			t.Errorf("%d: %v: %s", i, err, output)
		}
	}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = os.ReadFile(path)
			all = append(all, data...)
		}
		return err
	})
	text := strings.ToLower(fmt.Sprintf("%s %[1]x", all))
	if err != nil || !strings.Contains(text, "auts=") {
		t.Fatalf("the files do not hold the registration: %v", err)
	}
	for _, key := range []string{k, op, opc} {
		if strings.Contains(text, key[2:14]) {
			t.Errorf("the key %s… shows", key[:2])
		}
	}
}

// relay is an upper tester's program that passes each request on to the client.
const relay = `cd "$(dirname "$0")" && echo "$*" >commands && read -r reply <replies
case $reply in ok | yes) ;; no) exit 10 ;; *) echo "$reply"; exit 1 ;; esac
`

// reservePort holds a port below those that the system hands out.
func reservePort(t *testing.T) (net.PacketConn, int) {
	t.Helper()
	for port := 20000 + os.Getpid()%5000; port < 30000; port++ {
		if conn, err := net.ListenPacket("udp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			return conn, port
		}
	}
	t.Fatal("no free port")
	return nil, 0
}

func TestMCPTTSuiteAgainstTheClientsOwnProcess(t *testing.T) {
	rigtest.Require(t, "sh", "mkfifo")
	t.Parallel()
	dir := t.TempDir()
	held, port := reservePort(t)
	defer held.Close()
	script := writeMCPTTFile(t, dir, "relay", relay)
	// The times leave room for a busy machine. None is waited out.
	config := writeMCPTTFile(t, dir, "bench.toml", fmt.Sprintf(`
		mcptt = {client = "external", sip_port = %d, http_port = 0}
		upper = {program = ["sh", %q], program_timeout = "1m", operator = false}
		pixit.mcptt = {response_time = "30s", action_time = "1m", t100 = 99, t101 = 99, t104 = 99, t132 = 99}`, port, script))
	pipe := func(name string) *os.File {
		path := filepath.Join(dir, name)
		if err := exec.CommandContext(t.Context(), "mkfifo", path).Run(); err != nil {
			t.Fatal(err)
		}
		f, err := os.OpenFile(path, os.O_RDWR, 0)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { f.Close() })
		return f
	}
	client := exec.CommandContext(t.Context(), "pmrbench", "handset", "--suite", "mcptt", "--config", config)
	client.Stdin, client.Stdout = pipe("commands"), pipe("replies")
	if err := client.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = client.Wait() })
	if out, err := exec.CommandContext(t.Context(), "sh", script, "power-off").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	held.Close()

	results := filepath.Join(dir, "results")
	out, err := exec.CommandContext(t.Context(), "pmrbench", "run", "--suite", "mcptt", "--config", config, "--out", results).CombinedOutput()
	stored, _ := os.ReadFile(filepath.Join(results, "results.json"))
	if shared := strings.Count(string(stored), "Judged from the run"); err != nil || !strings.Contains(string(out), "10 passed") || shared != 9 {
		t.Errorf("%v; %d purposes share the first one's run\n%s", err, shared, out)
	}
}
