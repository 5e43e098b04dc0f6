package iqfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// The limits of SigMF metadata.
const (
	maxMetaSize  = 16 << 20
	maxMetaDepth = 64
)

// metadata is the part of SigMF's core namespace that bears on the samples.
type metadata struct {
	Global struct {
		Datatype      string  `json:"core:datatype"`
		Version       string  `json:"core:version"`
		Rate          float64 `json:"core:sample_rate,omitempty"`
		Channels      float64 `json:"core:num_channels,omitempty"`
		Dataset       string  `json:"core:dataset,omitempty"`
		TrailingBytes uint32  `json:"core:trailing_bytes,omitempty"`
		Description   string  `json:"core:description,omitempty"`
		Recorder      string  `json:"core:recorder,omitempty"`
	} `json:"global"`
	Captures    []capture  `json:"captures"`
	Annotations []struct{} `json:"annotations"`
}

type capture struct {
	Start       float64 `json:"core:sample_start"`
	Frequency   float64 `json:"core:frequency,omitempty"`
	HeaderBytes uint32  `json:"core:header_bytes,omitempty"`
}

func parseMetadata(in io.Reader) (*metadata, error) {
	text, err := io.ReadAll(io.LimitReader(in, maxMetaSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxMetaSize {
		return nil, fmt.Errorf("the metadata is larger than %d MiB", maxMetaSize>>20)
	}
	// Some editors and copies pad a text file with NUL or Ctrl-Z.
	if text = bytes.TrimRight(toUTF8(text), "\x00\x1a \t\r\n"); len(text) == 0 {
		return nil, errors.New("the metadata is empty")
	}
	if tooDeep(text) {
		return nil, fmt.Errorf("the metadata is nested more than %d deep", maxMetaDepth)
	}
	m := new(metadata)
	if err := json.Unmarshal(text, m); err != nil {
		return nil, explainJSON(err, text)
	}
	return m, m.check()
}

func tooDeep(text []byte) bool {
	depth, quoted := 0, false
	for i := 0; i < len(text) && depth <= maxMetaDepth; i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return depth > maxMetaDepth
}

// samples leaves out what a foreign format puts around them in data of this size.
func (m *metadata) samples(data io.Reader, size int64) (io.Reader, error) {
	if m.Global.TrailingBytes > 0 {
		data = io.LimitReader(data, size-int64(m.Global.TrailingBytes))
	}
	if len(m.Captures) > 0 {
		if _, err := io.CopyN(io.Discard, data, int64(m.Captures[0].HeaderBytes)); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	return data, nil
}

// check refuses layouts that would be misread.
func (m *metadata) check() error {
	if n := m.Global.Channels; n != 0 && n != 1 {
		return fmt.Errorf("core:num_channels is %v: only one channel can be read", n)
	}
	if name := m.Global.Dataset; strings.ContainsAny(name, `/\`) {
		return fmt.Errorf("core:dataset %q must name a file in the same directory", name)
	}
	for i, c := range m.Captures {
		if c.Frequency < -highestCentre || c.Frequency > highestCentre {
			return fmt.Errorf("core:frequency %v is not a radio frequency", c.Frequency)
		}
		if i > 0 && c.HeaderBytes > 0 {
			return errors.New("core:header_bytes is supported in the first capture only")
		}
	}
	return nil
}

// toUTF8 follows a byte-order mark and removes it.
func toUTF8(text []byte) []byte {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(text, []byte{0xFF, 0xFE}):
		order = binary.LittleEndian
	case bytes.HasPrefix(text, []byte{0xFE, 0xFF}):
		order = binary.BigEndian
	default:
		return bytes.TrimPrefix(text, []byte("\uFEFF"))
	}
	var units []uint16
	for text = text[2:]; len(text) >= 2; text = text[2:] {
		units = append(units, order.Uint16(text))
	}
	return []byte(string(utf16.Decode(units)))
}

func explainJSON(err error, text []byte) error {
	line := func(offset int64) int { return 1 + bytes.Count(text[:max(offset-1, 0)], []byte("\n")) }
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("bad JSON on line %d: %w", line(e.Offset), err)
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := cmp.Or(e.Field, "the metadata")
		return fmt.Errorf("bad SigMF on line %d: %s cannot be a JSON %s", line(e.Offset), field, e.Value)
	}
	return err
}

var datatypePattern = regexp.MustCompile(`^([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?$`)

func parseDatatype(name string) (encoding, error) {
	parts := datatypePattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(name)))
	switch {
	case name == "":
		return encoding{}, errors.New("the metadata has no core:datatype in its global object")
	case parts == nil:
		return encoding{}, fmt.Errorf("core:datatype %q is not a SigMF datatype, such as cf32_le or ci16_le", name)
	case parts[1] == "r":
		return encoding{}, fmt.Errorf("core:datatype %q is real: IQ needs complex samples", name)
	}
	kind, order := parts[2][0], parts[3]
	bits, _ := strconv.Atoi(parts[2][1:]) // the pattern allows only digits
	if bits > 8 && order == "" {
		return encoding{}, fmt.Errorf("core:datatype %q needs a byte order, _le or _be", name)
	}
	e := encoding{bytes: bits / 8, float: kind == 'f', bigEndian: order == "_be"}
	if kind == 'u' {
		e.zero = e.fullScale() - 0.5
	}
	return e, nil
}

// writeMetadata describes a recording of cf32 samples.
func writeMetadata(path string, o Options) error {
	m := metadata{Captures: []capture{{Frequency: float64(o.Centre)}}, Annotations: []struct{}{}}
	g := &m.Global
	g.Datatype, g.Version, g.Recorder = "cf32_le", "1.2.0", "pmrbench"
	g.Rate, g.Description = o.Rate, o.Description
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o666)
}
