package sdstl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Coding is a text coding scheme (29.5.4.1).
type Coding uint8

// The coding schemes that the standard recommends; no other is supported.
const (
	SevenBit Coding = 0
	Latin1   Coding = 1
	UCS2     Coding = 26 // with the UTF-16BE extension
)

func (c Coding) String() string {
	switch c {
	case SevenBit:
		return "the 7-bit alphabet"
	case Latin1:
		return "ISO 8859-1"
	case UCS2:
		return "UCS-2"
	}
	return fmt.Sprintf("text coding scheme %d", uint8(c))
}

func (c Coding) encode(text string) ([]byte, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the text is not valid UTF-8")
	}
	switch c {
	case SevenBit:
		return encodeSevenBit(text)
	case Latin1:
		return encodeLatin1(text)
	case UCS2:
		return binary.Append(nil, binary.BigEndian, utf16.Encode([]rune(text)))
	}
	return nil, fmt.Errorf("%v is not supported", c)
}

func (c Coding) decode(octets []byte) (string, error) {
	switch c {
	case SevenBit:
		return decodeSevenBit(octets), nil
	case Latin1:
		return decodeLatin1(octets), nil
	case UCS2:
		return decodeUCS2(octets)
	}
	return "", fmt.Errorf("%v is not supported", c)
}

func encodeLatin1(text string) (octets []byte, err error) {
	for _, r := range text {
		if r > unicode.MaxLatin1 {
			return nil, fmt.Errorf("%q is not in %v", r, Latin1)
		}
		octets = append(octets, byte(r))
	}
	return octets, nil
}

func decodeLatin1(octets []byte) string {
	runes := make([]rune, len(octets))
	for i, o := range octets {
		runes[i] = rune(o)
	}
	return string(runes)
}

func decodeUCS2(octets []byte) (string, error) {
	if len(octets)%2 != 0 {
		return "", fmt.Errorf("%v text has an odd number of octets", UCS2)
	}
	var units []uint16
	for pair := range slices.Chunk(octets, 2) {
		units = append(units, binary.BigEndian.Uint16(pair))
	}
	return string(utf16.Decode(units)), nil
}
