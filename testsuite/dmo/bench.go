package dmo

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// bench is the tester's station, and the handset on the other side of the air.
type bench struct {
	site       *site.Site
	station    *dmstation.Station
	handset    *Reference // nil if the handset is real
	user       upper.Tester
	trustedSNR float64

	// Who is told what happens in each step.
	onBlock func(m dmstation.Message, own bool)
	onSlot  func([]dmstation.Message)
}

const (
	symbolRate = 18_000
	// leak is how many dB stronger than the handset the tester hears itself on the virtual air.
	leak = 30
)

func newBench(ctx context.Context, c Config, env tp.Env) (*bench, error) {
	if env.Radio != nil && c.Channel.Frequency == 0 {
		return nil, errors.New("dmo.frequency is not set")
	}
	random := rand.New(rand.NewPCG(env.Seed, 1))
	b := &bench{trustedSNR: c.PIXIT.TrustedSNR, user: env.User}
	var err error
	b.site, err = site.Open(ctx, env, site.Plan{
		Air: c.Radio, Seed: random.Uint64(), Rate: modem.Rate, SymbolRate: symbolRate,
		Carriers: []radio.Carrier{{RX: c.frequency(), TX: c.frequency()}},
	})
	if err != nil {
		return nil, err
	}
	pixit := c.PIXIT.inForce()
	b.station, err = dmstation.New(dmstation.Config{
		Network: c.network(), SSI: c.peer(), Lead: radio.Slot(c.Radio.Lead),
		Epoch: tdma.Time(random.Int64N(int64(tdma.Multiframe))), Offset: random.Float64() * modem.SlotSamples,
		AnswerFrames: pixit.AnswerFrames, RequestFrame: pixit.RequestFrame,
		Tap: func(m dmstation.Message, own bool) { b.onBlock(m, own) },
	}, b.site.Tester[0])
	if err != nil {
		return nil, errors.Join(err, b.site.Close())
	}
	if env.Radio == nil {
		b.site.Air.Leak(b.site.Tester[0].Info().Name, leak)
		env.Seed = random.Uint64()
		b.handset = NewReference(c, env, b.site.OpenHandset())
		b.user = b.handset
	}
	return b, nil
}

func (b *bench) close() error {
	b.station.Stop()
	return b.site.Close()
}

func (b *bench) Step() error {
	heard, err := b.station.Step()
	if err != nil {
		return err
	}
	b.onSlot(heard)
	if b.handset == nil {
		return nil
	}
	return b.handset.Run(b.station.ReadTo())
}

func (b *bench) Now() time.Duration { return b.station.Now() }

func (b *bench) Where() string { return where(b.Now(), b.station.Slot()) }

// where names a slot. Direct mode does not number its multiframes.
func where(at time.Duration, t tdma.Time) string {
	return fmt.Sprintf("%.2f s, frame %d, slot %d", at.Seconds(), t.FN(), t.TN())
}

// Doubt judges both directions by what the tester hears, since it cannot see what
// the handset missed.
func (b *bench) Doubt() string {
	switch q := b.station.Quality; {
	case q.Bursts == 0:
		return "the handset has not been heard at all"
	case q.SNR() < b.trustedSNR:
		return fmt.Sprintf("the handset's Es/N0 is only %.1f dB", q.SNR())
	case q.BadBlocks > 0:
		return fmt.Sprintf("the CRC failed on %d of the handset's blocks", q.BadBlocks)
	}
	return ""
}
