package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
)

// Cell describes the cell that the tester plays.
type Cell struct {
	Frequency    radio.Hz         `toml:"frequency" range:"100000000,999975000" example:"422012500" help:"Downlink carrier in Hz. There is no default; the virtual air needs none."`
	MCC          ident.MCC        `toml:"mcc" range:"0,1023" help:"Mobile country code. The handset must be programmed for this network."`
	MNC          ident.MNC        `toml:"mnc" range:"0,16383" help:"Mobile network code."`
	ColourCode   ident.ColourCode `toml:"colour_code" range:"1,63" help:"Colour code."`
	LocationArea ident.LA         `toml:"location_area" range:"1,16383" help:"Location area."`
}

func (Cell) setUplink(*cell.Network) error { return nil }
