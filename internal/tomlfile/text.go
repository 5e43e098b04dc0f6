// Package tomlfile reads TOML as people type it and editors save it. It takes more
// than a TOML library can: values without quotes, units, leading zeros, smart quotes
// and Windows paths. What a value means is left to the key that it is given to.
package tomlfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"
)

// The limits of a file.
const (
	maxFile  = 1 << 20 // bytes
	maxKey   = 200     // bytes of a key with its table
	maxValue = 8192    // bytes
	maxList  = 2000    // items
	maxDepth = 8       // dotted parts of a key with its tables
)

// ReadText reads a file in UTF-8 or UTF-16, with or without a byte-order mark.
// Bytes of a legacy code page stay as they are: Parse allows them in comments.
func ReadText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxFile {
		return "", fmt.Errorf("%s: larger than 1 MiB, so not a configuration", path)
	}
	order := utf16Order(data)
	if order == nil {
		return string(data), nil
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units)), nil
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

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// plainLines ends every line with LF, and drops the end-of-file mark of DOS.
func plainLines(text string) string { return lineEnds.Replace(strings.TrimSuffix(text, "\x1a")) }
