package signal

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// directDecoder decodes direct mode, and numbers its slots from the last DSB.
type directDecoder struct {
	*job
	finder   *burstFinder
	receiver dmmac.Receiver

	when moment
	at   time.Duration // of that slot
}

func newDirectDecoder(j *job) decoder {
	if j.fileRate != 0 {
		return &directDecoder{job: j, finder: findInSamples(modem.NewDirectReceiver())}
	}
	framer := new(burst.DirectFramer)
	return &directDecoder{job: j, finder: &burstFinder{next: framer.Next, write: func(p piece) { framer.Write(p.bits) }}}
}

func (d *directDecoder) take(p piece) { d.finder.find(p, d.burst) }

func (d *directDecoder) burst(b *burst.Received) {
	d.countBurst(b)
	readings, where := d.receiver.Receive(b), d.placeOf(b)
	slots := math.Round(float64(where.at-d.at) / float64(tdma.Slot.Duration()))
	d.when.time, d.at = d.when.time.Add(tdma.Span(slots)), where.at
	if sync, ok := readings[0].Header.(dmmac.Sync); ok && readings[0].Err == nil {
		d.when = moment{time: sync.Time(), known: true}
	}
	for _, r := range readings {
		if d.countBlock(!r.Block.Bad); isEncrypted(r.Header) {
			d.encrypted++
		}
		if d.out != nil {
			d.print(r, where)
		}
	}
}

func isEncrypted(h dmmac.Header) bool {
	switch h := h.(type) {
	case dmmac.Sync:
		return h.Encryption != 0
	case dmmac.Data:
		return h.Encryption != 0
	}
	return false
}

func (d *directDecoder) print(r dmmac.Reading, where place) {
	block := dmmonitor.Dissect(r)
	if d.out.printDirect(r, block, d.when, where); d.trace == nil {
		return
	}
	if p, ok := trace.DirectPacket(d.when.time, monitor.Downlink, block); ok {
		d.trace.write(where.at, p.Data, p.Comment)
	}
}
