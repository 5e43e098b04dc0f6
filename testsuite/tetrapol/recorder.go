package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// recorder writes a purpose's log and trace from the frames on air. It leaves
// out polls that bring nothing, and a D_SYSTEM_INFO that says nothing new.
type recorder struct {
	t       *tp.T
	monitor *polmonitor.Cell
	info    tsdu.DSystemInfo
}

func (r *recorder) add(f *polcell.Tapped) {
	if f.Uplink {
		r.t.CountBlock(f.Channel, !f.OK)
	}
	reading := r.monitor.Read(f)
	if reading.Idle() || reading.Content == polmonitor.Link && reading.Frame.Command == pollink.RR || r.repeats(reading.TSDU) {
		return
	}
	if data, comment, ok := reading.Packet(); ok {
		r.t.Trace(tp.Packet{At: f.At, Data: data, Comment: comment})
	}
	from, name := tp.Tester, f.Channel.String()
	if f.Uplink {
		from = tp.Handset
	}
	switch {
	case reading.TSDU != nil:
		name = tsdu.Name(reading.TSDU)
	case reading.StandsFor != nil:
		name = tsdu.Name(reading.StandsFor)
	}
	r.t.LogAt(f.At, where(f.At, f.Number), from, name, reading.String())
}

func (r *recorder) repeats(m tsdu.TSDU) bool {
	info, ok := m.(tsdu.DSystemInfo)
	if !ok {
		return false
	}
	info.BCH, info.SuperframeCpt = false, 0
	same := info == r.info
	r.info = info
	return same
}
