package signal

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Dissection is one run of the pdu command.
type Dissection struct {
	Options
	Channel string // empty: from the length
	Data    string
	JSON    bool
}

var traffic = []lmac.Channel{lmac.TCHS, lmac.TCHSHalf, lmac.TCH72, lmac.TCH48, lmac.TCH24}

// channels lists those of each direction. Of two with one length, the first is
// the more likely.
var channels = [2][]lmac.Channel{
	monitor.Downlink: append([]lmac.Channel{lmac.AACH, lmac.BSCH, lmac.SCHHD, lmac.BNCH, lmac.SCHF, lmac.STCH}, traffic...),
	monitor.Uplink:   append([]lmac.Channel{lmac.SCHHU, lmac.SCHF, lmac.STCH}, traffic...),
}

// Run prints the line that decode would print for the block.
func (d Dissection) Run(stdout io.Writer) error {
	a, err := d.air("pdu", func(a air) bool { return a.dissect != nil })
	if err != nil {
		return err
	}
	return a.dissect(d, stdout)
}

func (d Dissection) bits() (bits.String, error) {
	data, err := bits.Parse(strings.Join(strings.Fields(d.Data), ""))
	if err != nil {
		return nil, fmt.Errorf("the block is no string of bits: %w", err)
	}
	return data, nil
}

func (d Dissection) tetra(stdout io.Writer) error {
	direction := d.direction()
	data, err := d.bits()
	if err != nil {
		return err
	}
	channel, err := d.channel(direction, data)
	if err != nil {
		return err
	}
	m := monitor.Monitor{Direction: direction}
	reading := m.Read(mac.MCCH, mac.Block{Channel: channel, Bits: data})
	if d.Channel == "" && slices.Contains(reading.Names(), mac.SysInfo{}.Name()) && channel == lmac.SCHHD {
		reading.Block.Channel = lmac.BNCH
	}
	p := newPrinter(stdout, d.JSON)
	p.print(&block{Reading: reading}, moment{}, place{})
	return p.flush()
}

func (d Dissection) channel(direction monitor.Direction, data bits.String) (lmac.Channel, error) {
	if len(data) == 0 {
		return 0, errors.New("the block is empty")
	}
	if d.Channel == "" {
		var sizes []string
		for _, ch := range channels[direction] {
			if ch.Bits() == len(data) {
				return ch, nil
			}
			if (mac.Block{Channel: ch}).Signalling() {
				sizes = append(sizes, fmt.Sprintf("%v has %d", ch, ch.Bits()))
			}
		}
		return 0, fmt.Errorf("no block of %s has %d bits: %s", d.Air, len(data), strings.Join(sizes, ", "))
	}
	ch, err := lmac.ParseChannel(d.Channel)
	switch {
	case err != nil:
		return 0, fmt.Errorf("--channel: %w", err)
	case !slices.Contains(channels[direction], ch):
		return 0, fmt.Errorf("--channel %v does not exist on %s", ch, d.Air)
	case ch.Bits() != len(data):
		return 0, fmt.Errorf("a block of %v has %d bits, not %d", ch, ch.Bits(), len(data))
	}
	return ch, nil
}
