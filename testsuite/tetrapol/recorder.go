package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// recorder writes a purpose's log and trace from the frames on air. It leaves
// out polls that bring nothing, and a D_SYSTEM_INFO that says nothing new.
type recorder struct {
	t        *tp.T
	profile  *polprofile.Profile
	monitors map[stream]*polmonitor.Monitor
	info     tsdu.DSystemInfo
}

// stream is one direction of one carrier.
type stream struct{ uplink, traffic bool }

func (r *recorder) read(f *polcell.Tapped) *polmonitor.Reading {
	s := stream{f.Uplink, f.Channel.Traffic()}
	m := r.monitors[s]
	if m == nil {
		m = polmonitor.New(f.Uplink, r.profile.Link, r.profile.Codec)
		r.monitors[s] = m
	}
	switch {
	case !f.OK:
		return m.Read(f.Channel, nil)
	case f.Channel == polmac.RACH:
		return m.ReadAccess(f.Access)
	}
	return m.Read(f.Channel, &f.Frame)
}

func (r *recorder) add(f *polcell.Tapped) {
	if f.Uplink {
		r.t.CountBlock(f.Channel, !f.OK)
	}
	reading := r.read(f)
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
