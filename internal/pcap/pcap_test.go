package pcap

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

func TestPacketsKeepTimeDataAndComment(t *testing.T) {
	type packet struct {
		At      time.Duration
		Data    []byte
		Comment string
	}
	long := strings.Repeat("x", 70000)
	written := []packet{
		{0, []byte{0x45, 1, 2}, "first"},
		{1500*time.Millisecond + 7, []byte{0x45, 3, 4, 5, 6}, ""},
		{time.Hour, []byte{0x45}, long},
	}
	var file bytes.Buffer
	w := NewWriter(&file)
	for _, p := range written {
		if err := w.Write(p.At, p.Data, p.Comment); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}

	r, err := pcapgo.NewNgReader(&file, pcapgo.DefaultNgReaderOptions)
	if err != nil {
		t.Fatal(err)
	}
	if r.LinkType() != layers.LinkType(101) {
		t.Errorf("link type %d, want 101", r.LinkType())
	}
	var got []packet
	for {
		data, info, options, err := r.ReadPacketDataWithOptions()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, packet{time.Duration(info.Timestamp.UnixNano()), data, strings.Join(options.Comments, "|")})
	}
	written[2].Comment = long[:65532]
	if diff := cmp.Diff(written, got); diff != "" {
		t.Error(diff)
	}
}

func TestFlushReportsAFailedWrite(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := NewWriter(w).Flush(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}
