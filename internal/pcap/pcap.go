// Package pcap writes traces that Wireshark opens: pcapng files of raw IPv4
// packets, stamped with air time, each with an optional comment.
package pcap

import (
	"io"
	"math"
	"strings"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// maxComment is what the 16-bit length of a pcapng option can hold.
const maxComment = math.MaxUint16 &^ 3

// Writer streams packets into one pcapng section. Sections may follow one
// another in a file, so a new Writer can append to an earlier trace.
type Writer struct {
	ng  *pcapgo.NgWriter
	err error // from writing the header
}

// NewWriter starts a trace on w. Output is buffered until Flush.
func NewWriter(w io.Writer) *Writer {
	// Nothing of the host goes in the header, so equal runs give equal files.
	ng, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "air", LinkType: layers.LinkTypeRaw},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "pmrbench"}})
	return &Writer{ng, err}
}

// Write adds an IPv4 packet at the given time since the start of the trace.
// A comment longer than the format allows, 64 KiB, is cut.
func (w *Writer) Write(at time.Duration, data []byte, comment string) error {
	if w.err != nil {
		return w.err
	}
	var options pcapgo.NgPacketOptions
	if comment != "" {
		options.Comments = []string{strings.ToValidUTF8(comment[:min(len(comment), maxComment)], "?")}
	}
	info := gopacket.CaptureInfo{
		Timestamp:     time.Unix(0, 0).Add(max(at, 0)),
		CaptureLength: len(data),
		Length:        len(data),
	}
	return w.ng.WritePacketWithOptions(info, data, options)
}

// Flush writes out what is buffered, which leaves a complete file.
func (w *Writer) Flush() error {
	if w.err != nil {
		return w.err
	}
	return w.ng.Flush()
}
