package config

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const maxFileSize = 1 << 20

// readText reads a file as editors and shells save it: UTF-8 or UTF-16, with or
// without a byte-order mark.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxFileSize {
		return "", fmt.Errorf("%s: larger than 1 MiB, so not a configuration", path)
	}
	text := string(data)
	if order := utf16Order(data); order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return "", fmt.Errorf("%s:%d: not UTF-8 or UTF-16 text; save the file as UTF-8", path, i+1)
		}
	}
	return strings.TrimPrefix(text, "\uFEFF"), nil
}

// utf16Order returns nil unless data is UTF-16. TOML starts with an ASCII
// character, so without a mark the zero byte gives the order away.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) == 0 || len(data)%2 != 0:
		return nil
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || data[1] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}) || data[0] == 0:
		return binary.BigEndian
	}
	return nil
}
