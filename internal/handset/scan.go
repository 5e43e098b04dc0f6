package handset

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// cellInfo is what a cell broadcasts.
type cellInfo struct {
	id     ident.Cell
	sync   mle.Sync
	header mac.SysInfo
	info   mle.SysInfo
}

func (c cellInfo) area() area { return area{c.id.MNI, c.info.LA} }

// survey reads a cell's broadcast from its bursts.
type survey struct {
	cellInfo
	mux  *mac.Mux // once a SYNC has been heard
	time tdma.Time
	at   float64 // where the burst of that slot lay among the radio's samples
}

// locate gives the slot of a burst its number, from one whose number is known.
func (s *survey) locate(at float64) {
	s.time, s.at = s.time.Add(tdma.Span(math.Round((at-s.at)/modem.SlotSamples))), at
}

// read reports whether a burst brings the SYSINFO of a main carrier on the frequency.
func (s *survey) read(r *burst.Received, at float64, frequency, spacing radio.Hz) bool {
	s.locate(at)
	if r.Kind == burst.Sync {
		bsch := mac.NewMux(ident.Cell{}).ReadBSCH(r)
		if id, time, ok := mac.Identify(bsch); ok {
			pdus, _ := mac.ParseDownlink(bsch)
			s.id, s.mux, s.time = id, mac.NewMux(id), time
			_ = codec.DecodeAll(pdus[0].SDU, &s.sync) // every value of its bits is valid
		}
	}
	if s.mux == nil {
		return false
	}
	for _, b := range s.mux.ReadDownlink(r, s.time).Blocks {
		if b.Channel != lmac.BNCH {
			continue
		}
		if pdus, err := mac.ParseDownlink(b); err == nil {
			s.header, _ = pdus[0].Header.(mac.SysInfo)
			_, paired := uplinkOf(s.header.Carrier, spacing)
			return paired && radio.Hz(s.header.Downlink()) == frequency && codec.DecodeAll(pdus[0].SDU, &s.info) == nil
		}
	}
	return false
}

// uplinkOf goes by the standard's table, unless the handset is programmed with a spacing.
func uplinkOf(c mac.Carrier, spacing radio.Hz) (_ radio.Hz, paired bool) {
	if spacing != 0 {
		return radio.Hz(c.UplinkAt(int64(spacing))), true
	}
	uplink, paired := c.Uplink()
	return radio.Hz(uplink), paired
}

// scan is the search for a cell to camp on (18.3.4.6).
type scan struct {
	survey
	index     int // into the programmed frequencies
	frequency radio.Hz
	since     time.Duration
	known     bool // the survey is complete, from a scan in the background
}

// How long a frequency gets without and with a signal on it. A busy cell sends
// SYNC and SYSINFO only once a multiframe.
const (
	silentDwell = 4 * tdma.Frame
	signalDwell = 3 * tdma.Multiframe
)

func (h *Handset) scanFrom(index int) {
	h.scan.index, h.handover = index%len(h.config.Frequencies), nil
	h.scanOn(h.config.Frequencies[h.scan.index])
}

func (h *Handset) scanOn(frequency radio.Hz) {
	h.scan = scan{index: h.scan.index, frequency: frequency, since: h.now()}
	h.air.tune(frequency, frequency)
	h.air.restart()
}

func (h *Handset) keepScanning() {
	dwell := silentDwell
	if h.air.receiver.Locked() {
		dwell = signalDwell
	}
	if h.now()-h.scan.since > dwell.Duration() {
		h.scanFrom(h.scan.index + 1)
	}
}

// search camps on a cell that the handset may use, and hears well enough.
func (h *Handset) search(r *burst.Received) {
	s, at := &h.scan, float64(h.air.origin)+r.SN1
	switch {
	case r.Kind == burst.None:
		return
	case s.known:
		s.locate(at)
	case r.Resync:
		s.mux = nil
		fallthrough
	default:
		if !s.read(r, at, s.frequency, h.config.Spacing) {
			return
		}
	}
	level := h.air.level(r)
	if !r.Resync && h.mayUse(s.id.MNI, s.info.Services) && pathLoss(level, s.header.MinRxLevel, s.header.MaxTxPower) > 0 {
		uplink, _ := uplinkOf(s.header.Carrier, h.config.Spacing)
		h.air.tune(s.frequency, uplink)
		h.camp(level)
	}
}

// mayUse is 18.3.4.0: another network counts only if both ends know migration.
func (h *Handset) mayUse(network ident.MNI, services mle.ServiceDetails) bool {
	return network == h.config.Network || h.config.Mobility.Migrates && services.Migration
}
