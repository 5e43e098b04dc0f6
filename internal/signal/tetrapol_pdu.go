package signal

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// bareTSDU is the value of --channel for a TSDU without the layers below.
const bareTSDU = "TSDU"

var polChannels = [2][]polmac.Channel{
	monitor.Downlink: {polmac.SDCH, polmac.BCH, polmac.PCH, polmac.RCH, polmac.SCH, polmac.VCH, polmac.TCH},
	monitor.Uplink:   {polmac.SDCH, polmac.RACH, polmac.SCH, polmac.VCH, polmac.TCH},
}

// tetrapol tells by their number what the bits are.
func (d Dissection) tetrapol(stdout io.Writer) error {
	data, err := d.bits()
	if err != nil {
		return err
	}
	if len(data) == 0 {
		return errors.New("the block is empty")
	}
	p := &polPrinter{printer: newPrinter(stdout, d.JSON)}
	if strings.EqualFold(d.Channel, bareTSDU) {
		err = d.polTSDU(p, data)
	} else {
		err = d.polBlock(p, data)
	}
	return errors.Join(err, p.flush())
}

func (d Dissection) polMonitor() *polmonitor.Monitor {
	return polmonitor.New(d.direction() == monitor.Uplink, d.profile().Link, d.profile().Codec)
}

func (d Dissection) polTSDU(p *polPrinter, data bits.String) error {
	if len(data)%8 != 0 {
		return fmt.Errorf("%d bits are no TETRAPOL block: a data frame has %d, a voice frame %d, a frame as on air %d, and a message or TSDU whole octets",
			len(data), polframe.DataBits, polframe.VoiceBits, polframe.Length)
	}
	p.block(bareTSDU, d.polMonitor().ReadTSDU(polframe.Octets(data)), data)
	return nil
}

func (d Dissection) polBlock(p *polPrinter, data bits.String) error {
	channel, err := d.polChannel()
	if err != nil {
		return err
	}
	const blockBits = 8 * polmac.BlockSize
	var r *polmonitor.Reading
	frame, notFrame := polframe.ParseBits(data)
	switch m, access := d.polMonitor(), d.profile().MAC; {
	case len(data) == polframe.AccessBits && d.direction() == monitor.Uplink && (d.Channel == "" || channel == polmac.RACH):
		r = m.ReadAccess(access.AccessAddress(uint16(data.Uint())))
	case channel == polmac.RACH:
		return fmt.Errorf("a block of RACH has %d bits, not %d", polframe.AccessBits, len(data))
	case notFrame == nil:
		r = d.polName(m.Read(channel, &frame))
	case len(data)%blockBits == 0 && len(data) <= polmac.MaxBlocks*blockBits:
		r = d.polName(m.ReadMessage(channel, polframe.Octets(data)))
	default:
		if f, ok := polOnAir(data); ok {
			p.frame(polmonitor.Placed{Received: f}, d.polName(m.Read(channel, &f.Frame)), polPlace{})
			return nil
		}
		return d.polTSDU(p, data)
	}
	p.block(r.Channel.String(), r, data)
	return nil
}

// polOnAir decodes the bits m of one frame, in whatever coding they have.
func polOnAir(data bits.String) (*polframe.Received, bool) {
	var receiver polframe.BitReceiver
	receiver.Write(data)
	lock, evidence := receiver.Find(0)
	f := new(polframe.Received)
	receiver.Read(lock, f)
	return f, len(data) == polframe.Length && evidence > 0 && f.Sound()
}

func (d Dissection) polChannel() (polmac.Channel, error) {
	if d.Channel == "" {
		return polmac.SDCH, nil
	}
	known := polChannels[d.direction()]
	i := slices.IndexFunc(known, func(c polmac.Channel) bool { return strings.EqualFold(c.String(), d.Channel) })
	if i < 0 {
		return 0, fmt.Errorf("--channel %q does not exist on %s: use one of %v, or %s", d.Channel, d.Air, known, bareTSDU)
	}
	return known[i], nil
}

// polName gives a reading the channel that its content belongs on, unless the user named one.
func (d Dissection) polName(r *polmonitor.Reading) *polmonitor.Reading {
	_, bch := r.Frame.SystemInfo()
	circuit := r.Content == polmonitor.Voice || r.Frame.Command == pollink.UIVCH || r.Frame.Command == pollink.UICD
	switch {
	case d.Channel != "":
	case circuit && r.Uplink:
		r.Channel = polmac.TCH
	case circuit:
		r.Channel = polmac.VCH
	case bch:
		r.Channel = polmac.BCH
	}
	return r
}
