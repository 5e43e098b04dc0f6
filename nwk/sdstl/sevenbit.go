package sdstl

import (
	"fmt"
	"slices"
)

// alphabet is the GSM default alphabet (29.5.4.3).
var alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ" +
	` !"#¤%&'()*+,-./0123456789:;<=>?` +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§" +
	"¿abcdefghijklmnopqrstuvwxyzäöñüà")

// escape makes the next code one of the extension table.
const escape = 0x1B

var extension = map[byte]rune{
	0x0A: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2F: '\\', 0x3C: '[', 0x3D: '~', 0x3E: ']', 0x40: '|', 0x65: '€',
}

func encodeSevenBit(text string) ([]byte, error) {
	var septets []byte
	for _, r := range text {
		codes := septetsOf(r)
		if codes == nil {
			return nil, fmt.Errorf("%q is not in %v", r, SevenBit)
		}
		septets = append(septets, codes...)
	}
	// Seven spare bits would read as "@", so they hold a carriage return
	// (29.5.4.2). A real one in that place is doubled so that it survives.
	if len(septets)%8 == 7 || endsInFiller(septets) {
		septets = append(septets, '\r')
	}
	octets := make([]byte, (7*len(septets)+7)/8)
	for i := range 7 * len(septets) {
		octets[i/8] |= septets[i/7] >> (i % 7) & 1 << (i % 8)
	}
	return octets, nil
}

func septetsOf(r rune) []byte {
	if i := slices.Index(alphabet, r); i >= 0 && i != escape {
		return []byte{byte(i)}
	}
	for code, extended := range extension {
		if extended == r {
			return []byte{escape, code}
		}
	}
	return nil
}

func endsInFiller(septets []byte) bool {
	n := len(septets)
	return n > 0 && n%8 == 0 && septets[n-1] == '\r'
}

func decodeSevenBit(octets []byte) string {
	septets := make([]byte, 8*len(octets)/7)
	for i := range 7 * len(septets) {
		septets[i/7] |= octets[i/8] >> (i % 8) & 1 << (i % 7)
	}
	if endsInFiller(septets) {
		septets = septets[:len(septets)-1]
	}
	var text []rune
	for i, code := range septets {
		if r, ok := extension[code]; ok && i > 0 && septets[i-1] == escape {
			text = append(text, r)
		} else if code != escape {
			text = append(text, alphabet[code])
		}
	}
	return string(text)
}
