package mac

import "fmt"

// Band places a carrier number in the spectrum (21.4.4.1, TS 100 392-15).
type Band struct {
	Number  uint8 `pdu:"band,4"`
	Offset  uint8 `pdu:"offset,2"`
	Spacing uint8 `pdu:"duplex_spacing,3"`
	Reverse bool  `pdu:"reverse,1"`
}

// Carrier is a pair of frequencies as SYSINFO gives it.
type Carrier struct {
	Number uint16 `pdu:"main_carrier,12"`
	Band
}

const (
	bandWidth     = 100_000_000
	carrierRaster = 25_000
)

var carrierOffsets = [4]int64{0, 6250, -6250, 12500}

// duplexSpacings is in kHz, by spacing field and band; a band left out is undefined.
var duplexSpacings = [8]map[uint8]int64{
	0: {1: 1600, 2: 10000, 3: 10000, 4: 10000, 5: 10000, 6: 10000},
	1: {1: 4500, 3: 36000, 4: 7000, 8: 45000, 9: 45000},
	2: {1: 0, 2: 0, 3: 0, 4: 0, 5: 0, 6: 0, 7: 0, 8: 0, 9: 0},
	3: {3: 8000, 4: 8000, 8: 18000, 9: 18000},
	4: {3: 18000, 4: 5000, 6: 30000, 7: 30000, 9: 39000},
	5: {4: 9500},
}

// CarrierAt is the carrier with this downlink frequency in Hz, and with the
// first duplex spacing of its band.
func CarrierAt(downlink int64) (Carrier, error) {
	for code, offset := range carrierOffsets {
		nominal := downlink - offset
		if nominal%carrierRaster != 0 {
			continue
		}
		c := Carrier{Number: uint16(nominal % bandWidth / carrierRaster)}
		c.Offset = uint8(code)
		c.Band.Number = uint8(min(max(nominal/bandWidth, 0), 15))
		for c.Spacing = 0; int(c.Spacing) < len(duplexSpacings); c.Spacing++ {
			if duplexSpacings[c.Spacing][c.Band.Number] > 0 {
				return c, nil
			}
		}
		return Carrier{}, fmt.Errorf("%d Hz is in no TETRA band (100 to 1000 MHz)", downlink)
	}
	return Carrier{}, fmt.Errorf("%d Hz is not a multiple of 6.25 kHz, as every TETRA carrier is", downlink)
}

// WithSpacing is the carrier with a duplex spacing in Hz, if its band has that one.
func (c Carrier) WithSpacing(hz int64) (Carrier, bool) {
	for code, byBand := range duplexSpacings {
		if kHz, ok := byBand[c.Band.Number]; ok && 1000*kHz == hz {
			c.Spacing = uint8(code)
			return c, true
		}
	}
	return c, false
}

// Downlink is the downlink frequency in Hz.
func (c Carrier) Downlink() int64 {
	return int64(c.Band.Number)*bandWidth + int64(c.Number)*carrierRaster + carrierOffsets[c.Offset%4]
}

// Uplink is the uplink frequency in Hz, if the duplex spacing is defined.
func (c Carrier) Uplink() (int64, bool) {
	kHz, ok := duplexSpacings[c.Spacing%8][c.Band.Number]
	return c.UplinkAt(1000 * kHz), ok
}

// UplinkAt is the uplink frequency for a duplex spacing in Hz, whatever the field says.
func (c Carrier) UplinkAt(spacing int64) int64 {
	if c.Reverse {
		return c.Downlink() + spacing
	}
	return c.Downlink() - spacing
}
