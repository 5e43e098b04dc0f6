package tetrapol

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Config is the bench that the suite runs on. The tags give each value's name,
// range and help in a configuration file.
type Config struct {
	Radio   tp.Air
	Network Network
	PIXIT   PIXIT
	// The files that Network names, once they are read. Without the first the
	// profile is the built-in one; without the second both ends have the same.
	Profile, ReferenceProfile *polprofile.Profile
}

// Network describes the cell that the tester plays, and the terminal under test.
type Network struct {
	Profile          string   `toml:"profile" example:"\"profile.toml\"" help:"A file that replaces parts of what \"pmrbench profile\" prints. The path starts at this file's folder."`
	ReferenceProfile string   `toml:"reference_profile" example:"\"other.toml\"" help:"Another profile for the reference terminal alone, to see what a mismatch does."`
	Band             string   `toml:"band" choices:"UHF VHF" help:"The coding variant."`
	Frequency        radio.Hz `toml:"frequency" range:"60000000,999990000" example:"392012500" help:"The control channel's downlink in Hz. There is no default; the virtual air needs none."`
	Spacing          int64    `toml:"spacing" range:"10000,12500" help:"The channel raster in Hz: 10000 or 12500."`
	Duplex           int64    `toml:"duplex" range:"-45000000,45000000" help:"How many Hz the uplink lies below the downlink."`
	Channel          uint16   `toml:"channel" range:"0,4095" help:"The control channel's CHANNEL_ID in the terminal's channel plan."`
	TrafficChannel   uint16   `toml:"traffic_channel" range:"0,4095" help:"The CHANNEL_ID of the traffic channel, which also serves for data."`
	Scrambling       uint8    `toml:"scrambling" range:"0,127" help:"The scrambling constant of the control channel's downlink."`
	Country          uint8    `toml:"country" range:"0,255" help:"The country code. The terminal must be programmed for this network."`
	Code             uint8    `toml:"network" range:"0,15" help:"The network code."`
	BaseNetwork      uint8    `toml:"base_network" range:"0,255" help:"BN_ID."`
	Experimental     bool     `toml:"experimental" help:"Whether the cell calls itself experimental, unless a purpose says otherwise."`
	Terminal         string   `toml:"terminal" help:"The RFSI of the terminal under test, nine digits. The cell serves no other."`
}

// PIXIT holds what the terminal's maker declares and the tolerances of the tests.
type PIXIT struct {
	Peer           string        `toml:"peer" help:"The RFSI of the other party, played by the tester."`
	ThirdParty     string        `toml:"third_party" help:"The RFSI of a further party, for multi-party calls, transfers and forwarding."`
	Group          uint16        `toml:"group" range:"1,4090" help:"The first of four consecutive GROUP_IDs that the tests use."`
	Coverage       uint8         `toml:"coverage" range:"1,254" help:"The COVERAGE_ID of open channels and talkgroups."`
	Class          uint8         `toml:"registration_class" range:"0,14" help:"The terminal's registration class."`
	Text           string        `toml:"text" help:"The content of data messages, 1 to 64 octets."`
	StartupTime    time.Duration `toml:"startup_time" range:"1s,10m" help:"Longest time from power-on, or a change in the cell's broadcast, until the terminal calls the cell."`
	ResponseTime   time.Duration `toml:"response_time" range:"1s,1m" help:"Longest time that the terminal takes to answer a message or act on its user's request."`
	AccessTime     time.Duration `toml:"access_time" range:"0s,10s" help:"Longest time that a message waits for the uplink. A timer may seem that much early or late."`
	TuningTime     time.Duration `toml:"tuning_time" range:"100ms,5s" help:"Longest time that the terminal takes to move to another channel."`
	TimerTolerance float64       `toml:"timer_tolerance" range:"0,0.3" help:"By what fraction of its value in the profile a timer may be off."`
	UserTime       time.Duration `toml:"user_time" range:"1s,10m" help:"Longest time that the upper tester takes over an action or a question."`
	GuardTime      time.Duration `toml:"guard_time" range:"1s,48h" help:"A purpose that runs longer is stopped as inconclusive."`
	TrustedSNR     float64       `toml:"trusted_snr" range:"0,60" help:"Uplink Es/N0 in dB below which a message may have been lost, so that nothing fails and silence proves nothing."`
}

// DefaultConfig is the bench of a run with no configuration file.
func DefaultConfig() Config {
	return Config{
		Radio: tp.DefaultAir(),
		Network: Network{
			Band: "UHF", Spacing: 12_500, Duplex: 10_000_000, Channel: 100, TrafficChannel: 104, Scrambling: 67,
			Country: 1, Code: 1, BaseNetwork: 1, Terminal: "999001001",
		},
		PIXIT: PIXIT{
			Peer: "999001002", ThirdParty: "999001003", Group: 301, Coverage: 21, Class: 4, Text: "pmrbench",
			StartupTime: 15 * time.Second, ResponseTime: 6 * time.Second, AccessTime: 2 * time.Second, TuningTime: time.Second,
			TimerTolerance: 0.1, UserTime: time.Minute, GuardTime: 15 * time.Minute, TrustedSNR: 12,
		},
	}
}

// standInFrequency is used on the virtual air if none is configured.
const standInFrequency = 392_000_000

func (n Network) plan() polmac.Plan {
	return polmac.Plan{Base: int64(cmp.Or(n.Frequency, standInFrequency)) - int64(n.Channel)*n.Spacing, Spacing: n.Spacing, Duplex: n.Duplex}
}

// parties is the addresses of a configuration.
type parties struct{ terminal, peer, third tsdu.RFSI }

func (c Config) check() (p parties, err error) {
	for _, a := range []struct {
		key, digits string
		into        *tsdu.RFSI
	}{
		{"tetrapol.terminal", c.Network.Terminal, &p.terminal},
		{"pixit.tetrapol.peer", c.PIXIT.Peer, &p.peer},
		{"pixit.tetrapol.third_party", c.PIXIT.ThirdParty, &p.third},
	} {
		if *a.into, err = tsdu.ParseRFSI(a.digits); err != nil {
			return p, fmt.Errorf("%s: %w", a.key, err)
		}
	}
	const longestText = 64
	switch n := c.Network; {
	case p.terminal == p.peer || p.terminal == p.third || p.peer == p.third:
		err = errors.New("tetrapol.terminal, pixit.tetrapol.peer and pixit.tetrapol.third_party must all differ")
	case n.Spacing != 10_000 && n.Spacing != 12_500:
		err = fmt.Errorf("tetrapol.spacing: got %d, want 10000 or 12500", n.Spacing)
	case n.Channel == n.TrafficChannel:
		err = fmt.Errorf("tetrapol.traffic_channel: %d is also the control channel", n.Channel)
	case n.Duplex%n.Spacing == 0 && max(n.Duplex, -n.Duplex)/n.Spacing == max(int64(n.Channel)-int64(n.TrafficChannel), int64(n.TrafficChannel)-int64(n.Channel)),
		max(n.Duplex, -n.Duplex) < 10*n.Spacing:
		err = fmt.Errorf("tetrapol.duplex: %d Hz puts an uplink on or next to a downlink", n.Duplex)
	case c.PIXIT.Text == "" || len(c.PIXIT.Text) > longestText:
		err = fmt.Errorf("pixit.tetrapol.text: got %d octets, want 1 to %d", len(c.PIXIT.Text), longestText)
	}
	return p, err
}
