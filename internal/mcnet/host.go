// Package mcnet is the sockets and the clock of one end of an MCPTT call. It
// turns them into a queue of packets, so that the ends are plain state machines.
// It looks up no name.
package mcnet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

// Channel is what a socket is for.
type Channel uint8

// The channels.
const (
	SIPOverUDP Channel = iota
	SIPOverTCP
	Floor
	Speech
)

func (c Channel) String() string {
	return [...]string{"SIP over UDP", "SIP over TCP", "floor control", "speech"}[c]
}

// Flow is the way to and from a remote socket.
type Flow struct {
	Channel Channel
	Remote  netip.AddrPort
}

// Packet is a datagram, or one SIP message of a stream.
type Packet struct {
	Flow
	Data []byte
}

// Config says where a host binds. A port of 0 is chosen by the system.
type Config struct {
	Address            netip.Addr
	SIP, Floor, Speech uint16
	// Listen accepts TCP connections on the SIP port.
	Listen bool
	// Only, if valid, is the one address that the host hears.
	Only netip.Addr
}

// Bounds on what peers can make a host hold.
const (
	maxMessage = 65000
	maxPackets = 4096
	maxOctets  = 8 << 20
)

// Host is the sockets of one end. One goroutine uses it.
type Host struct {
	config   Config
	udp      [Speech + 1]*net.UDPConn // none for SIPOverTCP
	listener *net.TCPListener
	readers  sync.WaitGroup
	arrival  chan struct{}
	partner  *Host
	expected int // packets that the partner has sent here

	mu      sync.Mutex
	closed  bool
	streams []*stream // oldest first
	queue   []Packet
	octets  int
	dropped int
	arrived int // packets from the partner
}

// Open binds the sockets.
func Open(c Config) (*Host, error) { return open(c, nil) }

func open(c Config, partner *Host) (*Host, error) {
	h := &Host{config: c, arrival: make(chan struct{}, 1), partner: partner}
	for _, channel := range []Channel{SIPOverUDP, Floor, Speech} {
		if err := h.bind(channel); err != nil {
			h.Close()
			return nil, fmt.Errorf("%v: %w", channel, err)
		}
	}
	for channel, conn := range h.udp {
		if conn != nil {
			h.readers.Go(func() { h.read(Channel(channel), conn) })
		}
	}
	if c.Listen {
		h.readers.Go(h.accept)
	}
	return h, nil
}

// Address is where the host's socket for that channel is bound.
func (h *Host) Address(c Channel) netip.AddrPort {
	if c == SIPOverTCP {
		c = SIPOverUDP
	}
	return addressOf(h.udp[c].LocalAddr())
}

// Local is the host's end of a flow.
func (h *Host) Local(f Flow) netip.AddrPort {
	if s := h.stream(f); s != nil {
		return addressOf(s.LocalAddr())
	}
	return h.Address(f.Channel)
}

func addressOf(a net.Addr) netip.AddrPort {
	both := a.(interface{ AddrPort() netip.AddrPort }).AddrPort()
	return netip.AddrPortFrom(both.Addr().Unmap(), both.Port())
}

func (h *Host) hears(a netip.AddrPort) bool {
	return !h.config.Only.IsValid() || a.Addr() == h.config.Only
}

func (h *Host) read(channel Channel, conn *net.UDPConn) {
	buffer := make([]byte, maxMessage+1)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil && n <= maxMessage && h.hears(from) {
			h.enqueue(Packet{Flow{channel, from}, bytes.Clone(buffer[:n])})
		}
	}
}

func (h *Host) enqueue(p Packet) {
	h.mu.Lock()
	partner := h.partner
	h.mu.Unlock()
	awaited := partner != nil && partner.owns(p.Flow)

	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.queue) < maxPackets && h.octets < maxOctets {
		h.queue, h.octets = append(h.queue, p), h.octets+len(p.Data)
	} else {
		h.dropped++
	}
	if awaited {
		h.arrived++
	}
	select {
	case h.arrival <- struct{}{}:
	default:
	}
}

// Receive takes what has arrived. Sockets have no order among themselves, so it
// gives them one: SIP, floor control, speech.
func (h *Host) Receive() []Packet {
	h.mu.Lock()
	defer h.mu.Unlock()
	packets := h.queue
	h.queue, h.octets = nil, 0
	slices.SortStableFunc(packets, func(a, b Packet) int { return cmp.Compare(a.Channel, b.Channel) })
	return packets
}

// Dropped counts the packets for which the queue had no room.
func (h *Host) Dropped() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.dropped
}

// Wait returns when a packet may have arrived, or after d of real time.
func (h *Host) Wait(ctx context.Context, d time.Duration) {
	select {
	case <-h.arrival:
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// Send sends a packet. Over TCP it uses a connection that exists, and opens none.
func (h *Host) Send(p Packet) (err error) {
	if p.Channel == SIPOverTCP {
		err = h.write(p)
	} else {
		_, err = h.udp[p.Channel].WriteToUDPAddrPort(p.Data, p.Remote)
	}
	if err == nil && h.partner != nil && h.partner.owns(p.Flow) {
		h.partner.expected++
	}
	return err
}

// Close frees the ports.
func (h *Host) Close() {
	h.mu.Lock()
	h.closed = true
	for _, s := range h.streams {
		s.Close()
	}
	h.mu.Unlock()
	for _, conn := range h.udp {
		if conn != nil {
			conn.Close()
		}
	}
	if h.listener != nil {
		h.listener.Close()
	}
	h.readers.Wait()
}
