package mcnet

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/pmrbench/pmrbench/internal/babble"
)

var local = netip.MustParseAddr("127.0.0.1")

func pair(t *testing.T) (server, client *Host) {
	t.Helper()
	server, err := Open(Config{Address: local, Listen: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	if client, err = server.OpenPartner(Config{Address: local}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return server, client
}

func deliver(t *testing.T, from, to *Host, c Channel, text string) {
	t.Helper()
	if err := from.Send(Packet{Flow{c, to.Address(c)}, []byte(text)}); err != nil {
		t.Fatal(err)
	}
	if err := to.Settle(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func TestQueueIsBounded(t *testing.T) {
	server, client := pair(t)
	for range maxPackets + 3 {
		deliver(t, client, server, Floor, "x")
	}
	if got := len(server.Receive()); got != maxPackets || server.Dropped() != 3 {
		t.Errorf("kept %d and dropped %d", got, server.Dropped())
	}
}

func TestOtherConnectionsDoNotPushTheClientOut(t *testing.T) {
	server, client := pair(t)
	if err := client.Dial(server.Address(SIPOverTCP)); err != nil {
		t.Fatal(err)
	}
	deliver(t, client, server, SIPOverTCP, "first\r\n\r\n")
	server.Keep(server.Receive()[0].Flow)
	var others []net.Conn
	for range maxStreams {
		conn, err := net.Dial("tcp", server.Address(SIPOverTCP).String())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		others = append(others, conn)
	}
	_, _ = io.ReadAll(others[0]) // until the host closes it
	deliver(t, client, server, SIPOverTCP, "second\r\n\r\n")
	if got := server.Receive(); len(got) != 1 || string(got[0].Data) != "second\r\n\r\n" {
		t.Errorf("got %v", got)
	}
}

func split(r io.Reader) (messages []string, err error) {
	s := bufio.NewScanner(r)
	s.Buffer(nil, maxMessage)
	for s.Split(splitSIP); s.Scan(); {
		messages = append(messages, s.Text())
	}
	return messages, s.Err()
}

func TestStreamIsCutIntoMessages(t *testing.T) {
	want := []string{"A\r\nContent-Length: 4\r\n\r\n\r\n\r\n", "B\r\nl :1\r\n\r\nx", "C\r\n\r\n"}
	stream := "\r\n\r\n" + strings.Join(want, "\r\n")
	for _, r := range []io.Reader{strings.NewReader(stream), iotest.OneByteReader(strings.NewReader(stream))} {
		if got, err := split(r); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
	}
	for _, huge := range []string{"A\r\nl: 99999999999\r\n\r\n", strings.Repeat("A", maxMessage+1)} {
		if _, err := split(strings.NewReader(huge)); err == nil {
			t.Errorf("%.30q is not refused", huge)
		}
	}
}

func FuzzStream(f *testing.F) {
	babble.Add(f, []byte("\r\nA\r\nl: 1\r\n\r\nxB\r\n\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, _ := split(bytes.NewReader(data))
		if slow, _ := split(iotest.OneByteReader(bytes.NewReader(data))); !slices.Equal(whole, slow) {
			t.Errorf("at once %q, an octet at a time %q", whole, slow)
		}
	})
}
