package polmac

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/ranges"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Parameters are the rules of uplink access and paging. They are pmrbench's own,
// not the standard's. Times are in frames of 20 ms.
type Parameters struct {
	AccessFrame    int `toml:"access_frame" range:"0,24" help:"The first of the three uplink frames in every 25 that are kept for random access."`
	AccessAttempts int `toml:"access_attempts" range:"1,100" help:"How many random access bursts a terminal sends before it gives up."`
	AccessBackoff  int `toml:"access_backoff" range:"1,64" help:"After an unanswered burst, a terminal picks at random among this many access frames."`
	AccessTimeout  int `toml:"access_timeout" range:"30,3000" help:"How many frames a terminal waits for the RCH to answer its burst."`
	GrantTimeout   int `toml:"grant_timeout" range:"25,3000" help:"How many frames a terminal waits for a poll or a TTI before it tries random access again."`
	TTIGroup       int `toml:"tti_group" range:"2,6" help:"Field Y of every TTI. A random access burst carries only field X."`
	ResponseDelay  int `toml:"response_delay" range:"2,20" help:"How many frames after the last frame of a poll the terminal's answer starts. Random access frames do not count."`
	PollInterval   int `toml:"poll_interval" range:"1,200" help:"How many frames the cell waits before it polls again a terminal that had nothing to send."`
	PollAttempts   int `toml:"poll_attempts" range:"2,100" help:"How many polls in a row may go unanswered before the cell gives up the link."`
	AwakeTime      int `toml:"awake_time" range:"0,30000" help:"How many frames a terminal listens after it was paged or addressed, before it hears only the BCH and PCH. With 0 it always listens."`
	LossTime       int `toml:"loss_time" range:"10,3000" help:"How many unreadable frames in a row make a terminal leave a channel."`
	SpeechStarts   int `toml:"speech_starts" range:"1,50" help:"How often a terminal sends U_START_SPEECH before its voice frames."`

	Burst polframe.Parameters `toml:"burst" help:"The uplink's bursts."`
}

// DefaultParameters are the built-in rules.
func DefaultParameters() Parameters {
	return Parameters{
		AccessFrame: 0, AccessAttempts: 8, AccessBackoff: 6, AccessTimeout: 45, GrantTimeout: 100, TTIGroup: 3,
		ResponseDelay: 3, PollInterval: 5, PollAttempts: 16, AwakeTime: 500, LossTime: 50, SpeechStarts: 8,
		Burst: polframe.DefaultParameters(),
	}
}

// Validate reports the values that cannot work.
func (p Parameters) Validate() error {
	err := errors.Join(ranges.Check(p), p.Burst.Validate())
	if err == nil && p.AwakeTime != 0 && p.AwakeTime < Superframe {
		return fmt.Errorf("awake_time is %d: it must be 0, or at least a superframe of %d", p.AwakeTime, Superframe)
	}
	return err
}

// AccessFrames is how many frames of each period are the RACH: the RCH has as many answers.
const AccessFrames = 3

// AccessSlot reports whether an uplink frame of the control channel is the RACH, and which of the three.
func (p *Parameters) AccessSlot(n Number) (slot int, ok bool) {
	slot = (int(n) + AccessPeriod - p.AccessFrame) % AccessPeriod
	return slot, slot < AccessFrames
}

// AnswerDelay is how many frames after a poll, which ends in frame n of the control channel, its answer starts.
func (p *Parameters) AnswerDelay(n Number) (frames int64) {
	for left := p.ResponseDelay; left > 0; {
		frames++
		if _, access := p.AccessSlot(n.Add(frames)); !access {
			left--
		}
	}
	return frames
}

// TTI is the temporary identity with this field X.
func (p *Parameters) TTI(x uint16) Address { return Address(p.TTIGroup)<<yShift | Address(x)&xMask }

// randomFlag marks an RTI among the 14 bits of a random access burst.
const randomFlag = 1 << 13

// AccessWord is the content of a terminal's random access burst.
func AccessWord(a Address) uint16 {
	if a.IsRTI() {
		return randomFlag | uint16(a&xMask)
	}
	return uint16(a & xMask)
}

// AccessAddress is the inverse of AccessWord.
func (p *Parameters) AccessAddress(word uint16) Address {
	if word&randomFlag != 0 {
		return RTI(word)
	}
	return p.TTI(word)
}
