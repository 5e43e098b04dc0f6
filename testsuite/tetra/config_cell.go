package tetra

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
)

// Cell describes the cell that the tester plays.
type Cell struct {
	Frequency     radio.Hz         `toml:"frequency" range:"100000000,999975000" example:"422012500" help:"Downlink carrier in Hz. There is no default; the virtual air needs none."`
	DuplexSpacing radio.Hz         `toml:"duplex_spacing" range:"100000,99000000" example:"10000000" help:"Hz between downlink and uplink. The default is the first that the standard has for the band."`
	DuplexCode    uint8            `toml:"duplex_code" range:"0,7" help:"What is broadcast for a spacing outside the standard's table. The handset must be programmed to match."`
	Reverse       bool             `toml:"reverse" help:"Reverse operation: the uplink is above the downlink."`
	MCC           ident.MCC        `toml:"mcc" range:"0,1023" help:"Mobile country code. The handset must be programmed for this network."`
	MNC           ident.MNC        `toml:"mnc" range:"0,16383" help:"Mobile network code."`
	ColourCode    ident.ColourCode `toml:"colour_code" range:"1,63" help:"Colour code."`
	LocationArea  ident.LA         `toml:"location_area" range:"1,16383" help:"Location area."`
}

// setUplink sets the fields of SYSINFO that place the uplink (21.4.4.1).
func (c Cell) setUplink(n *cell.Network) error {
	n.Carrier.Reverse = c.Reverse
	if c.DuplexSpacing == 0 {
		return nil
	}
	if c.DuplexSpacing%6250 != 0 {
		return fmt.Errorf("cell.duplex_spacing: %d Hz is not a multiple of 6.25 kHz", c.DuplexSpacing)
	}
	var standard bool
	if n.Carrier, standard = n.Carrier.WithSpacing(int64(c.DuplexSpacing)); !standard {
		n.Carrier.Spacing, n.Spacing = c.DuplexCode, c.DuplexSpacing
	}
	return nil
}
