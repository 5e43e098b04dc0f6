package main

import (
	"path/filepath"
	"slices"
	"testing"
)

// Wireshark takes the call identifier of most call PDUs for 10 bits, so only those
// that it reads correctly have their fields compared.
func TestWiresharkReadsCalls(t *testing.T) {
	dir := t.TempDir()
	pmrbench(t, "run", "TP/NWK/CMCE/IC/CA/CD-03", "TP/NWK/CMCE/GC/BV/MA/TC-07", "TP/NWK/CMCE/GC/BV/MA/CR-01", "--out", dir)
	trace := filepath.Join(dir, "trace.pcapng")

	if bad := tshark(t, trace, "_ws.malformed", "frame.number"); len(bad) > 0 {
		t.Errorf("Wireshark finds fault with the packets %v", bad)
	}
	for _, c := range []struct {
		filter string
		fields []string
		want   string
	}{
		{"tetra.u_Setup_element", []string{"tetra.communication", "tetra.called_party_ssi"}, "1 9001"},
		{"tetra.d_Setup_element && tetra.communication == 1", []string{"tetra.ssi", "tetra.usage_maker", "tetra.timeslot_assigned"}, "9001 9 4"},
		{"tetra.d_Tx_Wait_element", []string{"tetra.ssi", "tetra.call_identifier"}, "9001 41"},
		{"tetra.u_Release_element", []string{"tetra.call_identifier", "tetra.disconnect_cause"}, "41 1"},
	} {
		if got := slices.Compact(tshark(t, trace, c.filter, c.fields...)); !slices.Equal(got, []string{c.want}) {
			t.Errorf("%s: %v are %q, want %q", c.filter, c.fields, got, c.want)
		}
	}
}
