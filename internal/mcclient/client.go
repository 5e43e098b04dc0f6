// Package mcclient is the reference MCPTT client. It sends only to its server's
// address, and takes packets only from there.
package mcclient

import (
	"fmt"
	"math/rand/v2"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

// Config is how the client is built and provisioned.
type Config struct {
	mcsip.Service
	Server    netip.AddrPort
	TCP       bool
	Algorithm aka.Algorithm
	SQN       aka.SQN // the highest that its USIM has accepted
	Timers    body.FloorTimers
	// Publishes asks for service authorisation by PUBLISH rather than REGISTER.
	Publishes bool
	// Queueing offers and accepts the queueing of floor requests.
	Queueing bool
	// WantsAck asks for a Floor Ack to each Floor Release.
	WantsAck bool
	// NeedsIPsec gives up on a network that offers no security agreement.
	NeedsIPsec bool
	Random     *rand.Rand
	Fault      fault.Fault
}

// Client is a state machine that its owner polls.
type Client struct {
	config Config
	host   *mcnet.Host
	clock  mcnet.Clock
	flow   mcnet.Flow
	id     string // the MCPTT client ID

	// What a power cycle clears.
	stack        *mcsip.Stack // nil while off
	registration registration
	call         *call
	hadCall      bool
}

// New returns a client that is switched off.
func New(c Config, host *mcnet.Host, clock mcnet.Clock) *Client {
	flow := mcnet.Flow{Channel: mcnet.SIPOverUDP, Remote: c.Server}
	if c.TCP {
		flow.Channel = mcnet.SIPOverTCP
	}
	id := fmt.Sprintf("urn:uuid:%08x-0000-4000-8000-000000000000", c.Random.Uint32())
	return &Client{config: c, host: host, clock: clock, flow: flow, id: id}
}

func (c *Client) has(f fault.Fault) bool { return c.config.Fault == f }

// PowerOn switches the client on, whereupon it registers.
func (c *Client) PowerOn() error {
	if c.stack != nil {
		return nil
	}
	if c.config.TCP {
		if err := c.host.Dial(c.config.Server); err != nil {
			return err
		}
	}
	c.stack = &mcsip.Stack{Clock: c.clock, Random: c.config.Random, Local: c.host.Local(c.flow), Send: c.send}
	c.register()
	return nil
}

// PowerOff switches the client off, with no word to the network.
func (c *Client) PowerOff() {
	c.stack, c.registration, c.call, c.hadCall = nil, registration{}, nil, false
}

// send treats an error as a loss, which the protocols' timers deal with.
func (c *Client) send(p mcnet.Packet) { _ = c.host.Send(p) }

// Poll takes what has arrived, and acts on the timers.
func (c *Client) Poll() {
	for _, p := range c.host.Receive() {
		c.Receive(p)
	}
	c.Tick()
}

// Tick acts on the timers.
func (c *Client) Tick() {
	if c.stack == nil {
		return
	}
	c.stack.Tick()
	c.continueRegistration()
	if c.call != nil {
		c.call.tick()
	}
}

// Receive takes one packet.
func (c *Client) Receive(p mcnet.Packet) {
	switch {
	case c.stack == nil:
	case p.Flow == c.flow:
		if m, err := mcsip.Parse(p.Data); err == nil {
			c.receiveSIP(m)
		}
	case c.call != nil:
		c.call.receiveMedia(p)
	}
}

func (c *Client) receiveSIP(m sip.Message) {
	switch in := c.stack.Receive(c.flow, m); {
	case in == nil:
		if c.call != nil {
			c.call.takeAnswer()
		}
	case in.IsInvite() && !in.InDialog():
		c.takeCall(in)
	case c.call != nil && c.call.dialog.Holds(in) && in.IsInvite():
		c.call.modify(in)
	case c.call != nil && c.call.dialog.Holds(in) && in.Method == sip.BYE:
		c.call.takeBye(in)
	case in.Method == sip.NOTIFY || in.Method == sip.OPTIONS:
		c.stack.Respond(in, sip.StatusOK)
	default:
		c.stack.Respond(in, sip.StatusCallTransactionDoesNotExists)
	}
}

func (c *Client) contact(tags ...string) mcsip.Content {
	if tags == nil {
		tags = []string{mcsip.MCPTTTag, mcsip.ICSITag}
	}
	return mcsip.Contact(c.stack.URI(c.config.IMPU.User, c.flow), tags...)
}
