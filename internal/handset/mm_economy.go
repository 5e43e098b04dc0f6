package handset

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// SaveEnergy asks the network for an energy saving mode (16.7.1). The handset keeps
// its present one until the network answers.
func (h *Handset) SaveEnergy(mode mm.EnergyMode) error {
	switch {
	case mode > mm.EG7:
		return fmt.Errorf("there is no energy economy group %d", mode)
	case !h.inService():
		return errNoService
	case h.has(fault.EconomyUnasked):
		h.sleep(mm.EnergySaving{Mode: mode, Frame: 1, Multiframe: 1})
	case h.has(fault.EconomyWrongStatus):
		h.signal(mm.UStatus{Status: mm.EnergySavingResponse, EnergySaving: mode}, mmPriority)
	default:
		h.signal(mm.UStatus{Status: mm.EnergySavingRequest, EnergySaving: mode}, mmPriority)
	}
	return nil
}

// takeEconomy follows the network's answer, or its own request (16.7.2).
func (h *Handset) takeEconomy(p mm.DStatus) {
	switch p.Status {
	case mm.EnergySavingRequest:
		h.signal(mm.UStatus{Status: mm.EnergySavingResponse, EnergySaving: p.EnergySaving.Mode}, mmPriority)
		h.sleep(p.EnergySaving)
	case mm.EnergySavingResponse:
		h.sleep(p.EnergySaving)
	}
}

func (h *Handset) sleep(e mm.EnergySaving) {
	h.mm.economy = e
	h.serving.mac.Economy = mac.Economy{Group: uint8(e.Mode), Start: tdma.At(int(e.Multiframe), int(e.Frame), mac.MCCH)}
}

// awaitsNetwork reports whether a procedure is under way that bars sleep (23.7.6).
func (h *Handset) awaitsNetwork() bool {
	s := h.serving
	return h.call.state != idle || h.mm.demand != nil || h.mm.amendment != nil || !s.link.Idle() || s.data.link != nil
}
