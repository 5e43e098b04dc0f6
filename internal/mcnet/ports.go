package mcnet

import (
	"errors"
	"net"
	"net/netip"
	"slices"
)

// claimedPorts are those of the ephemeral range that Wireshark gives to other
// protocols, whose dissectors would then find a trace malformed.
var claimedPorts = []uint16{
	34962, 34980, 37008, 41170, 44321, 44322, 44818, 45564, 47000, 47808, 48049, 48898, 49999, 54328,
	56000, 56001, 56500, 56501, 57000, 57001, 57032, 57033, 57500, 57501, 57532, 57533,
	59000, 59001, 59032, 59033, 59500, 59501, 59532, 59533, 60001,
}

const portAttempts = 200

// suits says whether to keep a port that the system chose. RTP wants an even one.
// Wireshark goes on reading that and the next as RTP and RTCP through the rest of
// a trace, so the other channels keep clear of both.
func (c Channel) suits(port uint16) bool {
	if c == Speech {
		return port%4 == 0 && !slices.Contains(claimedPorts, port)
	}
	return port%4 >= 2 && !slices.Contains(claimedPorts, port)
}

func (h *Host) bind(channel Channel) error {
	port := [...]uint16{SIPOverUDP: h.config.SIP, Floor: h.config.Floor, Speech: h.config.Speech}[channel]
	for range portAttempts {
		conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(h.config.Address, port)))
		if err != nil {
			return err
		}
		bound := addressOf(conn.LocalAddr())
		suits := port != 0 || channel.suits(bound.Port())
		if suits && channel == SIPOverUDP && h.config.Listen {
			h.listener, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(bound))
		}
		if suits && err == nil {
			h.udp[channel] = conn
			return nil
		}
		conn.Close()
		if port != 0 {
			return err
		}
	}
	return errors.New("the system offers no usable port")
}
