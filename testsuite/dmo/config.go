package dmo

import (
	"cmp"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Config is the bench that the suite runs on. The tags give each value's name,
// range and help in a configuration file.
type Config struct {
	Radio      tp.Air
	ISSI, GSSI ident.SSI // of the handset under test
	Channel    Channel
	PIXIT      PIXIT
}

// Channel describes the direct mode channel.
type Channel struct {
	Frequency radio.Hz  `toml:"frequency" range:"100000000,999975000" example:"433450000" help:"The one carrier in Hz, for both directions. There is no default; the virtual air needs none."`
	MCC       ident.MCC `toml:"mcc" range:"0,1023" help:"Mobile country code of the handset and its talk group."`
	MNC       ident.MNC `toml:"mnc" range:"0,16383" help:"Their mobile network code."`
	Manners   string    `toml:"manners" choices:"plain field mixed" help:"How the reference handset behaves where it is free to: the simplest way, as radios recorded off air do, or drawn from the seed."`
}

// PIXIT holds what the handset's maker declares and the tolerances of the tests.
// A timer, counter or slot rule that is zero is not declared.
type PIXIT struct {
	PeerISSI     ident.SSI     `toml:"peer_issi" range:"1,16777214" example:"1002" help:"The other party of calls and messages, played by the tester. By default, the next free identity after the handset's."`
	Status       uint16        `toml:"status" range:"0,65535" help:"A status value that the handset can send."`
	TextLength   int           `toml:"text_length" range:"1,250" help:"How many characters of text the handset can send and take."`
	RefusedMode  uint8         `toml:"refused_circuit_mode" range:"1,15" help:"A circuit mode type that the handset does not accept in answer to a speech call."`
	ResponseTime time.Duration `toml:"response_time" range:"2s,1m" help:"Longest time that the handset takes to answer a message, repeat a request or act on its user's."`
	UserTime     time.Duration `toml:"user_time" range:"1s,10m" help:"Longest time that the upper tester takes over an action."`
	GuardTime    time.Duration `toml:"guard_time" range:"1s,2h" help:"A purpose that runs longer is stopped as inconclusive."`
	FrameSlack   int           `toml:"frame_slack" range:"0,3" help:"How many frames late DT303 and DT316 may be."`
	TrustedSNR   float64       `toml:"trusted_snr" range:"0,60" help:"Es/N0 in dB below which a message may have been lost, so that nothing fails and silence proves nothing."`

	DT211        int           `toml:"dt211" range:"3,18" example:"3" help:"DT211, a master's time to answer a request, in frames. Until this and the keys below are declared, the values shown are used, and verdicts that rest on them are provisional."`
	DT303        time.Duration `toml:"dt303" range:"200ms,5s" example:"\"250ms\"" help:"DT303, the wait for an answer to DM-SETUP PRES."`
	DT307        time.Duration `toml:"dt307" range:"200ms,5s" example:"\"350ms\"" help:"DT307, the wait for DM-CONNECT ACK."`
	DT311        time.Duration `toml:"dt311" range:"10s,5m" example:"\"30s\"" help:"DT311, the longest call transaction."`
	DT316        time.Duration `toml:"dt316" range:"200ms,5s" example:"\"400ms\"" help:"DT316, the wait for an answer to DM-SDS DATA."`
	DN213        int           `toml:"dn213" range:"2,16" example:"8" help:"DN213, the attempts at random access."`
	DN303        int           `toml:"dn303" range:"1,6" example:"2" help:"DN303, the attempts at DM-SETUP PRES."`
	DN314        int           `toml:"dn314" range:"1,6" example:"2" help:"DN314, how often DM-SDS UDATA is sent."`
	DN316        int           `toml:"dn316" range:"1,6" example:"3" help:"DN316, the attempts at DM-SDS DATA."`
	AnswerFrames int           `toml:"answer_frames" range:"1,4" example:"2" help:"For how many frames after a set-up or short data the handset takes an answer, in slots 1 and 3. The tester repeats its answers as long."`
	RequestFrame int           `toml:"request_frame" range:"1,2" example:"2" help:"The handset takes requests in slot 3 of this frame, and of every third after it."`
}

// inForce fills what is not declared with values that are recalled from
// EN 300 396-3, and have not been checked against it.
func (p PIXIT) inForce() PIXIT {
	p.DT211, p.DT311 = cmp.Or(p.DT211, 3), cmp.Or(p.DT311, 30*time.Second)
	p.DT303, p.DN303 = cmp.Or(p.DT303, 250*time.Millisecond), cmp.Or(p.DN303, 2)
	p.DT316, p.DN316 = cmp.Or(p.DT316, 400*time.Millisecond), cmp.Or(p.DN316, 3)
	p.DT307, p.DN213, p.DN314 = cmp.Or(p.DT307, 350*time.Millisecond), cmp.Or(p.DN213, 8), cmp.Or(p.DN314, 2)
	p.AnswerFrames, p.RequestFrame = cmp.Or(p.AnswerFrames, 2), cmp.Or(p.RequestFrame, 2)
	return p
}

// DefaultConfig is the bench of a run with no configuration file.
func DefaultConfig() Config {
	return Config{
		Radio: tp.DefaultAir(), ISSI: 1001, GSSI: 9001,
		Channel: Channel{MCC: 1, MNC: 1, Manners: "plain"},
		PIXIT: PIXIT{
			Status: 32768, TextLength: 200, RefusedMode: 1, FrameSlack: 2, TrustedSNR: 12,
			ResponseTime: 3 * time.Second, UserTime: time.Minute, GuardTime: 20 * time.Minute,
		},
	}
}

func (c Config) check() error {
	if peer := c.PIXIT.PeerISSI; peer == c.ISSI || peer == c.GSSI {
		return fmt.Errorf("pixit.dmo.peer_issi: %d is also the handset or its group", peer)
	}
	return nil
}

func (c Config) network() ident.MNI { return ident.MNI{MCC: c.Channel.MCC, MNC: c.Channel.MNC} }

// frequency stands in for one on the virtual air.
func (c Config) frequency() radio.Hz { return cmp.Or(c.Channel.Frequency, 400_000_000) }

// peer is the tester's identity.
func (c Config) peer() ident.SSI { return cmp.Or(c.PIXIT.PeerISSI, c.unusedAfter(c.ISSI)) }

// stranger is a third station, which has no part in the handset's calls.
func (c Config) stranger() ident.SSI { return c.unusedAfter(c.peer()) }

func (c Config) unusedAfter(ssi ident.SSI) ident.SSI {
	for {
		if ssi = ssi%(ident.Everyone-1) + 1; ssi != c.ISSI && ssi != c.GSSI {
			return ssi
		}
	}
}
