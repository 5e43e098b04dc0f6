package main

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
)

func TestWiresharkOpensDirectModeTraces(t *testing.T) {
	dir := t.TempDir()
	run, decoded := filepath.Join(dir, "trace.pcapng"), filepath.Join(dir, "decoded.pcapng")
	pmrbench(t, "run", "DMO_MSMS_MAC_BV_SM_0[57]", "DMO_MSMS_DMCC_CM_BV_TXO_03", "--out", dir)
	pmrbench(t, "decode", vectors.Path(t, "tetra-dmo/generated.bits"), "--air", "dmo", "--pcap", decoded)
	for _, trace := range []string{run, decoded} {
		if bad := tshark(t, trace, "_ws.malformed || _ws.expert.severity == error", "frame.number"); len(bad) > 0 {
			t.Errorf("%s: Wireshark finds fault with the packets %v", trace, bad)
		}
		channels := tshark(t, trace, `frame.comment contains "DM-"`, "gsmtap.tetra_chan_type")
		if slices.Sort(channels); !slices.Equal(slices.Compact(channels), []string{"10", "11", "12"}) {
			t.Errorf("%s: messages are on the channels %q", trace, channels)
		}
	}
}
