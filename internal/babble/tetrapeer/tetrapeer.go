// Package tetrapeer makes arbitrary PDUs and blocks of TETRA V+D, for tests.
package tetrapeer

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Peer is a handset or a cell that may send anything.
type Peer struct{ babble.Source }

// New returns the peer of a seed.
func New(seed uint64) Peer { return Peer{babble.New(seed)} }

// Decoder is nwk.DecodeUplink or nwk.DecodeDownlink.
type Decoder func(bits.String) (nwk.PDU, error)

func (d Decoder) check(sdu bits.String) error {
	_, err := d(sdu)
	return err
}

// Layer3 returns the TL-SDU of any PDU of MM, CMCE or MLE.
func (s Peer) Layer3(decode Decoder) bits.String {
	for {
		sdu := bits.String{}.AppendUint(uint64(babble.Pick(s.Source, nwk.MM, nwk.CMCE, nwk.CMCE, nwk.MLE)), 3)
		if sdu, ok := babble.Fit(append(sdu.AppendUint(s.Uint64N(32), 5), s.Bits(200)...), decode.check); ok {
			return sdu
		}
	}
}

// Layer3Like returns a TL-SDU that can be read, and is most often of the same PDU type as sdu.
func (s Peer) Layer3Like(sdu bits.String, decode Decoder) bits.String {
	return s.Like(sdu, decode.check)
}

// LLC returns a TM-SDU: most often a basic link PDU with one of layer 3 in it.
func (s Peer) LLC(decode Decoder) bits.String {
	if s.OneIn(4) {
		return s.Like(slices.Concat(bits.String{}.AppendUint(8+s.Uint64N(8), 4), s.Bits(40)), func(b bits.String) error {
			_, err := llc.Decode(b)
			return err
		})
	}
	payload := llc.Payload{SDU: s.Layer3(decode), Check: babble.Pick(s.Source, llc.NoFCS, llc.NoFCS, llc.NoFCS, llc.GoodFCS, llc.BadFCS)}
	nr, ns := llc.Number(s.IntN(2)), llc.Number(s.IntN(2))
	sdu, _ := llc.Encode(babble.Pick[llc.PDU](s.Source, // every field is in range
		llc.BLData{NS: ns, Payload: payload}, llc.BLAData{NR: nr, NS: ns, Payload: payload}, llc.BLUData{Payload: payload}, llc.BLAck{NR: nr},
	))
	return sdu
}

// Uplink returns the blocks of one burst, most often from the given handset.
func (s Peer) Uplink(from ident.SSI) []mac.Block {
	channel := babble.Pick(s.Source, lmac.SCHHU, lmac.SCHHU, lmac.SCHF, lmac.SCHF, lmac.STCH, lmac.TCHS)
	blocks := []mac.Block{s.uplinkBlock(channel, from)}
	switch channel {
	case lmac.SCHHU:
		blocks[0].Half = babble.Pick(s.Source, mac.First, mac.Second)
	case lmac.STCH:
		blocks = append(blocks, s.uplinkBlock(babble.Pick(s.Source, lmac.STCH, lmac.TCHSHalf), from))
		blocks[0].Half, blocks[1].Half = mac.First, mac.Second
	default:
	}
	return blocks
}

func (s Peer) uplinkBlock(channel lmac.Channel, from ident.SSI) mac.Block {
	source := mac.Source{Type: babble.Pick(s.Source, mac.FromSSI, mac.FromSSI, mac.FromSSI, mac.SourceType(s.IntN(4))), SSI: from}
	asks, capacity := s.OneIn(4), mac.Capacity(s.IntN(16))
	first := asks && s.OneIn(2)
	var opening, end mac.Header = mac.Data{Source: source, Request: asks, Fragmented: first, Reservation: capacity}, mac.EndUp{}
	if channel == lmac.SCHHU {
		opening, end = mac.Access{Source: source, Optional: true, Request: asks, Fragmented: first, Reservation: capacity}, mac.EndHU{}
	}
	return s.block(channel, nwk.DecodeUplink, babble.Pick[mac.Header](s.Source, opening, opening, opening, opening, mac.Frag{}, end))
}

// Downlink returns a block of signalling, most often to the given handset.
func (s Peer) Downlink(channel lmac.Channel, to ident.SSI) mac.Block {
	h := mac.Resource{Address: mac.To(to), RandomAccessFlag: s.OneIn(2)}
	if s.OneIn(3) {
		h.Grant = &mac.Grant{Capacity: mac.Capacity(s.IntN(16)), Delay: babble.Pick(s.Source, 0, mac.NextFrame18, mac.WaitForGrant)}
	}
	return s.block(channel, nwk.DecodeDownlink, babble.Pick[mac.Header](s.Source, h, h, h, h, mac.Frag{}, mac.EndDown{}))
}

// block gives the header an SDU that fits, and sometimes spoils the result.
func (s Peer) block(channel lmac.Channel, decode Decoder, h mac.Header) mac.Block {
	b := mac.Block{Channel: channel, Bits: s.Bits(channel.Bits())}
	for try := 0; try < 4 && b.Signalling(); try++ {
		if packed, err := mac.Pack(channel, mac.PDU{Header: h, SDU: s.LLC(decode)}); err == nil {
			if s.OneIn(4) {
				copy(packed.Bits, s.Mutate(packed.Bits))
			}
			return packed
		}
	}
	return b
}
