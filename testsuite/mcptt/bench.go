package mcptt

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/mcclient"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// tick is the step of the simulated clock, and the longest sleep in real time.
const tick = 10 * time.Millisecond

// bench is the server, and the client on the other side of its sockets.
type bench struct {
	ctx    context.Context
	clock  mcnet.Clock
	host   *mcnet.Host
	server *mcserver.Server
	user   upper.Tester
	close  func()
	where  string

	reference *reference // nil if the client is external
	// stalled is the longest that this process has stood still in the current step.
	stalled time.Duration
	dropped int // before the current step
}

// reference is the reference client, in lockstep with the server.
type reference struct {
	clock *mcnet.SimulatedClock
	host  *mcnet.Host
	poll  func()
}

func (s *setup) newBench(ctx context.Context, env tp.Env, freeRunning bool, watch func(mcserver.Event)) (b *bench, err error) {
	b = &bench{ctx: ctx, user: env.User, where: "before step 1"}
	random := unpredictable()
	if env.User != nil {
		b.clock = mcnet.WallClock()
		b.host, b.close, err = s.listen()
	} else {
		random = rand.New(rand.NewPCG(env.Seed, 1))
		err = b.openReference(s, env)
	}
	if err != nil {
		return nil, err
	}
	b.server = mcserver.New(s.server(random, freeRunning, watch), b.host, b.clock)
	return b, nil
}

func (b *bench) openReference(s *setup, env tp.Env) (err error) {
	if b.host, err = mcnet.Open(mcnet.Config{Address: loopback, Listen: true}); err != nil {
		return err
	}
	r := &reference{clock: &mcnet.SimulatedClock{}}
	if r.host, err = b.host.OpenPartner(mcnet.Config{Address: loopback}); err != nil {
		b.host.Close()
		return err
	}
	config := s.client(b.host.Address(mcnet.SIPOverUDP), rand.New(rand.NewPCG(env.Seed, 2)), env.PICS.Has(queueing), env.Fault)
	client := mcclient.New(config, r.host, r.clock)
	r.poll, b.user = client.Poll, &simulatedUser{client: client}
	b.reference, b.clock, b.close = r, r.clock, func() { r.host.Close(); b.host.Close() }
	return nil
}

// Step lets up to a tick pass. Simulated time stands still while a packet is
// under way, so the machine's load changes nothing.
func (b *bench) Step() error {
	if r := b.reference; r != nil {
		r.clock.Advance(tick)
		if err := r.host.Settle(b.ctx); err != nil {
			return err
		}
		r.poll()
		if err := b.host.Settle(b.ctx); err != nil {
			return err
		}
	} else {
		before := b.Now()
		b.host.Wait(b.ctx, tick)
		b.stalled = max(b.stalled, b.Now()-before)
	}
	b.server.Poll()
	return nil
}

func (b *bench) Now() time.Duration { return b.clock.Now() }

// Where names the step, so that a reason does not depend on the time.
func (b *bench) Where() string { return b.where }

func (b *bench) enter(where string) { b.where, b.stalled, b.dropped = where, 0, b.host.Dropped() }

func (b *bench) Doubt() string {
	switch s := b.server; {
	case s.Protection != "":
		return "the client asks for " + s.Protection + ", which the tester does not have"
	case s.Trouble != nil:
		return s.Trouble.Error()
	case b.host.Dropped() > b.dropped:
		return "more packets came than the tester could take"
	case b.stalled > time.Second:
		return fmt.Sprintf("the tester stood still for %v", b.stalled.Round(100*time.Millisecond))
	}
	return ""
}

// simulatedUser is the upper tester of the reference client.
type simulatedUser struct {
	client *mcclient.Client
	reply  upper.Reply
}

func (u *simulatedUser) Poll() upper.Reply { return u.reply }

func (u *simulatedUser) Begin(request upper.Request) {
	c, reply := u.client, upper.Reply{Done: true}
	switch r := request.(type) {
	case upper.PowerOn:
		reply.Err = c.PowerOn()
	case upper.PowerOff:
		c.PowerOff()
	case upper.MCPTTCall:
		reply.Err = c.Call(r.Group)
	case upper.HangUp:
		c.HangUp()
	case upper.PressPTT:
		reply.Err = c.PressPTT()
	case upper.ReleasePTT:
		c.ReleasePTT()
	case upper.MCPTTAskPosition:
		reply.Err = c.AskPosition()
	case upper.ShowsCall:
		reply.Yes = c.ShowsCall()
	case upper.HearsSpeech:
		reply.Yes = c.HearsSpeech()
	case upper.MCPTTShowsGranted:
		reply.Yes = c.Shows(mcclient.Granted)
	case upper.MCPTTShowsDenied:
		reply.Yes = c.Shows(mcclient.Denied)
	case upper.MCPTTShowsQueued:
		reply.Yes = c.Shows(mcclient.Queued)
	default:
		reply.Err = errors.New("the reference client has no such thing")
	}
	u.reply = reply
}
