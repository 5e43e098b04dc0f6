// Package trace wraps TETRA blocks in packets that Wireshark dissects with no
// set-up. docs/results.md lists the dissector's faults that shape them.
package trace

import (
	"encoding/binary"
	"net"
	"slices"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Packet is an IPv4 packet, and a comment that gives our own reading of it.
type Packet struct {
	Data    []byte
	Comment string
}

// Packets returns the block as it was on air. Wireshark reads only a block's
// first PDU and joins no fragments, so every other SDU follows in a packet of its
// own. Traffic and blocks that failed their check give none.
func Packets(t tdma.Time, r monitor.Reading) []Packet {
	if r.Block.Bad || !r.Block.Signalling() || len(r.Messages) == 0 {
		return nil
	}
	first := r.Messages[0]
	packets := []Packet{{wrap(t, r.Direction, channelFor(r.Block, first), r.Block.Bits), comment(first)}}
	for i, m := range r.Messages {
		header, origin := m.MAC.Header, "Further PDU of the block above."
		switch {
		case m.LLC == nil, i == 0 && m.MAC.Part() == mac.WholeSDU:
			continue
		case m.MAC.Part() == mac.LastFragment:
			header, origin = r.First, "Put together from the fragments above."
		}
		if block, ok := alone(header, m.SDU); ok {
			ch := fullSlot
			if misread(m) {
				ch = undissected
			}
			packets = append(packets, Packet{wrap(t, r.Direction, ch, block), origin + " " + comment(m)})
		}
	}
	return packets
}

func comment(m monitor.Message) string { return strings.Join(m.Details(), "; ") }

// alone builds a full-slot block around a TM-SDU, longer than on air if need be.
func alone(first mac.Header, sdu bits.String) (bits.String, bool) {
	const length = 34 // octets, as a stand-in
	header := first
	if h, ok := first.(mac.Resource); ok {
		h.Length = length
		header = h
	} else if source, ok := (mac.PDU{Header: first}).Source(); ok {
		header = mac.Data{Source: source, Length: length}
	}
	if b, err := mac.Pack(lmac.SCHF, mac.PDU{Header: header, SDU: sdu}); err == nil {
		return b.Bits, true
	}
	block, err := codec.Append(nil, header)
	return append(block, sdu...), err == nil
}

// channel is GSMTAP's number for a logical channel.
type channel byte

const (
	bsch channel = iota + 1
	aach
	subslot
	undissected // SCH/HD, of which Wireshark shows only the bytes
	fullSlot
	bnch
	halfSlot // STCH, which is laid out like SCH/HD
)

func channelFor(b mac.Block, m monitor.Message) channel {
	first := m.MAC
	_, sysInfo := first.Header.(mac.SysInfo)
	switch {
	case first.Part() == mac.FirstFragment, first.Encrypted():
		return undissected // or it would be read as a whole SDU in clear
	case misread(m):
		return undissected
	case sysInfo:
		return bnch
	}
	return map[lmac.Channel]channel{
		lmac.BSCH: bsch, lmac.AACH: aach, lmac.SCHHU: subslot, lmac.SCHF: fullSlot,
		lmac.SCHHD: halfSlot, lmac.BNCH: halfSlot, lmac.STCH: halfSlot,
	}[b.Channel]
}

// misread reports whether Wireshark would call a sound PDU malformed. It reads the
// type of an MLE PDU twice.
func misread(m monitor.Message) bool {
	_, ok := m.L3.(mle.DRestoreAck)
	return ok
}

const (
	gsmtapPort = 4729
	tetraPort  = 7074
)

func wrap(t tdma.Time, d monitor.Direction, ch channel, block bits.String) []byte {
	// Over GSMTAP, a normal uplink burst would be read as a downlink one.
	if d == monitor.Uplink && (ch == fullSlot || ch == halfSlot) {
		padding := make(bits.String, max(lmac.SCHF.Bits()-len(block), 0))
		const indication, oneBlockOfSCHF = 2, 1 + 2<<4
		header := binary.LittleEndian.AppendUint32([]byte{indication, 0, 0, 0, 0, 0, 0, 0, 0, 0}, oneBlockOfSCHF)
		return datagram(d, tetraPort, append(header, slices.Concat(block, padding).Pack()...))
	}
	const version, words, typeTETRA, uplinkFlag = 2, 4, 5, 0x40
	header := []byte{version, words, typeTETRA, byte(t.TN() - 1), byte(d) * uplinkFlag, 0, 0, 0}
	header = binary.BigEndian.AppendUint32(header, uint32((int(t.HN())*60+t.MN())*18+t.FN()))
	header = append(header, byte(ch), 0, 0, 0)
	return datagram(d, gsmtapPort, append(header, block.Pack()...))
}

// ends are the cell and the handset, at addresses kept for documentation.
var ends = [2]net.IP{monitor.Downlink: {192, 0, 2, 1}, monitor.Uplink: {192, 0, 2, 2}}

func datagram(d monitor.Direction, port layers.UDPPort, payload []byte) []byte {
	ip := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: ends[d], DstIP: ends[1-d]}
	udp := &layers.UDP{SrcPort: port, DstPort: port}
	buf := gopacket.NewSerializeBuffer()
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	// Neither call can fail with these layers.
	_ = udp.SetNetworkLayerForChecksum(ip)
	_ = gopacket.SerializeLayers(buf, options, ip, udp, gopacket.Payload(payload))
	return buf.Bytes()
}
