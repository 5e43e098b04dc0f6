package mac

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Block is the type-1 bits of one logical channel in one slot.
type Block struct {
	Channel lmac.Channel
	Half    Half
	Bits    bits.String
	Bad     bool // its check failed
}

// Signalling reports whether the block holds MAC PDUs rather than traffic.
func (b Block) Signalling() bool {
	switch b.Channel {
	case lmac.AACH, lmac.BSCH, lmac.BNCH, lmac.SCHHD, lmac.SCHF, lmac.SCHHU, lmac.STCH:
		return true
	}
	return false
}

// ParseDownlink returns the PDUs of a downlink block, as far as it can be read.
// Their SDUs share memory with the block.
func ParseDownlink(b Block) ([]PDU, error) { return parse(b, nullBits, downlinkHeader) }

// ParseUplink is ParseDownlink for an uplink block.
func ParseUplink(b Block) ([]PDU, error) { return parse(b, uplinkNullBits(b.Channel), uplinkHeader) }

// uplinkNullBits is the least room in which another PDU may start, with or
// without an event label (23.4.3.3).
func uplinkNullBits(ch lmac.Channel) int {
	if ch == lmac.SCHHU {
		return 36
	}
	return 37
}

type headerReader func(lmac.Channel, bits.String) (Header, int, error)

func parse(b Block, shortest int, read headerReader) ([]PDU, error) {
	if !b.Signalling() {
		return nil, nil
	}
	if len(b.Bits) != b.Channel.Bits() {
		return nil, fmt.Errorf("a block of %v has %d bits, not %d", b.Channel, b.Channel.Bits(), len(b.Bits))
	}
	var pdus []PDU
	for rest := b.Bits; len(pdus) == 0 || len(rest) >= shortest; {
		header, used, err := read(b.Channel, rest)
		if err != nil {
			return pdus, err
		}
		pdu := PDU{Header: header}
		if pdu.IsNull() {
			return append(pdus, pdu), nil
		}
		end, err := extent(header, used, len(rest))
		if err != nil {
			return pdus, err
		}
		pdu.SDU = rest[used:end:end]
		if framingOf(header).fill && !pdu.Encrypted() {
			pdu.SDU = withoutFill(pdu.SDU)
		}
		pdus, rest = append(pdus, pdu), rest[end:]
	}
	return pdus, nil
}

// extent is where a PDU ends. A length may point past the end of the block.
func extent(h Header, headerBits, room int) (int, error) {
	f := framingOf(h)
	switch _, bare := h.(AccessDefine); {
	case bare:
		return headerBits, nil
	case !f.sized:
		return room, nil
	case 8*f.octets < headerBits:
		return 0, fmt.Errorf("%s: length indication %d is shorter than the header", h.Name(), f.octets)
	}
	return min(8*f.octets, room), nil
}

// withoutFill drops the last 1 and the zeros after it (23.4.3.2).
func withoutFill(s bits.String) bits.String {
	end := max(bytes.LastIndexByte(s, 1), 0)
	return s[:end:end]
}

var errReservedType = errors.New("reserved MAC PDU type")

func downlinkHeader(ch lmac.Channel, s bits.String) (Header, int, error) {
	switch kind := s[:4].Uint(); {
	case ch == lmac.AACH:
		return readHeader[AccessAssign](s)
	case ch == lmac.BSCH:
		return readHeader[Sync](s)
	case kind>>2 == 0b00 && s[13:16].Uint() == 0:
		return readHeader[Null](s)
	case kind>>2 == 0b00:
		return readResource(s)
	case kind>>1 == 0b010:
		return readHeader[Frag](s)
	case kind>>1 == 0b011:
		return readHeader[EndDown](s)
	case kind == 0b1000:
		return readHeader[SysInfo](s)
	case kind == 0b1001:
		return readHeader[AccessDefine](s)
	case kind>>2 == 0b11 && ch == lmac.STCH:
		return readHeader[USignal](s)
	case kind>>1 == 0b110 && ch == lmac.SCHF:
		return readHeader[DBlck](s)
	}
	return nil, 0, errReservedType
}

// readResource leaves a ciphered channel allocation in the SDU, since its
// length cannot be told (EN 300 392-7).
func readResource(s bits.String) (Header, int, error) {
	if s[4:6].Uint() == 0 {
		return readHeader[Resource](s)
	}
	var h Resource
	used, err := codec.Decode(append(slices.Clip(s), make(bits.String, 64)...), &h)
	if err == nil {
		h.Allocation = nil
		used = headerBits(h)
	}
	if err != nil || used > len(s) {
		return nil, 0, errors.New("MAC-RESOURCE: the header runs past the end of the block")
	}
	return h, used, nil
}

func uplinkHeader(ch lmac.Channel, s bits.String) (Header, int, error) {
	switch kind := s[:3].Uint(); {
	case ch == lmac.SCHHU && s[0] == 0:
		return readHeader[Access](s)
	case ch == lmac.SCHHU:
		return readHeader[EndHU](s)
	case kind>>1 == 0b00:
		return readHeader[Data](s)
	case kind == 0b010:
		return readHeader[Frag](s)
	case kind == 0b011:
		return readHeader[EndUp](s)
	case kind>>1 == 0b11 && ch == lmac.STCH:
		return readHeader[USignal](s)
	case kind == 0b110:
		return readHeader[UBlck](s)
	}
	return nil, 0, errReservedType
}

func readHeader[H Header](s bits.String) (Header, int, error) {
	var h H
	used, err := codec.Decode(s, &h)
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", h.Name(), err)
	}
	return h, used, nil
}

// Identify reads from a BSCH block which cell sent it, and in which slot of the
// hyperframe.
func Identify(bsch Block) (ident.Cell, tdma.Time, bool) {
	pdus, err := ParseDownlink(bsch)
	if bsch.Bad || err != nil || len(pdus) == 0 {
		return ident.Cell{}, 0, false
	}
	sync, ok := pdus[0].Header.(Sync)
	if !ok || sync.Frame < 1 || sync.Frame > 18 || sync.Multiframe < 1 || sync.Multiframe > 60 {
		return ident.Cell{}, 0, false
	}
	// D-MLE-SYNC starts with the network's identity, which scrambling needs.
	cell := ident.Cell{Colour: sync.Colour}
	_, err = codec.Decode(pdus[0].SDU, &cell.MNI)
	return cell, tdma.At(int(sync.Multiframe), int(sync.Frame), sync.Timeslot), err == nil
}
