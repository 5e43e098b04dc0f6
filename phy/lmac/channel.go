// Package lmac is the channel coding of TETRA's lower MAC (EN 300 392-2 clause
// 8; speech: EN 300 395-2 clause 5).
//
// The standard numbers the bits after each step: type-1 is the MAC block,
// type-2 has the block code and tail, type-3 the convolutional code, type-4 is
// interleaved and type-5 scrambled.
package lmac

import (
	"fmt"
	"strings"
)

// Channel is a logical channel, which decides how a block is coded.
type Channel uint8

// The logical channels of phase modulation (9.2).
const (
	AACH     Channel = iota // access assignment
	BSCH                    // broadcast synchronisation
	BNCH                    // broadcast network
	SCHHD                   // half-slot signalling, downlink
	SCHF                    // full-slot signalling
	SCHHU                   // half-slot signalling, uplink
	STCH                    // signalling stolen from traffic
	TCHS                    // speech: codec frames A and B
	TCHSHalf                // speech after stealing: frame B alone
	TCH72                   // 7.2 kbit/s data, unprotected
	TCH48                   // 4.8 kbit/s data
	TCH24                   // 2.4 kbit/s data
)

const (
	maxCodedBits = 432
	tailBits     = 4
)

// scheme is one channel's coding (8.3.1).
type scheme struct {
	name        string
	bits, coded int
	block       blockCode
	rcpc        *rcpc // nil without a convolutional code
	interleaver interleaver
}

var schemes = [...]scheme{
	AACH:     {"AACH", 14, 30, nil, nil, straight(30)},
	BSCH:     signalling("BSCH", 60, 11),
	BNCH:     signalling("BNCH", 124, 101),
	SCHHD:    signalling("SCH/HD", 124, 101),
	SCHF:     signalling("SCH/F", 268, 103),
	SCHHU:    signalling("SCH/HU", 92, 13),
	STCH:     signalling("STCH", 124, 101),
	TCHS:     {"TCH/S", 274, 432, fullSpeech, fullSpeechRCPC, matrixInterleaver(24, 18)},
	TCHSHalf: {"TCH/S-half", 137, 216, halfSpeech, halfSpeechRCPC, blockInterleaver(216, 101)},
	TCH72:    {"TCH/7.2", 432, 432, unchecked{}, nil, straight(432)},
	TCH48:    data("TCH/4.8", 288, rate292of432),
	TCH24:    data("TCH/2.4", 144, rate148of432),
}

func signalling(name string, bits, stride int) scheme {
	type2 := bits + crcBits + tailBits
	coded := type2 * 3 / 2
	code := newRCPC(dataMother, 0, segment{type2, coded, rate2of3})
	return scheme{name, bits, coded, crc16{}, code, blockInterleaver(coded, stride)}
}

func data(name string, bits int, p puncturing) scheme {
	code := newRCPC(dataMother, 0, segment{bits + tailBits, maxCodedBits, p})
	return scheme{name, bits, maxCodedBits, unchecked{}, code, blockInterleaver(maxCodedBits, 103)}
}

// ParseChannel reads a channel's name, in any letter case.
func ParseChannel(name string) (Channel, error) {
	var names []string
	for ch, s := range schemes {
		if strings.EqualFold(name, s.name) {
			return Channel(ch), nil
		}
		names = append(names, s.name)
	}
	return 0, fmt.Errorf("unknown channel %q, want one of %s", name, strings.Join(names, ", "))
}

// Bits is the length of the channel's MAC block, in type-1 bits.
func (ch Channel) Bits() int { return schemes[ch].bits }

// CodedBits is the length of a block on air, in type-5 bits.
func (ch Channel) CodedBits() int { return schemes[ch].coded }

func (ch Channel) String() string {
	if int(ch) >= len(schemes) {
		return fmt.Sprintf("channel %d", uint8(ch))
	}
	return schemes[ch].name
}

// MarshalText writes the channel's name.
func (ch Channel) MarshalText() ([]byte, error) { return []byte(ch.String()), nil }

// UnmarshalText is the inverse of MarshalText.
func (ch *Channel) UnmarshalText(text []byte) (err error) {
	*ch, err = ParseChannel(string(text))
	return err
}
