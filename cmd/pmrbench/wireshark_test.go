package main

import (
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

// Wireshark's dissector is an implementation that we did not write.

func pmrbench(t *testing.T, args ...string) {
	t.Helper()
	root := newRootCommand(config.Suites())
	root.SetArgs(args)
	root.SetOut(io.Discard)
	if status := execute(root); status != 0 {
		t.Fatalf("pmrbench %v exits with %d", args, status)
	}
}

// tshark gives a line of fields for each packet that matches the filter.
func tshark(t *testing.T, file, filter string, fields ...string) []string {
	t.Helper()
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	args := []string{"-n", "-r", file, "-Y", filter, "-T", "fields", "-E", "occurrence=f", "-E", "separator=/s"}
	for _, f := range fields {
		args = append(args, "-e", f)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	if err != nil {
		t.Fatalf("tshark %q: %v", filter, err)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}

func TestWiresharkReadsARun(t *testing.T) {
	dir := t.TempDir()
	pmrbench(t, "run", "--suite", "tetra", "--out", dir)
	trace := filepath.Join(dir, "trace.pcapng")

	if bad := tshark(t, trace, "_ws.malformed || _ws.expert.severity == error", "frame.number"); len(bad) > 0 {
		t.Errorf("Wireshark finds fault with the packets %v", bad)
	}
	const down, up = "ip.src == 192.0.2.1 && ", "ip.src == 192.0.2.2 && "
	for _, c := range []struct{ filter, fields, want string }{
		{down + "tetra.BSCH_element && tetra.colour_code == 1", "mcc mnc", "1 1"},
		{down + "tetra.BSCH_element && tetra.mcc != 1", "mcc mnc colour_code", "2 2 2"}, // the visited network
		{down + "!tetra.BNCH_element && tetra.wt == 7", "imm nu", "15 3"},               // ACCESS-DEFINE
		{down + "tetra.BNCH_element && tetra.imm && tetra.main_carrier == 880", "frequency_band la imm wt nu", "4 1 15 5 5"},
		{down + "tetra.BNCH_element && tetra.la == 2", "main_carrier", "884"},
		{down + "tetra.granting_delay == 6", "ssi access_ack capacity_allocation", "1001 1 1"},
		{down + "tetra.d_Location_Update_Accept_element", "ssi", "1001"},
		{down + "tetra.d_Setup_element && tetra.hook_method_selection == 1 && tetra.call_identifier == 41", "ssi communication", "1001 0"},
		{down + "tetra.d_Location_Update_Reject_element", "ssi location_update_type reject_cause", "1001 6 10"},
		{up + "tetra.u_Itsi_Detach_element", "ssi", "1001"},
		{up + "tetra.u_prepare_element", "ssi", "1001"},
		{down + "tetra.d_new_cell_element && tetra.cell_change == 1", "ssi carrier_number timeslot_assigned", "1001 884 4"},
		{up + "tetra.MAC_ACCESS_element && tetra.bl_ack_element", "ssi", "1001"},
		{up + "tetra.MAC_DATA_element && tetra.u_Location_Update_Demand_element", "ssi", "1001"},
		{up + "tetra.u_Status_element && tetra.ssi == 1002", "ssi pre_coded_status", "1001 32768"},
	} {
		var fields []string
		for f := range strings.FieldsSeq(c.fields) {
			fields = append(fields, "tetra."+f)
		}
		if got := slices.Compact(tshark(t, trace, c.filter, fields...)); !slices.Equal(got, []string{c.want}) {
			t.Errorf("%s: %s are %q, want %q", c.filter, c.fields, got, c.want)
		}
	}
}

func TestWiresharkReadsADecodedRecording(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "live.pcapng")
	pmrbench(t, "decode", vectors.Path(t, "tetra-phy/dl-offair-testnet.bits"), "--air", "tetra-dl", "--pcap", trace)
	// Each of these is the second PDU of its block.
	if got := tshark(t, trace, "tetra.d_Location_Update_Accept_element", "tetra.ssi"); !slices.Equal(got, []string{"101", "100"}) {
		t.Errorf("registrations of %q, want 101 and 100", got)
	}
}

func TestWiresharkLeavesTETRAPOLAlone(t *testing.T) {
	dir := t.TempDir()
	pmrbench(t, "run", "TP/APPLI/MM/BV/RE-01", "--out", dir)
	got := tshark(t, filepath.Join(dir, "trace.pcapng"), `frame.comment contains "TETRAPOL"`, "frame.protocols")
	if got = slices.Compact(got); !slices.Equal(got, []string{"raw:ip:data"}) {
		t.Errorf("got the protocols %q", got)
	}
}
