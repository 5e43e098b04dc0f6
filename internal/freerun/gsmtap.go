package freerun

import (
	"encoding/binary"
	"fmt"
	"net"
	"strconv"
	"strings"
)

const (
	gsmtapPort = 4729
	// tetraPort takes the normal uplink bursts, which Wireshark would read as downlink
	// ones if they came as GSMTAP.
	tetraPort = 7074
)

// GSMTAP sends a trace's packets to where Wireshark is capturing.
type GSMTAP struct {
	socket *net.UDPConn
	to     map[uint16]*net.UDPAddr // by the port in the trace
}

// NewGSMTAP prepares to send to HOST or HOST:PORT. With a port, nothing goes to any
// other, so normal uplink bursts are left out.
func NewGSMTAP(address string) (*GSMTAP, error) {
	hostPort := address
	if _, _, err := net.SplitHostPort(address); err != nil {
		hostPort = net.JoinHostPort(strings.Trim(address, "[]"), fmt.Sprint(gsmtapPort))
	}
	host, port, _ := net.SplitHostPort(hostPort)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 || strings.Trim(host, "0123456789") == "" {
		return nil, fmt.Errorf("got %q, want HOST or HOST:PORT, such as 127.0.0.1", address)
	}
	to, err := net.ResolveUDPAddr("udp", hostPort)
	if err != nil {
		return nil, err
	}
	g := &GSMTAP{to: map[uint16]*net.UDPAddr{gsmtapPort: to}}
	if hostPort != address {
		g.to[tetraPort] = &net.UDPAddr{IP: to.IP, Zone: to.Zone, Port: tetraPort}
	}
	var local *net.UDPAddr
	if to.IP.IsLoopback() {
		local = &net.UDPAddr{IP: to.IP}
	}
	// Not connected, since nobody need listen: Wireshark only captures.
	g.socket, err = net.ListenUDP("udp", local)
	return g, err
}

// Send sends the payload of one of a trace's IPv4 packets.
func (g *GSMTAP) Send(packet []byte) (err error) {
	const portAt, payloadAt = 22, 28
	if to := g.to[binary.BigEndian.Uint16(packet[portAt:])]; to != nil {
		_, err = g.socket.WriteToUDP(packet[payloadAt:], to)
	}
	return err
}

// Close frees the socket.
func (g *GSMTAP) Close() error { return g.socket.Close() }
