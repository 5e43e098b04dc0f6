package report

import (
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/pcap"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// writeTrace lays the purposes end to end, each starting on a whole second.
func (f *Folder) writeTrace(w io.Writer, r Run) error {
	trace := pcap.NewWriter(w)
	var start time.Duration
	for _, result := range r.Results {
		log, err := f.loadLog(result.ID)
		if err != nil {
			return err
		}
		if len(log.Packets) == 0 {
			continue
		}
		// The tester works ahead of the air, so it logs a downlink packet before
		// the uplink packets that precede it.
		slices.SortStableFunc(log.Packets, func(a, b tp.Packet) int { return cmp.Compare(a.At, b.At) })
		if first := &log.Packets[0]; first.Comment == "" {
			first.Comment = result.ID
		} else {
			first.Comment = result.ID + ": " + first.Comment
		}
		var last time.Duration
		for _, p := range log.Packets {
			last = max(p.At, 0)
			if err := trace.Write(start+last, p.Data, console.Line(p.Comment)); err != nil {
				return err
			}
		}
		start += last.Truncate(time.Second) + time.Second
	}
	return trace.Flush()
}
