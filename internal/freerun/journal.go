package freerun

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// journal writes a TETRA cell's log and trace from the blocks on air. The trace also
// has the SYNC and SYSINFO of frame 18 on the control channel.
type journal struct {
	out      Output
	monitors [2]monitor.Monitor
	recent   [16]sent // the last unacknowledged PDUs
	count    int
}

type sent struct {
	to  ident.SSI
	sdu bits.String
	at  tdma.Time
}

func newJournal(out Output) *journal {
	return &journal{out: out, monitors: [2]monitor.Monitor{{Direction: monitor.Downlink}, {Direction: monitor.Uplink}}}
}

func (j *journal) add(t tdma.Time, d monitor.Direction, b mac.Block) {
	broadcast := b.Channel == lmac.BSCH || b.Channel == lmac.BNCH
	if b.Channel == lmac.AACH || broadcast && (t.TN() != mac.MCCH || t.FN() != tdma.ControlFrame) {
		return
	}
	e := Entry{Entry: tp.Entry{At: t.Sub(0).Duration(), From: tp.Tester}}
	if d == monitor.Uplink {
		e.At, e.From = t.Add(tdma.UplinkLag).Sub(0).Duration(), tp.Handset
		j.out.block(b.Channel.String(), b.Bad)
	}
	if !b.Signalling() {
		return
	}
	reading := j.monitors[d].Read(t.TN(), b)
	if d == monitor.Downlink && len(reading.Names()) == 0 {
		return
	}
	if j.out.Trace != nil {
		for _, p := range trace.Packets(t, reading) {
			j.out.Trace(tp.Packet{At: e.At, Data: p.Data, Comment: p.Comment})
		}
	}
	if !broadcast && j.out.wantsLog() {
		j.log(e, t, reading)
	}
}

func (j *journal) log(e Entry, t tdma.Time, r monitor.Reading) {
	if e.Where = t.String(); r.Block.Bad {
		e.Name = r.Block.Channel.String() + " with a wrong CRC"
		e.Summary = e.Name
		j.out.log(e)
	}
	for i, m := range r.Messages {
		if i > 0 && m.MAC.IsNull() {
			continue
		}
		details, addressed := m.Details(), m
		if m.MAC.Part() == mac.LastFragment {
			addressed.MAC.Header = r.First
		}
		ssi, ok := addressed.SSI()
		e.Name, e.Detail, e.Identity, e.Summary = m.Name(), strings.Join(details, "\n"), "", m.Name()
		if ok {
			e.Identity = fmt.Sprint(ssi)
		}
		if len(details) > 0 {
			e.Summary = strings.TrimSpace(details[len(details)-1])
		}
		e.Routine = m.L3 == nil && m.Err == nil || j.repeats(t, ssi, m)
		j.out.log(e)
	}
}

func (j *journal) repeats(t tdma.Time, to ident.SSI, m monitor.Message) bool {
	if _, unacknowledged := m.LLC.(llc.BLUData); !unacknowledged {
		return false
	}
	window := 8 * tdma.Frame
	if _, lateEntry := m.L3.(cmce.DSetup); lateEntry {
		window = 3 * tdma.Multiframe
	}
	again := slices.ContainsFunc(j.recent[:], func(s sent) bool {
		return s.to == to && t.Sub(s.at) <= window && slices.Equal(s.sdu, m.SDU)
	})
	j.recent[j.count%len(j.recent)] = sent{to, slices.Clone(m.SDU), t}
	j.count++
	return again
}
