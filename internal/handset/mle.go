package handset

import (
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
)

const restorePriority = 5

// loseCell is a radio link failure. A new search starts where the cell was last
// heard, and the change of cell is unannounced (18.3.4.7.3).
func (h *Handset) loseCell() {
	h.oldArea, h.serving = h.serving.info.LA, nil
	h.breakCall()
	h.scanFrom(h.scan.index)
}

// restoreCall sends U-RESTORE once the handset may use its new cell.
func (h *Handset) restoreCall() {
	if h.mm.demand != nil || !h.inService() {
		return
	}
	call, ok := h.resumeCall()
	if !ok {
		return
	}
	p := mle.URestore{SDU: call}
	if h.oldArea != h.serving.info.LA {
		p.LA = &h.oldArea
	}
	h.signal(p, restorePriority)
}

func (h *Handset) receiveMLE(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case mle.DRestoreAck:
		if restored, ok := p.SDU.(cmce.DCallRestore); ok {
			h.callRestored(restored)
		}
	case mle.DRestoreFail:
		if h.call.state == restoring {
			h.endCall()
		}
	}
}
