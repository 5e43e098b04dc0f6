package tetrapol

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polswitch"
	"github.com/pmrbench/pmrbench/internal/poluser"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// bench is the tester's network, and the terminal on the other side of the air.
type bench struct {
	site       *site.Site
	network    *polswitch.Switch
	terminal   *terminal.Terminal // nil if the terminal is real
	user       upper.Tester
	trustedSNR float64
	slowUser   string // why a timer may have got ahead of the user, if one may

	// Who is told what happens in each step.
	onFrame func(*polcell.Tapped)
	onSent  func(tsdu.TSDU)
	onHeard func(polswitch.Heard)
}

// cell is the tester's cell. The seed decides what a terminal cannot know
// beforehand. A new identity also makes a real terminal register afresh.
func (c Config) cell(random *rand.Rand) (polcell.Config, tsdu.DSystemInfo) {
	n := c.Network
	scrambling := func() polframe.Scrambling { return 1 + polframe.Scrambling(random.IntN(int(polframe.MaxScrambling))) }
	cell := polcell.Config{
		Plan: n.plan(), Control: polmac.ChannelID(n.Channel), Coding: polframe.Coding{Scrambling: polframe.Scrambling(n.Scrambling)},
		Traffic: polmac.Assignment{Channel: polmac.ChannelID(n.TrafficChannel), Uplink: scrambling(), Downlink: scrambling()},
		Epoch:   random.Int64N(4096 * polmac.Superframe), Lead: radio.Slot(c.Radio.Lead),
	}
	if n.Band == polframe.VHF.String() {
		cell.Coding.Band = polframe.VHF
	}
	return cell, tsdu.DSystemInfo{
		Exp: n.Experimental, Atta: true, CountryCode: n.Country, Network: n.Code, Version: 6, BnID: n.BaseNetwork,
		Cell: tsdu.CellID{BS: uint8(random.IntN(64)), RSW: uint8(random.IntN(16))}, CellBN: 0x999,
		UChScrambling: uint8(scrambling()), PwrTxAdjust: 8, RxLevAccess: 3,
	}
}

func newBench(ctx context.Context, c Config, env tp.Env, address tsdu.RFSI) (_ *bench, err error) {
	if env.Radio != nil && c.Network.Frequency == 0 {
		return nil, errors.New("tetrapol.frequency is not set")
	}
	random := rand.New(rand.NewPCG(env.Seed, 1))
	b := &bench{trustedSNR: c.PIXIT.TrustedSNR, user: env.User}
	cell, info := c.cell(random)
	cell.Tap = func(f *polcell.Tapped) { b.onFrame(f) }
	control, traffic := cell.Carriers()
	b.site, err = site.Open(ctx, env, site.Plan{
		Air: c.Radio, Seed: random.Uint64(), Rate: gmsk.Rate, SymbolRate: gmsk.BitRate, Carriers: []radio.Carrier{control, traffic},
	})
	if err != nil {
		return nil, err
	}
	b.network, err = polswitch.New(polswitch.Config{
		Profile: c.Profile, Cell: cell, Info: info, Served: []tsdu.RFSI{address}, TuningTime: c.PIXIT.TuningTime,
		Sent: func(m tsdu.TSDU) { b.onSent(m) },
	}, b.site.Tester[0], b.site.Tester[1])
	if err == nil && env.Radio == nil {
		b.terminal, err = terminal.New(terminal.Config{
			Profile: c.ReferenceProfile, Plan: cell.Plan, Channels: []polmac.ChannelID{cell.Control + 9, cell.Control}, // so that it has to scan
			Address: address, Class: c.PIXIT.Class, Experimental: env.PICS.Has(experimental) || c.Network.Experimental,
			Seed: random.Uint64(), Fault: fault.Fault(env.Fault),
		}, b.site.OpenHandset())
		b.user = poluser.New(b.terminal)
	}
	if err != nil {
		return nil, errors.Join(err, b.site.Close())
	}
	return b, nil
}

func (b *bench) close() error {
	b.network.Cell.Stop()
	return b.site.Close()
}

func (b *bench) Step() error {
	heard, err := b.network.Step()
	if err != nil {
		return err
	}
	for _, h := range heard {
		b.onHeard(h)
	}
	if b.terminal == nil {
		return nil
	}
	return b.terminal.Run(b.network.Cell.ReadTo())
}

func (b *bench) Now() time.Duration { return b.network.Cell.Now() }

func (b *bench) Where() string { return where(b.Now(), b.network.Cell.Number()) }

func where(at time.Duration, n polmac.Number) string {
	return fmt.Sprintf("%.2f s, frame %d", at.Seconds(), n)
}

// Doubt judges both directions by the uplink, since the tester cannot see what
// the terminal missed.
func (b *bench) Doubt() string {
	switch q := b.network.Cell.Quality; {
	case q.Bursts > 0 && q.SNR() < b.trustedSNR:
		return fmt.Sprintf("the uplink's Es/N0 is only %.1f dB", q.SNR())
	case q.BadFrames > 0:
		return fmt.Sprintf("%d of the uplink's frames could not be read", q.BadFrames)
	}
	return b.slowUser
}
