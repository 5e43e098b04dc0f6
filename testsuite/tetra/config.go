package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Config is the bench that the suite runs on. The tags give each value's name,
// range and help in a configuration file.
type Config struct {
	Radio   tp.Air
	Cell    Cell
	Handset Handset
	PIXIT   PIXIT

	manners manners // see mannered
}

// Handset describes the handset under test.
type Handset struct {
	ISSI    ident.SSI `toml:"issi" range:"1,16777214" help:"Its individual identity. The cell serves no other."`
	GSSI    ident.SSI `toml:"gssi" range:"1,16777214" help:"The talk group that it has selected."`
	Manners string    `toml:"manners" choices:"plain mixed" help:"How the reference handset behaves where it is free to: the simplest way, or drawn from each purpose's seed."`
	Disabling
}

// PIXIT holds what the handset's maker declares and the tolerances of the tests.
type PIXIT struct {
	PeerISSI     ident.SSI     `toml:"peer_issi" range:"1,16777214" help:"The other party of calls and messages, played by the tester."`
	Status       uint16        `toml:"status" range:"0,65535" help:"A status value that the handset can send and show."`
	StartupTime  time.Duration `toml:"startup_time" range:"1s,10m" help:"Longest time from power-on until the handset has camped and asks to register."`
	ResponseTime time.Duration `toml:"response_time" range:"1s,1m" help:"Longest time that the handset takes to answer a message or act on its user's request."`
	UserTime     time.Duration `toml:"user_time" range:"1s,10m" help:"Longest time that the upper tester takes over an action or a question."`
	GuardTime    time.Duration `toml:"guard_time" range:"1s,2h" help:"A purpose that runs longer is stopped as inconclusive."`
	T205         int           `toml:"t205" range:"5,60" help:"T.205, the random access time-out, in multiframes."`
	N252         int           `toml:"n252" range:"1,5" help:"N.252, how often unacknowledged BL-DATA is sent again."`
	N253         int           `toml:"n253" range:"0,5" help:"N.253, how often BL-UDATA is repeated."`
	FrameSlack   int           `toml:"frame_slack" range:"0,3" help:"How many frames late a timer of layer 2 may be."`
	TrustedSNR   float64       `toml:"trusted_snr" range:"0,60" help:"Uplink Es/N0 in dB below which a message may have been lost, so that nothing fails and silence proves nothing."`
	CallPIXIT
	DataPIXIT
	MobilityPIXIT
}

// DefaultConfig is the bench of a run with no configuration file.
func DefaultConfig() Config {
	return Config{
		Radio:   tp.DefaultAir(),
		Cell:    Cell{MCC: 1, MNC: 1, ColourCode: 1, LocationArea: 1},
		Handset: Handset{ISSI: 1001, GSSI: 9001, Manners: "plain"},
		PIXIT: PIXIT{
			PeerISSI: 1002, Status: 32768,
			StartupTime: 20 * time.Second, ResponseTime: 3 * time.Second,
			UserTime: time.Minute, GuardTime: 10 * time.Minute,
			T205: 5, N252: 3, N253: 2, FrameSlack: 2, TrustedSNR: 12,
			CallPIXIT: defaultCallPIXIT(), DataPIXIT: defaultDataPIXIT(), MobilityPIXIT: defaultMobilityPIXIT(),
		},
	}
}
