package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// CallPIXIT is the part of the PIXIT that concerns calls.
type CallPIXIT struct {
	OtherGSSI       ident.SSI     `toml:"other_gssi" range:"1,16777214" help:"A group that the handset can call while it listens to its talk group."`
	SecondFrequency radio.Hz      `toml:"second_frequency" range:"100000000,999975000" example:"422112500" help:"Downlink carrier in Hz of the cell that the handset is made to change to. There is no default; the virtual air needs none."`
	T301            time.Duration `toml:"t301" range:"5s,30s" help:"T301, how long the handset waits for D-CONNECT ACKNOWLEDGE unless told otherwise."`
	T303            time.Duration `toml:"t303" range:"10s,1m" help:"T303, how long it waits for an answer to U-SETUP. Only the first edition allows less than 1m."`
	T306            time.Duration `toml:"t306" range:"4s,6s" help:"T306, how long it waits for an individual call to be restored."`
	T307            time.Duration `toml:"t307" range:"2s,8s" help:"T307, how long it waits for a group call to be restored."`
	T308            time.Duration `toml:"t308" range:"1ms,10s" help:"T308, how long it waits for D-RELEASE after U-DISCONNECT."`
	T311            time.Duration `toml:"t311" range:"10s,5m" help:"T311, the longest that it transmits at a time."`
	TimerEarly      time.Duration `toml:"timer_early" range:"100ms,2s" help:"How early a timer of layer 3 may expire."`
	TimerLate       time.Duration `toml:"timer_late" range:"500ms,10s" help:"How late the expiry of a timer of layer 3 may show on air, random access included."`
	StopTime        time.Duration `toml:"stop_time" range:"100ms,5s" help:"Longest time that the handset goes on sending traffic after it has been told to stop."`
}

func defaultCallPIXIT() CallPIXIT {
	d := handset.DefaultCallConfig()
	return CallPIXIT{
		OtherGSSI: 9002, T301: d.T301, T303: d.T303, T306: d.T306, T307: d.T307, T308: d.T308, T311: d.T311,
		TimerEarly: 750 * time.Millisecond, TimerLate: 2 * time.Second, StopTime: 500 * time.Millisecond,
	}
}

func (p CallPIXIT) callConfig(pics tp.PICS) handset.CallConfig {
	return handset.CallConfig{
		T301: p.T301, T303: p.T303, T306: p.T306, T307: p.T307, T308: p.T308, T311: p.T311,
		YieldsToIncoming: pics.Has(yieldsToIncoming), RefusesModification: !pics.Has(becomesGroupCall),
	}
}
