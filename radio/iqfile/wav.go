package iqfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	wavMagicSize    = 12   // "RIFF", a size, "WAVE"
	chunkHeaderSize = 8    // an identifier, a size
	chunkPeek       = 4096 // how much of a chunk is looked at
	unknownSize     = math.MaxUint32

	tagPCM        = 1
	tagFloat      = 3
	tagExtensible = 0xFFFE
)

func isWAV(head []byte) bool {
	return len(head) >= wavMagicSize && string(head[8:12]) == "WAVE" &&
		(string(head[:4]) == "RIFF" || string(head[:4]) == "RF64")
}

// startWAV reads up to the first sample.
func (r *Reader) startWAV() error {
	head, _ := r.in.Peek(wavMagicSize)
	if !isWAV(head) {
		return errors.New("not a WAV file: it has no RIFF or RF64 header")
	}
	le := binary.LittleEndian
	fileSize := chunkHeaderSize + int64(le.Uint32(head[4:]))
	if fileSize == chunkHeaderSize+unknownSize {
		fileSize = 0 // it vouches for no chunk after the data
	}
	longSize := int64(-1) // of the data, from RF64's ds64 chunk
	for at, skip := int64(0), int64(wavMagicSize); ; {
		id, size, body, err := nextChunk(r.in, skip)
		if err != nil {
			return err
		}
		at += skip + chunkHeaderSize
		skip = size + size%2
		switch {
		case id == "ds64" && len(body) >= 16:
			fileSize, longSize = chunkHeaderSize+int64(le.Uint64(body)), int64(le.Uint64(body[8:]))
		case id == "auxi":
			r.centre = auxiCentre(body)
		case id == "fmt ":
			if r.encoding, r.rate, err = parseWAVFormat(body); err != nil {
				return err
			}
		case id == "data" && r.encoding.bytes == 0:
			return errors.New("the WAV file has no format chunk before its data")
		case id == "data":
			if size == unknownSize {
				size = longSize
			}
			r.in = bufio.NewReaderSize(&wavData{r.in, size, fileSize - at - size, r.warn}, bufferSize)
			return nil
		}
	}
}

// nextChunk skips some bytes and reads a chunk's header. body is the start of
// what follows, which is left unread.
func nextChunk(in *bufio.Reader, skip int64) (id string, size int64, body []byte, err error) {
	var header [chunkHeaderSize]byte
	if _, err = io.CopyN(io.Discard, in, skip); err == nil {
		_, err = io.ReadFull(in, header[:])
	}
	id, size = string(header[:4]), int64(binary.LittleEndian.Uint32(header[4:]))
	if err == nil && id != "data" {
		body, err = in.Peek(int(min(size, chunkPeek)))
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the WAV file ends before its data chunk")
	}
	return id, size, body, err
}

var xmlCentre = regexp.MustCompile(`RadioCenterFreq="(\d{1,12})"`)

// auxiCentre reads the chunk that SDR programs add: two times and then the centre,
// or from SDR Console XML in UTF-16. It gives 0 if there is no centre.
func auxiCentre(body []byte) radio.Hz {
	const centreAt = 32
	if text := bytes.ReplaceAll(toUTF8(body), []byte{0}, nil); bytes.HasPrefix(text, []byte("<")) {
		if parts := xmlCentre.FindSubmatch(text); parts != nil {
			return radio.Hz(number(string(parts[1])))
		}
		return 0
	}
	if len(body) < centreAt+4 {
		return 0
	}
	return radio.Hz(binary.LittleEndian.Uint32(body[centreAt:]))
}

func parseWAVFormat(body []byte) (e encoding, rate float64, err error) {
	if len(body) < 16 {
		return e, 0, errors.New("the WAV format chunk is too short")
	}
	le := binary.LittleEndian
	tag, channels, frame, bits := le.Uint16(body), le.Uint16(body[2:]), le.Uint16(body[12:]), le.Uint16(body[14:])
	if tag == tagExtensible && len(body) >= 26 {
		tag = le.Uint16(body[24:])
	}
	e = encoding{bytes: (int(bits) + 7) / 8, float: tag == tagFloat}
	switch {
	case channels == 1:
		err = errors.New("the WAV file is mono: IQ needs two channels, I and Q")
	case channels != 2:
		err = fmt.Errorf("the WAV file has %d channels: IQ needs two, I and Q", channels)
	case tag != tagPCM && tag != tagFloat:
		err = fmt.Errorf("WAV encoding %#04x is neither PCM nor float", tag)
	case e.float && bits != 32 && bits != 64, !e.float && (bits == 0 || bits > 32):
		err = fmt.Errorf("WAV samples of %d bits are not supported", bits)
	case int(frame) != e.size():
		err = fmt.Errorf("the WAV header gives frames of %d bytes for two samples of %d bits", frame, bits)
	case e.bytes == 1:
		e.zero = 128
	}
	return e, float64(le.Uint32(body[4:])), err
}

// wavData reads a data chunk. Recorders that crash, stream or pass 4 GiB leave a
// wrong size, so the size is believed only if the file ends there or another
// chunk follows.
type wavData struct {
	in    *bufio.Reader
	left  int64 // bytes to the declared end; negative for no end
	after int64 // bytes that the file's own size leaves after that
	warn  func(format string, args ...any)
}

func (d *wavData) Read(p []byte) (int, error) {
	if d.left == 0 {
		next, err := d.in.Peek(chunkHeaderSize)
		if len(next) == 0 {
			return 0, err
		}
		if d.isChunk(next) {
			return 0, io.EOF
		}
		d.warn("the WAV data goes on past the size in its header, and was read to the end")
		d.left = -1
	}
	if d.left < 0 {
		return d.in.Read(p)
	}
	n, err := d.in.Read(p[:min(int64(len(p)), d.left)])
	d.left -= int64(n)
	if errors.Is(err, io.EOF) && d.left > 0 {
		d.warn("the WAV data ends %d bytes before the size in its header", d.left)
	}
	return n, err
}

func (d *wavData) isChunk(header []byte) bool {
	return len(header) == chunkHeaderSize &&
		!bytes.ContainsFunc(header[:4], func(c rune) bool { return c < ' ' || c > '~' }) &&
		chunkHeaderSize+int64(binary.LittleEndian.Uint32(header[4:])) <= d.after
}

// wavHeader is the header for 16-bit samples. Their size in bytes is given as
// unknown if it is negative or too large.
func wavHeader(rate uint32, size int64) []byte {
	const restOfHeader = 36
	dataSize, riffSize := uint32(unknownSize), uint32(unknownSize)
	if size >= 0 && size+restOfHeader < unknownSize {
		dataSize, riffSize = uint32(size), uint32(size+restOfHeader)
	}
	le := binary.LittleEndian
	h := append(le.AppendUint32([]byte("RIFF"), riffSize), "WAVEfmt "...)
	h = le.AppendUint32(h, 16)
	h = le.AppendUint16(le.AppendUint16(h, tagPCM), 2)    // channels
	h = le.AppendUint32(le.AppendUint32(h, rate), 4*rate) // bytes a second
	h = le.AppendUint16(le.AppendUint16(h, 4), 16)        // bytes a frame, bits
	return le.AppendUint32(append(h, "data"...), dataSize)
}
