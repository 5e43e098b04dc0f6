// Package bits holds the bit strings that pass between layers.
package bits

import "fmt"

// String is a string of bits, one byte (0 or 1) a bit, first on air first.
// Nothing on these air interfaces is octet aligned, so this form lets plain
// slicing and append do the work.
type String []byte

// Parse reads a string of the characters 0 and 1.
func Parse(text string) (String, error) {
	s := make(String, 0, len(text))
	for _, c := range text {
		if c != '0' && c != '1' {
			return nil, fmt.Errorf("character %d is %q, want 0 or 1", len(s)+1, c)
		}
		s = append(s, byte(c-'0'))
	}
	return s, nil
}

// Must is Parse for constants: it panics on a bad character.
func Must(text string) String {
	s, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return s
}

// Unpack spreads octets into bits, most significant first.
func Unpack(octets []byte) String {
	s := make(String, 0, 8*len(octets))
	for _, o := range octets {
		s = s.AppendUint(uint64(o), 8)
	}
	return s
}

// Pack gathers the bits into octets, most significant first, padded with zeros.
func (s String) Pack() []byte {
	octets := make([]byte, (len(s)+7)/8)
	for i, b := range s {
		octets[i/8] |= b << (7 - i%8)
	}
	return octets
}

// AppendUint appends the low width bits of v, most significant first.
func (s String) AppendUint(v uint64, width int) String {
	for i := width - 1; i >= 0; i-- {
		s = append(s, byte(v>>i)&1)
	}
	return s
}

// Uint reads up to 64 bits as a number, most significant first.
func (s String) Uint() uint64 {
	var v uint64
	for _, b := range s {
		v = v<<1 | uint64(b)
	}
	return v
}

// AppendText appends the bits as the characters 0 and 1. It never fails.
func (s String) AppendText(text []byte) ([]byte, error) {
	for _, b := range s {
		text = append(text, '0'+b)
	}
	return text, nil
}

// MarshalText writes the bits as the characters 0 and 1.
func (s String) MarshalText() ([]byte, error) {
	return s.AppendText(make([]byte, 0, len(s)))
}

// UnmarshalText is the inverse of MarshalText.
func (s *String) UnmarshalText(text []byte) (err error) {
	*s, err = Parse(string(text))
	return err
}

func (s String) String() string {
	text, _ := s.MarshalText()
	return string(text)
}
