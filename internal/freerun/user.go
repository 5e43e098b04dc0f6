package freerun

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
)

// crowd is whom a user knows.
type crowd struct {
	first ident.SSI
	size  int
	echo  ident.SSI
}

// user works a TETRA handset at random: calls, answers, texts, and comes and goes.
// What the handset refuses, as when a call has just come in, is simply not done.
type user struct {
	handset *handset.Handset
	crowd   crowd
	random  *rand.Rand

	next    time.Duration // when it acts again
	eager   bool          // it starts with a group call, so that a short run shows one
	pressed bool
	ringing bool
	texts   int
}

func newUser(h *handset.Handset, c crowd, i int, seed uint64) *user {
	// They arrive one by one: a cell takes only a few registrations a second.
	return &user{handset: h, crowd: c, random: rand.New(rand.NewPCG(seed, 2)), eager: i == 0, next: time.Duration(i) * 400 * time.Millisecond}
}

func (u *user) run(to radio.Index, now time.Duration) error {
	call, inCall := u.handset.CurrentCall()
	if call.Ringing && !u.ringing {
		u.next = now + u.seconds(0.5, 2)
	}
	if u.ringing = call.Ringing; now >= u.next {
		u.next = now + u.act(call, inCall)
	}
	return u.handset.Run(to)
}

// act does one thing, and returns how long to wait before the next.
func (u *user) act(call handset.CallDisplay, inCall bool) time.Duration {
	switch h := u.handset; {
	case h.IsOff():
		h.PowerOn()
		if u.eager {
			return 1500 * time.Millisecond
		}
		return u.pause()
	case u.pressed:
		u.pressed = false
		h.ReleasePTT()
		return u.seconds(2, 6)
	case call.Ringing && u.random.IntN(8) > 0:
		_ = h.Answer()
		return u.seconds(2, 5)
	case inCall:
		return u.converse(call)
	case !h.InService():
		return u.seconds(0.2, 0.5)
	}
	return u.begin()
}

func (u *user) converse(call handset.CallDisplay) time.Duration {
	// In a group, so few answer that a call comes to an end however many listen.
	odds := 2
	if call.Group {
		odds = 2 * u.crowd.size
	}
	switch {
	case call.Listening, !call.Connected && !call.Ringing:
	case call.Connected && u.random.IntN(odds) == 0:
		return u.talk(u.handset.PressPTT(cmce.LowPriority))
	case !call.Group:
		u.handset.HangUp()
		return u.pause()
	}
	return u.seconds(2, 6)
}

func (u *user) begin() time.Duration {
	h, to, choice := u.handset, u.crowd.first+ident.SSI(u.random.IntN(u.crowd.size)), u.random.IntN(10)
	if u.crowd.size == 1 || u.random.IntN(5) == 0 {
		to = u.crowd.echo
	}
	if u.eager {
		u.eager, choice = false, 0
	}
	switch choice {
	case 0:
		return u.talk(h.PressPTT(cmce.LowPriority))
	case 1, 2:
		return u.talk(h.Call(handset.CallRequest{To: to, Direct: true, Talk: true}))
	case 3, 4:
		_ = h.Dial(to)
		return u.seconds(3, 5)
	case 5, 6, 7:
		u.texts++
		_ = h.SendText(to, fmt.Sprint("Message ", u.texts), false)
	case 8:
		_ = h.SendStatus(to, uint16(cmce.FirstUserStatus)+uint16(u.random.IntN(100)))
	default:
		h.PowerOff()
		return u.seconds(5, 30)
	}
	return u.pause()
}

func (u *user) talk(refused error) time.Duration {
	u.pressed = refused == nil
	return u.seconds(2, 5)
}

// pause grows with the crowd, so that the cell's load does not.
func (u *user) pause() time.Duration { return u.seconds(2, 2+4*float64(u.crowd.size)) }

func (u *user) seconds(least, most float64) time.Duration {
	return time.Duration((least + u.random.Float64()*(most-least)) * float64(time.Second))
}
