package mcptt

import (
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/pcap"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Bounds on a run's log and trace, which a peer could fill.
const (
	maxEvents  = 10_000
	maxOctets  = 8 << 20
	maxIgnored = 20
	maxSpeech  = 10 // RTP packets each way between two other packets
)

// recorder writes a run's log and trace from the server's packets.
type recorder struct {
	streams                 pcap.Streams
	events, octets, ignored int
	speech                  map[bool]int // by whether the server sent it
}

func (t *tester) record(e mcserver.Event) {
	r := &t.recorder
	switch {
	case e.Ignored:
		if e.Flow == t.server.Registration.Flow {
			t.unreadable = e.Detail
		}
		if r.ignored++; r.ignored <= maxIgnored {
			t.Log("", e.Name, fmt.Sprintf("%d octets from %v: %s", len(e.Data), e.Remote, e.Detail))
		}
		return
	case e.Channel == mcnet.Speech:
		if r.speech[e.Sent]++; r.speech[e.Sent] > maxSpeech {
			return
		}
	default:
		clear(r.speech)
	}
	if r.events, r.octets = r.events+1, r.octets+len(e.Data); r.events > maxEvents || r.octets > maxOctets {
		t.note("The log and the trace were cut short: there were too many packets.")
		return
	}
	t.trace(e)
	from := tp.Handset
	if e.Sent {
		from = tp.Tester
	}
	if e.Channel != mcnet.Speech {
		t.Log(from, e.Name, strings.TrimSpace(strings.ReplaceAll(e.Detail, "\r\n", "\n")))
	}
}

func (t *tester) trace(e mcserver.Event) {
	from, to := e.Remote, t.bench.host.Local(e.Flow)
	if e.Sent {
		from, to = to, from
	}
	wrap := pcap.UDP
	if e.Channel == mcnet.SIPOverTCP {
		wrap = t.recorder.streams.TCP
	}
	if data, err := wrap(from, to, e.Data); err == nil && e.Data != nil {
		t.Trace(tp.Packet{At: t.bench.Now(), Data: data, Comment: t.bench.Where() + ": " + e.Name})
	}
}
