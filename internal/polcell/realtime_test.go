package polcell_test

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/radio"
)

// paced makes a virtual radio deliver its samples by the clock, to any goroutine.
type paced struct {
	radio.Device
	air   *sync.Mutex
	start time.Time
	read  int64
}

func (p *paced) Info() radio.Info {
	info := p.Device.Info()
	info.RealTime, info.Lead, info.Block = true, 1000, 400
	return info
}

func (p *paced) Read(buf []complex64) (radio.Index, int, error) {
	p.read += int64(len(buf))
	time.Sleep(time.Until(p.start.Add(time.Duration(p.read) * time.Second / gmsk.Rate)))
	p.air.Lock()
	defer p.air.Unlock()
	return p.Device.Read(buf)
}

func (p *paced) Write(samples []complex64, at radio.Index) error {
	p.air.Lock()
	defer p.air.Unlock()
	return p.Device.Write(samples, at)
}

func (p *paced) Tune(rx, tx radio.Hz) error {
	p.air.Lock()
	defer p.air.Unlock()
	return p.Device.Tune(rx, tx)
}

// The clock is the test's own, so a starved machine makes nothing late.
func TestWorksOnRealTimeRadios(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, air := defaults(), new(sync.Mutex)
		s.wrap = func(d radio.Device) radio.Device { return &paced{Device: d, air: air, start: time.Now()} }
		b := newBench(t, s)
		defer b.cell.Stop()
		terminal := b.register()
		if err := b.cell.OpenTraffic(); err != nil {
			t.Fatal(err)
		}
		b.radio.GoToTraffic(s.cell.Traffic)
		terminal.Connect(pollink.CR, pollink.PrivateCall, 0, counting(5))
		b.down(pollink.CR, counting(5)).Send(pollink.DR, counting(70))
		if e := b.atCell(polcell.Message); e.Channel != polmac.SCH || b.cell.Stats().Late != 0 {
			t.Errorf("got %+v, with %+v", e, b.cell.Stats())
		}
	})
}
