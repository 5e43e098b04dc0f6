package iqfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	metaExtension = ".sigmf-meta"
	dataExtension = ".sigmf-data"
	maxMetaSize   = 64 << 20
)

var errSigMFStream = errors.New("SigMF is a pair of files and cannot be a stream")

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

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// pair gives the names of a recording's two files from either, or from their stem.
func pair(path string) (meta, data string) {
	stem, extension := path, filepath.Ext(path)
	if formatOf(path) == SigMF {
		stem = strings.TrimSuffix(path, extension)
	}
	meta, data = stem+metaExtension, stem+dataExtension
	if stem != path && extension == strings.ToUpper(extension) {
		meta, data = stem+strings.ToUpper(metaExtension), stem+strings.ToUpper(dataExtension)
	}
	switch {
	case hasExtension(path, metaExtension):
		meta = path
	case hasExtension(path, dataExtension):
		data = path
	}
	return meta, data
}

// openSigMF reads the metadata and opens the data file.
func (r *Reader) openSigMF(o Options) error {
	metaPath, dataPath := pair(r.path)
	if _, err := os.Stat(r.path); err == nil && hasExtension(r.path, ".sigmf") {
		return errors.New("is a SigMF archive: unpack it with tar and name its " + metaExtension + " file")
	}
	m, err := readMetadata(metaPath)
	if err != nil && metaPath != r.path {
		return fmt.Errorf("metadata file %w", inFile(metaPath, err))
	} else if err != nil {
		return err
	}
	if r.encoding, err = parseDatatype(m.Global.Datatype); err != nil {
		return err
	}
	if name := m.Global.Dataset; name != "" {
		dataPath = filepath.Join(filepath.Dir(metaPath), name)
	}
	if err := r.openData(dataPath, m); err != nil {
		return fmt.Errorf("data file %w", inFile(dataPath, err))
	}
	r.rate = m.Global.Rate
	if len(m.Captures) > 0 {
		r.centre = radio.Hz(math.Round(m.Captures[0].Frequency))
	}
	if n := len(m.Captures); n > 1 {
		r.warn("%d captures were read as one: any retuning or gap between them is ignored", n)
	}
	return r.ready(o)
}

// openData opens the samples, without what a foreign format puts around them.
func (r *Reader) openData(path string, m *metadata) error {
	file, err := openFile(path)
	if err != nil {
		return err
	}
	r.file = file
	var samples io.Reader = file
	header, trailer := int64(0), int64(m.Global.TrailingBytes)
	if len(m.Captures) > 0 {
		header = int64(m.Captures[0].HeaderBytes)
	}
	if header+trailer > 0 {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		samples = io.NewSectionReader(file, header, max(info.Size()-header-trailer, 0))
	}
	r.in = bufio.NewReaderSize(samples, bufferSize)
	return nil
}

func readMetadata(path string) (*metadata, error) {
	file, err := openFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxMetaSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxMetaSize {
		return nil, fmt.Errorf("the metadata is larger than %d MiB", maxMetaSize>>20)
	}
	if text = toUTF8(text); len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the metadata is empty")
	}
	m := new(metadata)
	if err := json.Unmarshal(text, m); err != nil {
		return nil, explainJSON(err, text)
	}
	return m, m.check()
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
