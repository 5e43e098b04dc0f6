package signal

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

func tetrapolDownlink() air {
	return air{name: "tetrapol-dl", decode: Decoding.tetrapol, dissect: Dissection.tetrapol, generate: Generation.tetrapol}
}

func tetrapolUplink() air {
	return air{name: "tetrapol-ul", decode: Decoding.tetrapol, dissect: Dissection.tetrapol}
}

func (o Options) polMonitor() *polmonitor.Monitor {
	return polmonitor.New(o.direction() == monitor.Uplink, pollink.DefaultParameters(), tsdu.Default())
}

// polDecoder takes a recording's frames to the output.
type polDecoder struct {
	source  polSource
	access  polmac.Parameters
	monitor *polmonitor.Monitor
	printer polPrinter
	trace   *traceFile
	// How many frames there were, and how many in the polarity of the other direction.
	frames, mirrored int
}

func (d Decoding) tetrapol(stdout io.Writer) (warnings []string, err error) {
	p := &polDecoder{access: polmac.DefaultParameters(), monitor: d.polMonitor(), printer: polPrinter{printer: newPrinter(stdout, d.JSON)}}
	if p.source, err = openPolSource(d.Path, d.Stdin, d.Options, &p.access.Burst); err != nil {
		return nil, err
	}
	defer func() { _ = p.source.Close() }()
	if p.trace, err = d.openTrace(); err != nil {
		return nil, err
	}
	err = cmp.Or(p.pump(d.direction() == monitor.Uplink), p.trace.close())

	warnings = p.source.warnings()
	if err == nil && p.frames == 0 {
		warnings = append(warnings, "no frame found; check --air, --rate and --offset")
	}
	if p.mirrored > 0 {
		warnings = append(warnings, fmt.Sprintf("%d frames have the polarity of the other direction: either --air is wrong, or the recording is mirrored", p.mirrored))
	}
	return warnings, err
}

// pump prints all that can be read, also of a file that ends in an error.
func (p *polDecoder) pump(uplink bool) error {
	framer, follower := polframe.NewFramer(p.source), polmonitor.NewFollower(uplink, p.frame)
	var r polframe.Received
	for {
		err := p.source.feed()
		if err != nil {
			framer.End()
		}
		for framer.Next(&r) {
			follower.Add(&r)
		}
		if err != nil {
			follower.Flush()
		}
		if flushed := p.printer.flush(); flushed != nil || errors.Is(err, io.EOF) {
			return flushed
		}
		if err != nil {
			return err
		}
	}
}

func (p *polDecoder) frame(f polmonitor.Placed) {
	var reading *polmonitor.Reading
	switch {
	case f.Access:
		reading = p.monitor.ReadAccess(p.access.AccessAddress(f.Word))
	case f.OK:
		reading = p.monitor.Read(f.Channel, &f.Frame)
	default:
		reading = p.monitor.Read(f.Channel, nil)
	}
	if p.frames++; f.Inverted != reading.Uplink {
		p.mirrored++
	}
	where := p.source.place(f.Start)
	p.printer.frame(f, reading, where)
	if p.trace == nil {
		return
	}
	if packet, comment, ok := reading.Packet(); ok {
		p.trace.write(where.at, packet, comment)
	}
}
