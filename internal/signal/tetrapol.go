package signal

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// polDecoder decodes either direction of TETRAPOL.
type polDecoder struct {
	*job
	uplink   bool
	write    func(piece)
	framer   *polframe.Framer
	follower *polmonitor.Follower
	monitor  *polmonitor.Monitor
	printer  polPrinter
	got      polframe.Received
}

func newPolDecoder(j *job) decoder {
	d := &polDecoder{job: j, uplink: j.air.name == "tetrapol-ul", printer: polPrinter{printer: j.out}}
	d.monitor, d.follower = polmonitor.New(d.uplink, j.profile.Link, j.profile.Codec), polmonitor.NewFollower(d.uplink, d.frame)
	if j.fileRate == 0 {
		r := new(polframe.BitReceiver)
		d.framer, d.write = polframe.NewFramer(r), func(p piece) { r.Write(p.bits) }
		return d
	}
	r := polframe.NewReceiver()
	r.Access = &j.profile.MAC.Burst
	d.framer, d.write = polframe.NewFramer(r), func(p piece) { r.Write(p.samples) }
	return d
}

func (d *polDecoder) take(p piece) {
	if d.write(p); p.last {
		d.framer.End()
	}
	for f := &d.got; d.framer.Next(f); {
		d.bursts++
		d.frequency += f.Offset
		if d.countBlock(f.OK); f.OK && f.Inverted != d.uplink {
			d.inverted++
		}
		if d.out != nil {
			d.follower.Add(f)
		}
	}
	if p.last {
		d.follower.Flush()
	}
}

func (d *polDecoder) frame(f polmonitor.Placed) {
	var reading *polmonitor.Reading
	switch {
	case f.Access:
		reading = d.monitor.ReadAccess(d.profile.MAC.AccessAddress(f.Word))
	case f.OK:
		reading = d.monitor.Read(f.Channel, &f.Frame)
	default:
		reading = d.monitor.Read(f.Channel, nil)
	}
	where := polPlace{"offset", f.Start, time.Duration(f.Start * float64(time.Second/gmsk.BitRate)), d.taken}
	if d.fileRate != 0 {
		where.member, where.index = "sample", math.Round(f.Start/gmsk.BitRate*d.fileRate*100)/100
	}
	if d.printer.frame(f, reading, where); d.trace == nil {
		return
	}
	if packet, comment, ok := reading.Packet(); ok {
		d.trace.write(where.at, packet, comment)
	}
}
