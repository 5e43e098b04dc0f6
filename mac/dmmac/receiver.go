package dmmac

import (
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Receiver decodes bursts. It needs to be told nothing: it learns each colour
// code from the DSB that begins a transmission. The zero value is ready for use.
type Receiver struct {
	coder  lmac.Coder
	reader Reader
	// The colour codes of the last two call transactions. The old master may
	// still be repeating its last message when the new one is announced.
	colour, former lmac.Scrambling
}

// Receive reads the blocks of the next burst.
func (r *Receiver) Receive(b *burst.Received) []Reading {
	switch b.Kind {
	case burst.DirectSync:
		first := r.reader.Read(r.decode(SCHS, 0, b.Data[:]))
		second := r.reader.Read(r.decode(SCHH, 0, b.Data[lmac.BSCH.CodedBits():]))
		if second.Part == Whole {
			r.learn(second.Message.Envelope)
		}
		return []Reading{first, second}
	case burst.DirectSplit:
		return r.stolenSlot(b.Data[:])
	case burst.Direct:
		return []Reading{r.reader.Read(r.fullSlot(b.Data[:]))}
	}
	return nil
}

func (r *Receiver) learn(e Envelope) {
	if e.Type.announcesTraffic() && e.Colour() != r.colour {
		r.colour, r.former = e.Colour(), r.colour
	}
}

// fullSlot is a fragment if one is due, and else speech: the burst does not say.
func (r *Receiver) fullSlot(soft []int8) Block {
	if r.reader.missing == 0 {
		return r.decode(TCHS, r.colour, soft)
	}
	return r.decode(SCHF, r.reader.partial.Colour(), soft)
}

func (r *Receiver) stolenSlot(soft []int8) []Reading {
	colour := r.colour
	block := r.decode(STCH, colour, soft)
	if block.Bad {
		if other := r.decode(STCH, r.former, soft); !other.Bad {
			colour, block = r.former, other
		}
	}
	first, soft := r.reader.Read(block), soft[lmac.STCH.CodedBits():]

	var stolen bool
	switch h := first.Header.(type) {
	case Null:
		stolen = h.SecondStolen
	case Data:
		stolen = h.SecondStolen
	case USignal:
		stolen = h.SecondStolen
	default: // the first half does not say, so the CRC must
		stolen = !r.decode(STCH, colour, soft).Bad
	}
	second := TCHSHalf
	if stolen {
		second = STCH
	}
	return []Reading{first, r.reader.Read(r.decode(second, colour, soft))}
}

func (r *Receiver) decode(ch Channel, colour lmac.Scrambling, soft []int8) Block {
	type1, ok := r.coder.Decode(nil, channels[ch].coding, colour, soft)
	return Block{Channel: ch, Bits: type1, Bad: !ok}
}
