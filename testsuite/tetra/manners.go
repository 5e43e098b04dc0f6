package tetra

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

const mixed = "mixed"

// freeOptions are the manners that have a question in the PICS.
func (c Config) freeOptions() []*tp.Option {
	if c.Handset.Manners != mixed {
		return nil
	}
	return []*tp.Option{attachesLater, sendsFCS, sendsUDATAFCS, yieldsToIncoming, becomesGroupCall, detachesOnT351}
}

// manners is how a reference handset differs from the plain one.
type manners struct {
	handset.Manners
	Data handset.DataManners
}

func oneOf[V any](random *rand.Rand, values ...V) V { return values[random.IntN(len(values))] }

// mannered draws a reference handset from the seed, within what the PIXIT allows.
// Every attempt at a purpose meets the same one.
func (c Config) mannered(seed uint64) Config {
	if c.Handset.Manners != mixed {
		return c
	}
	// A PDU takes time to get on air: some frames on the MCCH, and up to a
	// multiframe beside traffic. The PIXIT's limits include that.
	const access = 400 * time.Millisecond
	random, p := rand.New(rand.NewPCG(seed, 2)), &c.PIXIT
	maybe := func() bool { return random.IntN(2) == 0 }
	c.manners.Manners = handset.Manners{
		AcksAlone: maybe(), AnswersInAck: maybe(), OptionalElements: maybe(),
		AnswerDelay: oneOf(random, 0, 0, 100*time.Millisecond, max(p.ResponseTime-access-tdma.Multiframe.Duration(), 0)),
		TimerError:  oneOf(random, 0, min(access-p.TimerEarly, 0), max(p.TimerLate-access-tdma.Multiframe.Duration(), 0)),
		LateFrames:  oneOf(random, 0, p.FrameSlack),
		StatusEvery: oneOf(random, 0, 8*time.Second), StatusTo: p.PeerISSI, Status: p.Status ^ 0x7001,
	}
	c.manners.Data = handset.DataManners{
		SegmentBits: oneOf(random, 0, 64, 150), AckEvery: oneOf(random, 0, 1, 3),
		ShortStart: maybe(), Fragments: maybe(), NoBargaining: maybe(), KeepsLink: maybe(),
		AnswerDelay: oneOf(random, 0, tdma.Frame), ReadDelay: oneOf(random, 0, frames(25)),
	}
	p.drawRanges(random)
	return c
}

// drawRanges may move each timer and constant that has its default to an end of
// the standard's range, as if the handset's maker had declared that.
func (p *PIXIT) drawRanges(random *rand.Rand) {
	const s = time.Second
	usual := DefaultConfig().PIXIT
	toEnd(random, &p.T205, usual.T205, 5, 60)
	toEnd(random, &p.N252, usual.N252, 1, 5)
	toEnd(random, &p.N253, usual.N253, 1, 5)
	toEnd(random, &p.N262, usual.N262, 1, 5)
	toEnd(random, &p.N263, usual.N263, 3, 5)
	toEnd(random, &p.T301, usual.T301, 5*s, 30*s)
	toEnd(random, &p.T306, usual.T306, 4*s, 6*s)
	toEnd(random, &p.T307, usual.T307, 6*s, 8*s)
	toEnd(random, &p.T308, usual.T308, 2*s, 10*s)
	toEnd(random, &p.T311, usual.T311, 30*s, 300*s)
	toEnd(random, &p.T351, usual.T351, 10*s, 30*s)
}

func toEnd[V comparable](random *rand.Rand, value *V, usual, least, most V) {
	if drawn := oneOf(random, usual, least, most); *value == usual {
		*value = drawn
	}
}

// describeManners is for the log, so that a reader knows which handset it shows.
func (c Config) describeManners() string {
	p := c.PIXIT
	return fmt.Sprintf("%+v\n%+v\nT.205 %d, N.252 %d, N.253 %d, N.262 %d, N.263 %d, T301 %v, T306 %v, T307 %v, T308 %v, T311 %v, T351 %v",
		c.manners.Manners, c.manners.Data, p.T205, p.N252, p.N253, p.N262, p.N263, p.T301, p.T306, p.T307, p.T308, p.T311, p.T351)
}
