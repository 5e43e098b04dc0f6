package cell

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// offer gives a cell a TM-SDU, and reports whether it went on air and was refused.
func offer(t *testing.T, consents []Consent, sdu bits.String, route mac.Route) (aired, refused bool) {
	t.Helper()
	network, _ := NewNetwork(ident.Cell{Colour: 1}, 1, StandInFrequency)
	var listener monitor.Monitor
	c, err := New(Config{Network: network, Served: []ident.SSI{7}, Lead: 2, Consents: consents, Tap: func(at tdma.Time, _ monitor.Direction, b mac.Block) {
		for _, m := range listener.Read(at.TN(), b).Messages {
			aired = aired || slices.Equal(m.SDU, sdu)
		}
	}}, virtual.New(virtual.Config{Rate: modem.Rate}).Open(virtual.Port{Noise: -200}))
	if err != nil {
		t.Fatal(err)
	}
	c.MAC.Assign(2, mac.Use{Marker: 9, Downlink: true})
	c.MAC.Send(&mac.Request{SDU: sdu, Route: route})
	for range 6 * tdma.Frame {
		_, err := c.Step()
		refused = refused || errors.Is(err, ErrRefused)
	}
	return aired, refused
}

func TestOnlyAConsentedDisableGoesOnAir(t *testing.T) {
	l3 := func(p nwk.PDU) bits.String { s, _ := nwk.Encode(p); return s }
	l2 := func(p llc.PDU) bits.String { s, _ := llc.Encode(p); return s }
	data := func(sdu bits.String) bits.String { return l2(llc.BLData{Payload: llc.Payload{SDU: sdu}}) }
	target := mm.Target{Subscription: true, SSI: 7}
	temporary, permanent := mm.DDisable{Target: target}, mm.DDisable{Permanent: true, Target: target}
	ruin, to := llc.Payload{SDU: l3(permanent)}, mac.Route{To: mac.To(7)}
	allowed := []Consent{{7, temporary}}

	for name, c := range map[string]struct {
		consents []Consent
		sdu      bits.String
		route    mac.Route
		goes     bool
	}{
		"temporary, consented":   {allowed, data(l3(temporary)), to, true},
		"permanent, consented":   {[]Consent{{7, permanent}}, data(ruin.SDU), to, true},
		"enable":                 {nil, data(l3(mm.DEnable{Target: target})), to, true},
		"harmless fragments":     {nil, data(nwk.Filler(60, 0)), to, true},
		"harmless segment":       {nil, l2(llc.ALData{Segment: nwk.Filler(4, 0)}), to, true},
		"temporary":              {nil, data(l3(temporary)), to, false},
		"to another address":     {allowed, data(l3(temporary)), mac.Route{To: mac.To(ident.Everyone)}, false},
		"of another identity":    {allowed, data(l3(mm.DDisable{Target: mm.Target{Subscription: true, SSI: 8}})), to, false},
		"BL-DATA":                {allowed, data(ruin.SDU), to, false},
		"BL-ADATA":               {allowed, l2(llc.BLAData{Payload: ruin}), to, false},
		"BL-ACK":                 {allowed, l2(llc.BLAck{Payload: ruin}), to, false},
		"BL-UDATA, wrong FCS":    {allowed, l2(llc.BLUData{Payload: llc.Payload{SDU: ruin.SDU, Check: llc.BadFCS}}), to, false},
		"cut short":              {allowed, data(ruin.SDU[:9]), to, false},
		"fragmented":             {allowed, data(slices.Concat(ruin.SDU, make(bits.String, 500))), to, false},
		"stolen":                 {allowed, data(ruin.SDU), mac.Route{To: mac.To(7), Channel: 2, Steal: true}, false},
		"in D-NEW-CELL":          {allowed, data(l3(mle.DNewCell{SDU: permanent})), to, false},
		"in D-PREPARE-FAIL":      {allowed, data(l3(mle.DPrepareFail{SDU: permanent})), to, false},
		"AL-DATA":                {allowed, l2(llc.ALData{Final: true, NS: 3, Segment: ruin.SDU}), to, false},
		"AL-UDATA":               {allowed, l2(llc.ALUData{NS: 3, Segment: ruin.SDU}), to, false},
		"a sliver of a segment":  {allowed, l2(llc.ALData{Segment: ruin.SDU[:2]}), to, false},
		"extended advanced link": {allowed, l2(llc.Other{Type: 13, Bits: ruin.SDU}), to, false},
	} {
		if aired, refused := offer(t, c.consents, c.sdu, c.route); aired != c.goes || refused == c.goes {
			t.Errorf("%s: on air %v and refused %v, want it on air: %v", name, aired, refused, c.goes)
		}
	}
}

func FuzzGuardMissesNoDisable(f *testing.F) {
	babble.Add(f, []byte{0x22, 0x64, 0x00})
	f.Fuzz(func(t *testing.T, data []byte) {
		sdu := bits.Unpack(data)
		what := danger(sdu)
		if m := monitor.Dissect(monitor.Downlink, mac.PDU{}, sdu); m.L3 != nil && strings.Contains(m.L3.Name(), "D-DISABLE") && what == "" {
			t.Errorf("%v passes", sdu)
		}
	})
}
