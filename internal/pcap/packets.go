package pcap

import (
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// UDP puts the headers back on a datagram that a socket carried.
func UDP(from, to netip.AddrPort, payload []byte) ([]byte, error) {
	udp := &layers.UDP{SrcPort: layers.UDPPort(from.Port()), DstPort: layers.UDPPort(to.Port())}
	return inIP(from.Addr(), to.Addr(), layers.IPProtocolUDP, udp, payload)
}

// Opaque carries octets that Wireshark has no dissector for, under an IP protocol
// number kept for experiments (RFC 3692). In UDP it would guess, and at times wrongly.
func Opaque(from, to netip.Addr, payload []byte) ([]byte, error) {
	return inIP(from, to, 253, nil, payload)
}

// Streams counts the octets sent each way on TCP connections.
type Streams map[[2]netip.AddrPort]uint32

// TCP makes a segment of the next octets of a stream.
func (s Streams) TCP(from, to netip.AddrPort, payload []byte) ([]byte, error) {
	out, back := [2]netip.AddrPort{from, to}, [2]netip.AddrPort{to, from}
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(from.Port()), DstPort: layers.TCPPort(to.Port()),
		Seq: s[out] + 1, Ack: s[back] + 1, ACK: true, PSH: true, Window: 0xFFFF,
	}
	s[out] += uint32(len(payload))
	return inIP(from.Addr(), to.Addr(), layers.IPProtocolTCP, tcp, payload)
}

type transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

func inIP(from, to netip.Addr, protocol layers.IPProtocol, t transport, payload []byte) ([]byte, error) {
	var ip interface {
		gopacket.SerializableLayer
		gopacket.NetworkLayer
	} = &layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: from.AsSlice(), DstIP: to.AsSlice()}
	if from.Is6() {
		ip = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: protocol, SrcIP: from.AsSlice(), DstIP: to.AsSlice()}
	}
	stack := []gopacket.SerializableLayer{ip}
	if t != nil {
		if err := t.SetNetworkLayerForChecksum(ip); err != nil {
			return nil, err
		}
		stack = append(stack, t)
	}
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, append(stack, gopacket.Payload(payload))...)
	return buffer.Bytes(), err
}
