package signal

import (
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// tetraDecoder decodes either direction of trunked TETRA.
type tetraDecoder struct {
	*job
	finder   *burstFinder
	follower *follower
}

func newTETRADecoder(j *job) decoder {
	d, direction := &tetraDecoder{job: j}, monitor.Downlink
	switch {
	case j.air.tetraUplink():
		d.finder, direction = findInSamples(modem.NewUplinkScanner()), monitor.Uplink
	case j.fileRate != 0:
		d.finder = findInSamples(modem.NewDownlinkReceiver())
	default:
		framer := burst.NewFramer()
		d.finder = &burstFinder{next: framer.Next, write: func(p piece) {
			if framer.Write(p.bits); p.last {
				framer.Flush()
			}
		}}
	}
	d.follower = newFollower(direction, j.cell, d.block)
	return d
}

func (d *tetraDecoder) take(p piece) {
	d.finder.find(p, func(r *burst.Received) {
		d.countBurst(r)
		d.follower.take(r)
	})
	if p.last {
		d.follower.finish()
	}
	d.skipped = d.follower.skipped
}

func (d *tetraDecoder) block(r *burst.Received, when moment, b *block) {
	if b.Block.Channel != lmac.AACH {
		d.countBlock(!b.Block.Bad)
		for i := range b.Messages {
			if b.Messages[i].MAC.Encrypted() {
				d.encrypted++
			}
		}
	}
	if d.out == nil {
		return
	}
	where := d.placeOf(r)
	if d.out.print(b, when, where); d.trace == nil {
		return
	}
	for _, p := range trace.Packets(when.time, b.Reading) {
		d.trace.write(where.at, p.Data, p.Comment)
	}
}
