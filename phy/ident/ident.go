// Package ident holds the TETRA identities (EN 300 392-1 clause 7). Every layer
// uses them, from the scrambler up.
package ident

import (
	"fmt"
	"strconv"
	"strings"
)

type (
	// SSI is a 24-bit short subscriber identity, of a handset or a group.
	SSI uint32
	// MCC is a 10-bit mobile country code.
	MCC uint16
	// MNC is a 14-bit mobile network code.
	MNC uint16
	// LA is a 14-bit location area.
	LA uint16
	// ColourCode is the 6 bits that tell neighbouring cells apart.
	ColourCode uint8
)

// Everyone is the broadcast address.
const Everyone SSI = 1<<24 - 1

// MNI is a mobile network identity, also called the address extension.
type MNI struct {
	MCC MCC `pdu:"mcc,10"`
	MNC MNC `pdu:"mnc,14"`
}

// Cell is the extended colour code, from which a cell's scrambling follows
// (EN 300 392-2, 23.2.1).
type Cell struct {
	MNI
	Colour ColourCode
}

// ParseCell reads "MCC/MNC/CC".
func ParseCell(text string) (Cell, error) {
	parts := strings.Split(text, "/")
	if len(parts) != 3 {
		return Cell{}, fmt.Errorf("%q is not of the form MCC/MNC/CC, such as 901/4321/23", text)
	}
	var values [3]uint64
	for i, field := range []struct {
		name  string
		width int
	}{{"MCC", 10}, {"MNC", 14}, {"colour code", 6}} {
		v, err := strconv.ParseUint(strings.TrimSpace(parts[i]), 10, field.width)
		if err != nil {
			return Cell{}, fmt.Errorf("%s %q is not a number from 0 to %d", field.name, parts[i], 1<<field.width-1)
		}
		values[i] = v
	}
	return Cell{MNI{MCC(values[0]), MNC(values[1])}, ColourCode(values[2])}, nil
}

func (c Cell) String() string { return fmt.Sprintf("%d/%d/%d", c.MCC, c.MNC, c.Colour) }
