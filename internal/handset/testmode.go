package handset

import (
	"bytes"
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/nwk/ttmode"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// testMode is the two test modes of EN 300 394-1 annex D. Only the user can enter
// them, and switching off ends them.
type testMode struct {
	t1 *t1Mode
	tt *ttMode
}

// t1Mode is what the handset has read of a T1 signal. mux is nil until it has.
type t1Mode struct {
	mux    *mac.Mux
	cell   ident.Cell
	info   t1.Info
	time   tdma.Time // of the last slot, within its multiframe
	offset float64
}

type ttMode struct {
	programmed Config // to go back to
	deadline   timer  // for the tester's confirmation
	duplex     bool   // the call is
	loop       ttmode.Loop
	heard      bits.String // the last slot of speech, while the loop is closed
}

// EnterT1Mode restarts the handset as a receiver of the test signal T1.
func (h *Handset) EnterT1Mode() {
	h.shutDown()
	h.test.t1 = &t1Mode{}
	h.PowerOn()
}

// EnterTTMode restarts the handset in the TETRA test mode.
func (h *Handset) EnterTTMode() {
	h.shutDown()
	h.test.tt = &ttMode{programmed: h.config, deadline: timer{h.now(), 30 * time.Second}}
	h.config.Network, h.config.AttachesGroup = ttmode.Network, false
	h.PowerOn()
}

func (h *Handset) leaveTestMode() {
	if tt := h.test.tt; tt != nil {
		h.config, h.ptt = tt.programmed, h.ptt && !tt.duplex
	}
	h.test = testMode{}
}

// serveT1 takes a downlink slot in T1 mode, and does as the last BNCH/T said.
func (h *Handset) serveT1(r *burst.Received) {
	m := h.test.t1
	if m.time++; r.Resync {
		m.mux = nil
	}
	if r.Kind != burst.None {
		m.offset = r.FrequencyError
	}
	if cell, info, ok := t1.Identify(r); ok {
		if uplink, paired := uplinkOf(info.Carrier, h.config.Spacing); paired && radio.Hz(info.Downlink()) == h.scan.frequency {
			m.mux, m.cell, m.info, m.time = mac.NewMux(cell), cell, info, tdma.At(1, tdma.ControlFrame, 1)
			h.air.tune(h.scan.frequency, uplink)
		}
	}
	if m.mux == nil {
		return
	}
	h.scan.since = h.now() // it stays on this frequency
	if !t1.UnderTest(m.time) || !h.air.inTime(r) || !m.info.LoopBack && !m.info.Transmit {
		return
	}
	block := mac.Block{Channel: lmac.TCH72}
	if m.info.ControlBursts {
		block = mac.Block{Channel: lmac.SCHHU, Half: mac.First}
	}
	if n := block.Channel.Bits(); m.info.LoopBack {
		block = t1.Loop(r, m.cell, m.info.Type)
	} else {
		block.Bits = t1.PRBS(t1.Number(m.time)*int64(n), n)
	}
	h.air.transmit(r, m.mux.Uplink(nil, []mac.Block{block}), block.Half, m.offset)
}

// receiveTT answers the test PDUs. Outside TT mode it only says that it is not in it.
func (h *Handset) receiveTT(pdu nwk.PDU) {
	const powerClass = 4
	tt, command := h.test.tt, ttmode.Unwrap(pdu)
	answer := func(p ttmode.PDU) { h.signal(ttmode.Wrap(p), mmPriority) }
	if _, asked := command.(ttmode.DConfirm); asked {
		confirm := ttmode.UConfirm{Confirm: ttmode.NotSet}
		if tt != nil {
			tt.deadline = timer{}
			confirm = ttmode.UConfirm{TEI: h.config.Mobility.TEI, Power: powerClass, Class: (mm.Voice | mm.NoEndToEndEncryption).WithVersion(3)}
		}
		answer(confirm)
	}
	if tt == nil || tt.deadline != (timer{}) {
		return
	}
	if setup, ok := pdu.(cmce.DSetup); ok && h.call.state == idle {
		tt.duplex, h.ptt = setup.Duplex, setup.Duplex // in duplex it talks all the time
	}
	switch p := command.(type) {
	case ttmode.DLoop:
		if h.call.state == active && tt.duplex && (p.Kind == ttmode.Plain || p.Kind == ttmode.WithErasures) {
			tt.loop = p.Kind
			answer(ttmode.ULoop{Kind: p.Kind})
		}
	case ttmode.DOpenLoop:
		tt.loop, tt.heard = 0, nil
		answer(ttmode.UOpenLoop{})
	case ttmode.DEnd:
		h.leaveTestMode()
		answer(ttmode.UEnd{})
	}
}

// duplex reports whether the call is duplex, which the handset can do only in TT mode.
func (h *Handset) duplex() bool { return h.test.tt != nil && h.test.tt.duplex }

// serveTT keeps the speech of a slot for the loop, as it was decoded.
func (h *Handset) serveTT(slot mac.Slot) {
	tt := h.test.tt
	switch {
	case tt == nil:
	case h.expired(tt.deadline):
		h.leaveTestMode()
	case h.call.state == idle:
		*tt, h.ptt = ttMode{programmed: tt.programmed, deadline: tt.deadline}, h.ptt && !tt.duplex
	case tt.duplex:
		h.call.floor.t311 = timer{} // it limits only simplex talkers
		if tt.loop == 0 {
			return
		}
		speech := len(slot.Blocks) == 1 && slot.Blocks[0].Channel == lmac.TCHS
		if tt.heard = bytes.Repeat([]byte{1}, lmac.TCHS.Bits()); speech && (tt.loop == ttmode.Plain || !slot.Blocks[0].Bad) {
			tt.heard = slot.Blocks[0].Bits
		}
	}
}
