package dmmac

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

var (
	errRelayed   = errors.New("a repeater's or gateway's layout is not supported")
	errEncrypted = errors.New("it is encrypted")
	errNoFill    = errors.New("fill bits are indicated, but no 1 begins them")
)

// Parse reads a signalling block. body is what follows the header, without fill
// bits. The header is given even with an error, if it could be read.
func Parse(b Block) (h Header, body bits.String, err error) {
	if !b.Channel.Signalling() || len(b.Bits) != b.Channel.Bits() {
		return nil, nil, fmt.Errorf("%d bits of %v are no signalling block", len(b.Bits), b.Channel)
	}
	switch pduType := b.Bits[:2].Uint(); {
	case b.Channel == SCHS:
		sync, _ := take[Sync](b.Bits)
		return sync, nil, sync.check()
	case b.Channel == SCHH:
		sync, rest := take[SyncH](b.Bits)
		body, err = unfill(rest, sync.Fill)
		return sync, body, err
	case pduType == typeData:
		return parseData(b.Bits)
	case pduType == typeFrag:
		frag, _ := take[Frag](b.Bits)
		frag.SDU, err = unfill(frag.SDU, frag.Fill)
		return frag, nil, err
	case pduType == typeUSignal && b.Channel == STCH:
		signal, _ := take[USignal](b.Bits)
		return signal, nil, nil
	default:
		return nil, nil, fmt.Errorf("MAC PDU type %d is reserved on %v", pduType, b.Channel)
	}
}

func parseData(s bits.String) (Header, bits.String, error) {
	start, _ := take[Null](s)
	if start.IsNull {
		return start, nil, nil
	}
	data, rest := take[Data](s)
	if data.Encryption != 0 {
		return start, nil, errEncrypted
	}
	body, err := unfill(rest, data.Fill)
	return data, body, err
}

// take reads a header from a whole block, which is always long enough.
func take[H Header](s bits.String) (h H, rest bits.String) {
	used, _ := codec.Decode(s, &h)
	return h, s[used:]
}

// unfill deletes fill bits: a 1, and zeros to the end of the block (8.5.5.2).
func unfill(s bits.String, filled bool) (bits.String, error) {
	if !filled {
		return s, nil
	}
	end := bytes.LastIndexByte(s, 1)
	if end < 0 {
		return nil, errNoFill
	}
	return s[:end], nil
}

// Pack is the inverse of Parse. It sets the fill bit indication, except in a Null
// PDU, of which radios send both forms.
func Pack(ch Channel, h Header, body bits.String) (Block, error) {
	s, err := codec.Append(make(bits.String, 0, ch.Bits()), h)
	if err != nil {
		return Block{}, fmt.Errorf("%s: %w", h.Name(), err)
	}
	s = append(s, body...)
	if len(s) > ch.Bits() {
		return Block{}, fmt.Errorf("%s: %d bits do not fit the %d of %v", h.Name(), len(s), ch.Bits(), ch)
	}
	filled := len(s) < ch.Bits()
	if null, ok := h.(Null); ok {
		filled = null.Fill
	}
	if at, ok := fillIndication(h); ok {
		s[at] = 0
		if filled {
			s[at], s = 1, append(s, 1)
		}
	}
	return Block{Channel: ch, Bits: append(s, make(bits.String, ch.Bits()-len(s))...)}, nil
}

// fillIndication is where in the header that bit is.
func fillIndication(h Header) (offset int, ok bool) {
	switch h.(type) {
	case SyncH:
		return 10, true
	case Null, Data:
		return 2, true
	case Frag:
		return 3, true
	}
	return 0, false
}
