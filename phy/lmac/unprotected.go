package lmac

import "github.com/pmrbench/pmrbench/phy/bits"

// Class0 picks the bits that go unprotected out of a block of TCH/S.
func Class0(speech bits.String) bits.String {
	return fullSpeech.encode(nil, speech)[:2*class0Bits]
}
