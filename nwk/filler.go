package nwk

import "github.com/pmrbench/pmrbench/phy/bits"

// Filler is a TL-SDU of at least one octet that no layer 3 protocol takes: it
// has the discriminator that is reserved for testing (18.5.21). Its other octets
// count up from first.
func Filler(octets int, first byte) bits.String {
	const testing = 7 << (8 - protocolBits)
	data := []byte{testing}
	for i := range octets - 1 {
		data = append(data, first+byte(i))
	}
	return bits.Unpack(data)
}
