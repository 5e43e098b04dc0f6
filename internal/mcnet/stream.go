package mcnet

import (
	"bufio"
	"bytes"
	"errors"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"time"
)

const (
	maxStreams = 32
	// streamTime bounds the real time that a connect or a write may take.
	streamTime = 5 * time.Second
)

// stream is a TCP connection that carries SIP.
type stream struct {
	net.Conn
	flow Flow
	kept bool
}

func (h *Host) stream(f Flow) *stream {
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := slices.IndexFunc(h.streams, func(s *stream) bool { return s.flow == f }); i >= 0 {
		return h.streams[i]
	}
	return nil
}

// Keep protects one connection from being closed to make room for others.
func (h *Host) Keep(f Flow) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, s := range h.streams {
		s.kept = s.flow == f
	}
}

// Dial opens a connection, in place of any earlier one to that address.
func (h *Host) Dial(to netip.AddrPort) error {
	if old := h.stream(Flow{SIPOverTCP, to}); old != nil {
		h.remove(old)
	}
	dialer := net.Dialer{Timeout: streamTime, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(h.config.Address, 0))}
	for {
		conn, err := dialer.Dial("tcp", to.String())
		if err != nil {
			return err
		}
		if !slices.Contains(claimedPorts, addressOf(conn.LocalAddr()).Port()) {
			h.add(conn)
			return nil
		}
		conn.Close()
	}
}

func (h *Host) accept() {
	for {
		conn, err := h.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // such as too many open files
			time.Sleep(10 * time.Millisecond)
		case h.hears(addressOf(conn.RemoteAddr())):
			h.add(conn)
		default:
			conn.Close()
		}
	}
}

func (h *Host) add(conn net.Conn) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed {
		conn.Close()
		return
	}
	if len(h.streams) == maxStreams {
		oldest := slices.IndexFunc(h.streams, func(s *stream) bool { return !s.kept })
		h.streams[oldest].Close()
		h.streams = slices.Delete(h.streams, oldest, oldest+1)
	}
	s := &stream{Conn: conn, flow: Flow{SIPOverTCP, addressOf(conn.RemoteAddr())}}
	h.streams = append(h.streams, s)
	h.readers.Go(func() {
		defer h.remove(s)
		messages := bufio.NewScanner(s)
		messages.Buffer(nil, maxMessage)
		messages.Split(splitSIP)
		for messages.Scan() {
			h.enqueue(Packet{s.flow, bytes.Clone(messages.Bytes())})
		}
	})
}

func (h *Host) remove(s *stream) {
	h.mu.Lock()
	defer h.mu.Unlock()
	s.Close()
	h.streams = slices.DeleteFunc(h.streams, func(other *stream) bool { return other == s })
}

func (h *Host) write(p Packet) error {
	s := h.stream(p.Flow)
	if s == nil {
		return errors.New("the TCP connection is closed")
	}
	err := s.SetWriteDeadline(time.Now().Add(streamTime))
	if err == nil {
		_, err = s.Write(p.Data)
	}
	if err != nil {
		h.remove(s) // half a message may be out
	}
	return err
}

var contentLength = regexp.MustCompile(`(?i)\r\n(?:content-length|l)[ \t]*:[ \t]*(\d+)`)

// splitSIP cuts a stream into messages (RFC 3261, 18.3), and drops the line ends
// between them.
func splitSIP(data []byte, _ bool) (advance int, message []byte, err error) {
	rest := bytes.TrimLeft(data, "\r\n")
	skipped := len(data) - len(rest)
	head, _, whole := bytes.Cut(rest, []byte("\r\n\r\n"))
	if !whole {
		return skipped, nil, nil
	}
	size := len(head) + 4
	if match := contentLength.FindSubmatch(head); match != nil {
		length, err := strconv.ParseUint(string(match[1]), 10, 16)
		if err != nil {
			return 0, nil, bufio.ErrTooLong
		}
		size += int(length)
	}
	if size > len(rest) {
		return skipped, nil, nil
	}
	return skipped + size, rest[:size], nil
}
