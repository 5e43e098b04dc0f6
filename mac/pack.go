package mac

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Pack builds a block from PDUs (23.4.2.2, 23.4.2.3). It works out their fill
// bits and length indications, and fills what is left. A Null PDU is the
// caller's to add.
func Pack(ch lmac.Channel, pdus ...PDU) (Block, error) {
	size := ch.Bits()
	s := make(bits.String, 0, size)
	for _, p := range pdus {
		var err error
		if s, err = appendPDU(s, p, size); err != nil {
			return Block{}, fmt.Errorf("%s in %v: %w", p.Header.Name(), ch, err)
		}
	}
	return Block{Channel: ch, Bits: fill(s, size)}, nil
}

func appendPDU(block bits.String, p PDU, size int) (bits.String, error) {
	start := len(block)
	block, err := codec.Append(block, p.Header)
	if err != nil {
		return nil, err
	}
	length := len(block) + len(p.SDU) - start
	if start+length > size {
		return nil, fmt.Errorf("%d bits do not fit in the %d left", length, size-start)
	}
	if _, bare := p.Header.(AccessDefine); bare {
		return block, nil
	}
	if p.IsNull() {
		// What follows a Null PDU is fill. On the uplink its header says so.
		block, err = codec.Append(block[:start], framed(p.Header, framing{fill: start+length < size}))
		return fill(block, size), err
	}
	f, end := framingOf(p.Header), size
	if f.sized {
		f.octets = (length + 7) / 8
		end = min(start+8*f.octets, size)
	}
	f.fill = start+length < end
	block, err = codec.Append(block[:start], framed(p.Header, f))
	return fill(append(block, p.SDU...), end), err
}

// fill pads s to size with a 1 and then zeros.
func fill(s bits.String, size int) bits.String {
	for bit := byte(1); len(s) < size; bit = 0 {
		s = append(s, bit)
	}
	return s
}

func headerBits(h Header) int {
	s, err := codec.Append(make(bits.String, 0, 128), h)
	if err != nil {
		panic(fmt.Sprintf("mac: %s: %v", h.Name(), err))
	}
	return len(s)
}

// packer gathers the PDUs of one block for the machines.
type packer struct {
	channel lmac.Channel
	pdus    []PDU
	used    int
}

// room is how much of an SDU fits behind h; it is negative if h itself does not.
func (p *packer) room(h Header) int { return p.channel.Bits() - p.used - headerBits(h) }

func (p *packer) add(h Header, sdu bits.String) {
	p.pdus = append(p.pdus, PDU{h, sdu})
	if _, bare := h.(AccessDefine); bare || framingOf(h).sized {
		p.used += (headerBits(h) + len(sdu) + 7) / 8 * 8
	} else {
		p.used = p.channel.Bits()
	}
}

// block closes the block, with null if a receiver would look for another PDU.
// The machines only add what fits, so an error here is a defect.
func (p *packer) block(half Half, null Header, shortest int) Block {
	if p.channel.Bits()-p.used >= shortest {
		p.pdus = append(p.pdus, PDU{Header: null})
	}
	b, err := Pack(p.channel, p.pdus...)
	if err != nil {
		panic("mac: " + err.Error())
	}
	b.Half = half
	return b
}

func (p *packer) downlink(half Half) Block {
	return p.block(half, Null{Length: nullBits / 8}, nullBits)
}

func (p *packer) uplink(half Half, from Source) Block {
	var null Header = Data{Source: from}
	if p.channel == lmac.SCHHU {
		null = Access{Source: from, Optional: true}
	}
	return p.block(half, null, uplinkNullBits(p.channel))
}
