package iqfile

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	metaExtension = ".sigmf-meta"
	dataExtension = ".sigmf-data"
)

var errSigMFStream = errors.New("SigMF is a pair of files and cannot be a stream")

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

// inAnyCase is path, or if that is missing a file whose name differs only in letter case.
func inAnyCase(path string) string {
	if _, err := os.Stat(path); err == nil {
		return path
	}
	dir, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir))
	for _, e := range entries {
		if strings.EqualFold(e.Name(), name) {
			return dir + e.Name()
		}
	}
	return path
}

// isPair reports whether path stands for two SigMF files, rather than an archive.
func isPair(path string, format Format) bool {
	if format != SigMF || hasExtension(path, metaExtension) || hasExtension(path, dataExtension) {
		return format == SigMF
	}
	if _, err := os.Stat(path); err == nil {
		return false
	}
	meta, _ := pair(path)
	_, err := os.Stat(inAnyCase(meta))
	return err == nil
}

// openPair reads the metadata and opens the data file.
func (r *Reader) openPair() error {
	metaPath, dataPath := pair(r.path)
	m, err := r.readMetadata(inAnyCase(metaPath))
	if err != nil && metaPath != r.path {
		return fmt.Errorf("metadata file %w", inFile(metaPath, err))
	} else if err != nil {
		return err
	}
	if err := r.describe(m); err != nil {
		return err
	}
	if name := m.Global.Dataset; name != "" {
		dataPath = filepath.Join(filepath.Dir(metaPath), name)
	}
	if err := r.openData(inAnyCase(dataPath), m); err != nil {
		return fmt.Errorf("data file %w", inFile(dataPath, err))
	}
	return nil
}

func (r *Reader) readMetadata(path string) (*metadata, error) {
	file, _, err := r.openFile(path)
	if err != nil {
		return nil, err
	}
	return parseMetadata(file)
}

// describe takes over what the metadata says of the samples.
func (r *Reader) describe(m *metadata) (err error) {
	r.rate = m.Global.Rate
	if len(m.Captures) > 0 {
		r.centre = radio.Hz(math.Round(m.Captures[0].Frequency))
	}
	if n := len(m.Captures); n > 1 {
		r.warn("%d captures were read as one: any retuning or gap between them is ignored", n)
	}
	r.encoding, err = parseDatatype(m.Global.Datatype)
	return err
}

func (r *Reader) openData(path string, m *metadata) error {
	file, info, err := r.openFile(path)
	if err != nil {
		return err
	}
	samples, err := m.samples(file, info.Size())
	r.in = bufio.NewReaderSize(samples, bufferSize)
	return err
}
