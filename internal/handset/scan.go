package handset

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// scan is the initial cell selection (18.3.4.6).
type scan struct {
	index int // into the frequencies
	since time.Duration
	mux   *mac.Mux // once a SYNC of the home network has been heard
	time  tdma.Time
}

// How long a frequency gets without and with a signal on it. A busy cell sends
// SYNC and SYSINFO only once a multiframe.
const (
	silentDwell = 4 * tdma.Frame
	signalDwell = 3 * tdma.Multiframe
)

func (h *Handset) scanFrom(index int) {
	h.scan = scan{index: index % len(h.config.Frequencies), since: h.now()}
	h.air.tune(h.frequency(), h.frequency())
	h.air.restart()
}

func (h *Handset) frequency() radio.Hz { return h.config.Frequencies[h.scan.index] }

func (h *Handset) keepScanning() {
	dwell := silentDwell
	if h.air.receiver.Locked() {
		dwell = signalDwell
	}
	if h.now()-h.scan.since > dwell.Duration() {
		h.scanFrom(h.scan.index + 1)
	}
}

// search reads SYNC, then SYSINFO, and camps if this is a main carrier of the
// home network.
func (h *Handset) search(r *burst.Received) {
	s := &h.scan
	s.time++
	if r.Resync {
		s.mux = nil
	}
	if r.Kind == burst.Sync {
		if id, at, ok := mac.Identify(mac.NewMux(ident.Cell{}).ReadBSCH(r)); ok && id.MNI == h.config.Network {
			s.mux, s.time = mac.NewMux(id), at
		}
	}
	if s.mux == nil || r.Resync {
		return
	}
	for _, b := range s.mux.ReadDownlink(r, s.time).Blocks {
		if b.Channel == lmac.BNCH {
			h.considerCell(b)
		}
	}
}

func (h *Handset) considerCell(bnch mac.Block) {
	pdus, err := mac.ParseDownlink(bnch)
	if err != nil {
		return
	}
	header, _ := pdus[0].Header.(mac.SysInfo)
	uplink, ok := header.Uplink()
	var info mle.SysInfo
	if !ok || radio.Hz(header.Downlink()) != h.frequency() || codec.DecodeAll(pdus[0].SDU, &info) != nil {
		return
	}
	h.air.tune(h.frequency(), radio.Hz(uplink))
	h.camp(header, info)
}
