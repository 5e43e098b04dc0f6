package trace

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

func TestWiresharkIsKeptFromARestoreAck(t *testing.T) {
	resource := func(p nwk.PDU) mac.PDU {
		sdu, err := nwk.Encode(p)
		if err == nil {
			sdu, err = llc.Encode(llc.BLUData{Payload: llc.Payload{SDU: sdu}})
		}
		if err != nil {
			t.Fatal(err)
		}
		return mac.PDU{Header: mac.Resource{Address: mac.To(1001), Length: 1}, SDU: sdu}
	}
	ack, other := resource(mle.DRestoreAck{SDU: cmce.DCallRestore{Call: 41}}), resource(cmce.DTxCeased{Call: 41})
	for _, c := range []struct {
		pdus []mac.PDU
		want []channel
	}{
		{[]mac.PDU{ack, other}, []channel{undissected, fullSlot}},
		{[]mac.PDU{other, ack}, []channel{fullSlot, undissected}},
	} {
		block, err := mac.Pack(lmac.SCHF, c.pdus...)
		if err != nil {
			t.Fatal(err)
		}
		var m monitor.Monitor
		var got []channel
		for _, p := range Packets(0, m.Read(mac.MCCH, block)) {
			got = append(got, channel(p.Data[20+8+12])) // behind IP and UDP, in GSMTAP
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got the channels %v, want %v", got, c.want)
		}
	}
}
