// Package rig turns real radios into narrow channels on one sample index. It
// tunes off centre, converts the rate, shares a radio among carriers, and aligns
// transmitter and receiver by hearing itself. It has not been tried on hardware.
package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
)

// ErrNoRig says that a radio is needed, and none is configured.
var ErrNoRig = errors.New("no rig is configured: set rig.driver in the file that --config names")

// ErrNotAllowed refuses a transmission that the user has not allowed.
var ErrNotAllowed = errors.New("nothing is transmitted without --transmit; add it once the rig is cabled through attenuators, with no antenna")

// Options is what the command line adds to a Config.
type Options struct {
	Transmit bool
	// MaxLead, if not 0, is the longest lead that is of use. The margin gives way to
	// it, and a rig that needs more is refused.
	MaxLead time.Duration
	// Guard, if not empty, is a command that calls StandGuard.
	Guard []string
}

// Rig is the radios of a bench. They are on only while its channels are open.
type Rig struct {
	// Margins has, for each write to the radio, how long before its deadline it
	// came. One goroutine may drain it; what finds no room is dropped.
	Margins *radio.Ring[time.Duration]

	config  Config
	options Options
	open    func(use) (radio.Device, error)
	grace   time.Duration
	guard   *guard

	mu      sync.Mutex
	session *session // nil while the radios are off
	stats   Stats    // of the sessions that have ended
	broken  error
}

// Stats is what a rig has counted since it was made.
type Stats struct {
	radio.Losses
	Writes      uint64
	LeastMargin time.Duration // of all writes; below 0 if one was late
	Alignments  uint64
	Alignment   Alignment // the last
}

// New checks the configuration. It does not touch a radio.
func New(c Config, o Options) (*Rig, error) {
	return &Rig{Margins: radio.NewRing[time.Duration](4096), config: c, options: o, open: c.open, grace: grace}, c.Check()
}

// Describe finds the radios, and says what the channels of Open will be like. It
// transmits nothing.
func (r *Rig) Describe(rate radio.Hz) (radio.Info, error) {
	u := duplex
	if r.config.Driver == Soapy {
		u.transmits = r.options.Transmit // some drivers calibrate a transmitter as they set it up
	}
	wide, err := r.open(u)
	if err != nil {
		return radio.Info{}, err
	}
	info, err := r.narrow(wide, rate)
	return info, errors.Join(err, wide.Close())
}

// narrow describes a channel of a wideband device.
func (r *Rig) narrow(device radio.Device, rate radio.Hz) (radio.Info, error) {
	wide := device.Info()
	filters, err := filterTime(wide.Rate, rate)
	if err != nil {
		return radio.Info{}, err
	}
	// What is sent after one block has to last until the next.
	block := wide.Rate.Duration(wide.Block)
	lead := wide.Rate.Duration(leastLead(device)) + block + filters + usualDelay
	margin := r.config.Margin + wide.Rate.Duration(wide.Lead-leastLead(device))
	if limit := r.options.MaxLead; limit > 0 {
		if lead > limit {
			return radio.Info{}, fmt.Errorf("%s needs %.1f ms from hearing to sending, and there are only %.1f ms",
				wide.Name, 1000*lead.Seconds(), 1000*limit.Seconds())
		}
		margin = min(margin, limit-lead)
	}
	return radio.Info{
		Name: wide.Name, Rate: rate, FullScale: r.config.FullScale, RealTime: true,
		Lead: rate.Samples(lead + margin), Block: rate.Samples(block),
	}, nil
}

// filterTime is the delay of both converters together.
func filterTime(wide, narrow radio.Hz) (time.Duration, error) {
	down, err := dsp.NewDownconverter(float64(wide), float64(narrow), 1)
	if err != nil {
		return 0, err
	}
	up, err := dsp.NewUpconverter(float64(narrow), float64(wide), 1)
	if err != nil {
		return 0, err
	}
	return down.Latency() + up.Latency(), nil
}

// alignAttempts is how often Open starts the radios before it gives up.
const alignAttempts = 3

// Open starts the radios, aligns them, and gives a channel for each carrier. The
// first Read of any channel starts them all, and each needs a goroutine of its own,
// as a radio.Scheduler gives it. Closing them all stops the radios.
func (r *Rig) Open(ctx context.Context, rate radio.Hz, carriers ...radio.Carrier) (channels []radio.Device, err error) {
	for range alignAttempts {
		var s *session
		if s, err = r.begin(duplex, rate, carriers); err != nil {
			break
		}
		var found Alignment
		if found, channels, err = s.align(ctx, carriers); err == nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.stats.Alignments++
			r.stats.Alignment = found
			return channels, nil
		}
		if r.Release() != nil || ctx.Err() != nil {
			break
		}
	}
	if ctx.Err() == nil && !errors.Is(err, radio.ErrDisturbed) {
		r.fail(err)
	}
	return nil, err
}

// Listen gives a channel that only receives, which one half-duplex radio can do.
func (r *Rig) Listen(rate, frequency radio.Hz) (radio.Device, error) {
	return r.oneWay(use{receives: true}, rate, frequency)
}

// Broadcast gives a channel that only transmits, which one half-duplex radio can
// do. Its reads set the pace, and hold nothing of use.
func (r *Rig) Broadcast(rate, frequency radio.Hz) (radio.Device, error) {
	return r.oneWay(use{transmits: true}, rate, frequency)
}

func (r *Rig) oneWay(u use, rate, frequency radio.Hz) (radio.Device, error) {
	carriers := []radio.Carrier{{RX: frequency, TX: frequency}}
	s, err := r.begin(u, rate, carriers)
	if err != nil {
		return nil, err
	}
	return s.switchTo(carriers, 0)[0], nil
}

// begin opens the radios. They start when the session gets its first channels.
func (r *Rig) begin(u use, rate radio.Hz, carriers []radio.Carrier) (*session, error) {
	if err := r.Release(); err != nil {
		return nil, err
	}
	if u.transmits {
		if err := r.permit(); err != nil {
			return nil, err
		}
	}
	wide, err := r.open(u)
	if err != nil {
		return nil, err
	}
	info, err := r.narrow(wide, rate)
	if err == nil {
		_, err = centres(wide.Info().Rate, carriers)
	}
	if err != nil {
		return nil, errors.Join(err, wide.Close())
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.session = newSession(r, wide, info, u)
	return r.session, nil
}

func (r *Rig) permit() (err error) {
	if !r.options.Transmit {
		return ErrNotAllowed
	}
	if r.guard == nil && len(r.options.Guard) > 0 {
		r.guard, err = startGuard(r.options.Guard, r.config)
	}
	return err
}

func (r *Rig) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.broken = cmp.Or(r.broken, err)
}

// Release stops the radios, whatever channels are still open. Its error says that
// the rig is of no further use, as when a radio has been unplugged.
func (r *Rig) Release() error {
	r.mu.Lock()
	s := r.session
	r.mu.Unlock()
	var err error
	if s != nil {
		err = s.close()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if s != nil && r.session == s {
		r.stats, r.session = s.addTo(r.stats), nil
	}
	r.broken = cmp.Or(r.broken, err)
	return r.broken
}

// Close stops the radios and dismisses the guard. After a failure, the guard
// first has its own try at switching them off.
func (r *Rig) Close() error {
	err := r.Release()
	if r.guard != nil {
		r.guard.dismiss(err == nil)
		r.guard = nil
	}
	return err
}

// Stats may be called from any goroutine.
func (r *Rig) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.session != nil {
		return r.session.addTo(r.stats)
	}
	return r.stats
}
