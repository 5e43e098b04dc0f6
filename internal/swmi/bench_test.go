package swmi

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

const (
	group, otherGroup ident.SSI = 900, 901
	echo              ident.SSI = 9999
	lastServed        ident.SSI = 8 // from 1
)

// bench is the network and some reference handsets, which meet through samples.
type bench struct {
	testing.TB
	air      *virtual.Air
	cell     *cell.Cell
	network  *SwMI
	handsets []*phone
	notes    []string
	downlink []monitor.Message // those to an address
	injected []cell.Uplink
	number   llc.Number
}

type phone struct {
	*handset.Handset
	ssi   ident.SSI
	radio *virtual.Radio
}

var port = virtual.Port{Level: -70, FullScale: -30, Noise: -142}

func newBench(t testing.TB, adjust ...func(*Config)) *bench {
	b := &bench{TB: t, air: virtual.New(virtual.Config{Rate: modem.Rate, Seed: 1})}
	config := DefaultConfig()
	config.Handsets, config.Groups = []string{"1-8"}, []string{"900", "901"}
	for _, f := range adjust {
		f(&config)
	}
	directory, err := config.Directory(Directory{})
	b.must(err)
	broadcast, err := cell.NewNetwork(ident.Cell{MNI: ident.MNI{MCC: 1, MNC: 1}, Colour: 1}, 1, cell.StandInFrequency)
	b.must(err)
	var listener monitor.Monitor
	b.cell, err = cell.New(cell.Config{Network: broadcast, Served: directory.Handsets, Lead: 2, Tap: func(at tdma.Time, d monitor.Direction, block mac.Block) {
		if d == monitor.Uplink || !block.Signalling() || block.Channel == lmac.AACH {
			return
		}
		reading := listener.Read(at.TN(), block)
		for _, m := range reading.Messages {
			if m.MAC.Part() == mac.LastFragment {
				m.MAC.Header = reading.First
			}
			if _, addressed := m.SSI(); addressed {
				b.downlink = append(b.downlink, m)
			}
		}
	}}, b.air.Open(port))
	b.must(err)
	b.network = New(config, directory, b.cell, func(ssi ident.SSI, text string) { b.notes = append(b.notes, fmt.Sprint(ssi, " ", text)) })
	return b
}

func (b *bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatalf("%v\n%s", err, strings.Join(b.notes, "\n"))
	}
}

// switchOn adds a handset, and does not wait for it.
func (b *bench) switchOn(ssi, gssi ident.SSI) *phone {
	p := &phone{ssi: ssi, radio: b.air.Open(port)}
	p.Handset = handset.New(handset.Config{
		Network: b.cell.Network().Cell.MNI, ISSI: ssi, GSSI: gssi, Frequencies: []radio.Hz{cell.StandInFrequency},
		AttachesGroup: true, T205: 5 * tdma.Multiframe, N252: 3, N253: 2, Seed: uint64(ssi),
	}, p.radio)
	p.PowerOn()
	b.handsets = append(b.handsets, p)
	return p
}

func (b *bench) register(ssi, gssi ident.SSI) *phone {
	b.Helper()
	p := b.switchOn(ssi, gssi)
	b.until("registration", func() bool { return p.InService() && b.network.bySSI[ssi].settled() })
	return p
}

func (b *bench) step() {
	uplink, err := b.cell.Step()
	b.must(err)
	b.network.Step(append(uplink, b.injected...))
	b.injected = nil
	for _, p := range b.handsets {
		b.must(p.Run(b.cell.ReadTo() + 128))
	}
}

func (b *bench) wait(d time.Duration) {
	for range slots(d) {
		b.step()
	}
}

// until returns how long it took.
func (b *bench) until(what string, done func() bool) time.Duration {
	b.Helper()
	return b.within(15*time.Second, what, done)
}

func (b *bench) within(limit time.Duration, what string, done func() bool) time.Duration {
	b.Helper()
	var n tdma.Span
	for ; !done(); n++ {
		if b.step(); n > slots(limit) {
			b.Fatalf("no %s within %v:\n%s", what, limit, strings.Join(b.notes, "\n"))
		}
	}
	return n.Duration()
}

// inject stands for a PDU that the reference handset has no key for.
func (b *bench) inject(from ident.SSI, p nwk.PDU) {
	b.number = b.number.Next()
	b.injectAgain(from, p)
}

func (b *bench) injectAgain(from ident.SSI, p nwk.PDU) {
	sdu, err := nwk.Encode(p)
	b.must(err)
	frame, err := llc.Encode(llc.BLData{NS: b.number, Payload: llc.Payload{SDU: sdu}})
	b.must(err)
	heard := b.cell.Heard()
	heard -= tdma.Time(heard.TN() - mac.MCCH)
	b.injected = append(b.injected, cell.Uplink{Message: monitor.Dissect(monitor.Uplink, mac.PDU{}, frame), At: mac.Opportunity{Time: heard}, From: from, Delivered: true})
}

// sent lists the PDUs of a type that went on air to an address.
func sent[P nwk.PDU](b *bench, to ident.SSI) (list []P) {
	for _, m := range b.downlink {
		if p, ok := m.L3.(P); ok {
			if ssi, _ := m.SSI(); ssi == to {
				list = append(list, p)
			}
		}
	}
	return list
}

// await waits for the next such PDU.
func await[P nwk.PDU](b *bench, to ident.SSI) P {
	b.Helper()
	n := len(sent[P](b, to))
	b.until((*new(P)).Name(), func() bool { return len(sent[P](b, to)) > n })
	return sent[P](b, to)[n]
}

func (b *bench) noted(text string) bool {
	return slices.ContainsFunc(b.notes, func(note string) bool { return strings.Contains(note, text) })
}

func (b *bench) calls() int {
	_, calls := b.network.Load()
	return calls
}

func (p *phone) shows() handset.CallDisplay {
	call, _ := p.CurrentCall()
	return call
}

func (p *phone) connected() bool { return p.shows().Connected }
func (p *phone) talking() bool   { return p.shows().Talking }

func (p *phone) idle() bool {
	_, inCall := p.CurrentCall()
	return !inCall
}

// hears checks that the talker's frames come through, unchanged and at the codec's rate.
func (b *bench) hears(talker *phone, listeners ...*phone) {
	b.Helper()
	for _, l := range listeners {
		b.until(fmt.Sprintf("speech from %d at %d", talker.ssi, l.ssi), func() bool {
			return l.Playing() && ident.SSI(l.Speech().Last[:24].Uint()) == talker.ssi
		})
		b.wait(600 * time.Millisecond) // the grants steal at first
		before := l.Speech().Heard
		b.wait(tdma.Multiframe.Duration())
		last := l.Speech().Last
		if got := l.Speech().Heard - before; got < 32 || !slices.Equal(last, handset.SpeechFrame(talker.ssi, int(last[24:40].Uint()))) {
			b.Errorf("%d heard %d frames of a multiframe's 34, the last %v", l.ssi, got, last)
		}
	}
}
