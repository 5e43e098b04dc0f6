package tetra

import (
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// recorder writes a purpose's log and trace from the blocks on air. It keeps all
// signalling, and of the broadcasts only the first of each kind and the changes.
type recorder struct {
	t        *tp.T
	bench    *bench
	monitors [2]monitor.Monitor
	synced   bool
	sysInfo  []bits.String  // the last two, which take turns
	aach     [4]bits.String // the last of each timeslot outside frame 18
}

func newRecorder(t *tp.T, b *bench) *recorder {
	return &recorder{t: t, bench: b, monitors: [2]monitor.Monitor{{Direction: monitor.Downlink}, {Direction: monitor.Uplink}}}
}

func (r *recorder) add(t tdma.Time, d monitor.Direction, b mac.Block) {
	if d == monitor.Uplink {
		r.t.CountBlock(b.Channel, b.Bad)
	}
	if r.repeats(t, b) {
		return
	}
	reading := r.monitors[d].Read(t.TN(), b)
	if d == monitor.Downlink && len(reading.Names()) == 0 {
		return
	}
	at, where, from := r.bench.airTime(t, d), t.String(), tp.Tester
	if d == monitor.Uplink {
		from = tp.Handset
		if b.Channel == lmac.SCHHU {
			where = mac.Opportunity{Time: t, Half: b.Half}.String()
		}
	}
	for _, p := range trace.Packets(t, reading) {
		r.t.Trace(tp.Packet{At: at, Data: p.Data, Comment: p.Comment})
	}
	if b.Bad && b.Signalling() {
		r.t.LogAt(at, where, from, b.Channel.String()+" with a wrong CRC", "")
	}
	for i, m := range reading.Messages {
		if b.Channel != lmac.AACH && (i == 0 || !m.MAC.IsNull()) {
			r.t.LogAt(at, where, from, m.Name(), strings.Join(m.Details(), "\n"))
		}
	}
}

func (r *recorder) repeats(t tdma.Time, b mac.Block) bool {
	same := func(s bits.String) bool { return slices.Equal(s, b.Bits) }
	switch b.Channel {
	case lmac.BSCH:
		defer func() { r.synced = true }()
		return r.synced
	case lmac.BNCH:
		if slices.ContainsFunc(r.sysInfo, same) {
			return true
		}
		r.sysInfo = append(r.sysInfo[max(len(r.sysInfo)-1, 0):], slices.Clone(b.Bits))
	case lmac.AACH:
		if t.FN() == tdma.ControlFrame || same(r.aach[t.TN()-1]) {
			return true
		}
		r.aach[t.TN()-1] = slices.Clone(b.Bits)
	}
	return false
}
