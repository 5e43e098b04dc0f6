package polmonitor

import (
	"net/netip"

	"github.com/pmrbench/pmrbench/internal/pcap"
)

// The addresses are kept for documentation.
var (
	cellEnd     = netip.MustParseAddr("192.0.2.1")
	terminalEnd = netip.MustParseAddr("192.0.2.2")
)

// Packet is the reading for a trace: an IPv4 packet with the message's octets,
// and a comment that decodes them. An idle or unreadable frame gives none.
func (r *Reading) Packet() (data []byte, comment string, ok bool) {
	if r.Idle() || r.Content == Unreadable {
		return nil, "", false
	}
	from, to, payload := cellEnd, terminalEnd, r.Message
	if r.Uplink {
		from, to = to, from
	}
	if r.Content == Access {
		payload = []byte{byte(r.Sender >> 8), byte(r.Sender)}
	}
	data, err := pcap.Opaque(from, to, payload)
	return data, "TETRAPOL " + r.Channel.String() + ": " + r.String(), err == nil
}
