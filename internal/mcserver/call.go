package mcserver

import (
	"cmp"
	"errors"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

// Call is an on-demand pre-arranged group call (TS 24.379, 10.1.1).
type Call struct {
	Kind mcsip.Kind
	// Identity is the MCPTT session identity.
	Identity sip.Uri
	// Offer is the server's latest INVITE, or nil. A 2xx to it is confirmed at once.
	Offer *Offer
	// Invite and Bye are the client's, if it began or ended the call.
	Invite, Bye        *mcsip.Incoming
	Established, Ended bool
	// Options is what was negotiated for floor control.
	Options sdp.FloorOptions
	FloorState

	server  *Server
	dialog  *mcsip.Dialog
	local   sdp.Session
	arbiter *arbiter // nil unless the server is free running
}

// Offer is an INVITE of the server, and what became of it.
type Offer struct {
	*mcsip.Transaction
	Answer *sdp.Session // nil if the 2xx had none
	// Err says why the 2xx's body is of no use.
	Err error

	kind  mcsip.Kind
	taken bool
}

// ErrElsewhere is for media at an address that the server will not send to.
var ErrElsewhere = errors.New("the SDP puts media at an address other than the one that the client registered from")

const (
	payloadType = 99
	// sessionTime is long, so that refreshes seldom come between the steps of a test.
	sessionTime = "3600"
)

func (s *Server) newCall() *Call {
	c := &Call{server: s, local: sdp.Session{ID: uint64(s.config.Random.Uint32()), Address: s.stack.Local.Addr()}}
	_ = sip.ParseUri(s.stack.URI("session-"+s.stack.Token(), s.Registration.Flow), &c.Identity) // it is of our own making
	c.Options = sdp.FloorOptions{Queueing: true, Priority: s.config.Priority}
	c.ssrc = s.config.Random.Uint32()
	c.talker = mcnet.Talker{SSRC: s.config.Random.Uint32(), PayloadType: payloadType}
	if s.config.FreeRunning {
		c.arbiter = &arbiter{call: c, clock: s.clock}
	}
	return c
}

// Invite calls the registered client, with automatic commencement.
func (s *Server) Invite() (*Call, error) {
	switch {
	case s.Registration.AuthorisedBy == "":
		return nil, errors.New("no client is registered and authorised")
	case s.Call != nil && !s.Call.Ended:
		return nil, errors.New("there is a call already")
	}
	c := s.newCall()
	s.Call, c.dialog = c, s.stack.NewDialog(s.config.PSI, s.config.IMPU, s.Registration.contact)
	c.local.Media = []sdp.Media{c.speechMedia(), c.floorMedia(c.Options)}
	c.offer(mcsip.Normal, mcsip.AcceptContact, mcsip.Header("Answer-Mode", "Auto"), mcsip.Header("P-Asserted-Service", mcsip.ICSI))
	return c, nil
}

// Change upgrades the call, or cancels its upgrade, by a re-INVITE.
func (c *Call) Change(kind mcsip.Kind) {
	c.offer(kind, mcsip.Header("Resource-Priority", c.server.config.ResourcePriority[kind]))
}

func (c *Call) offer(kind mcsip.Kind, content ...mcsip.Content) {
	s := c.server
	info := c.Kind.Indications(kind)
	info.RequestURI, info.CallingUserID, info.CallingGroup = s.config.UserID, s.config.OtherUserID, s.config.GroupID
	c.local.Version++
	request := c.dialog.Request(sip.INVITE, append(content, c.contact(),
		mcsip.Header("P-Asserted-Identity", "<"+s.config.PSI.String()+">"),
		mcsip.Header("Supported", "timer"), mcsip.Header("Session-Expires", sessionTime+";refresher=uas"),
		mcsip.Body(mcsip.SDP(c.local), info.Part()))...)
	c.Offer = &Offer{Transaction: s.stack.Request(s.Registration.Flow, request), kind: kind}
}

func (c *Call) contact() mcsip.Content {
	return mcsip.Contact(c.Identity.String(), mcsip.MCPTTTag, mcsip.ICSITag, "isfocus")
}

func (c *Call) speechMedia() sdp.Media {
	return sdp.Speech(c.server.host.Address(mcnet.Speech).Port(), c.talker.PayloadType)
}

func (c *Call) floorMedia(o sdp.FloorOptions) sdp.Media {
	return sdp.Floor(c.server.host.Address(mcnet.Floor).Port(), o)
}

// takeAnswer acts on a 2xx to the offer, once.
func (c *Call) takeAnswer() {
	o := c.Offer
	if o == nil || o.taken || o.Final == nil {
		return
	}
	if o.taken = true; !o.Succeeded() {
		return
	}
	c.dialog.Confirm(o.Final)
	c.server.stack.Ack(c.dialog, o.Transaction)
	var p mcsip.Payload
	if p, o.Err = c.server.payload(o.Final); p.Session != nil {
		o.Answer, o.Err = p.Session, c.connect(*p.Session)
	}
	first := !c.Established
	c.Kind, c.Established = o.kind, true
	switch {
	case c.Ended && first: // the answer crossed the CANCEL
		c.bye()
	case first && c.arbiter != nil:
		c.arbiter.moveOn()
	}
}

// connect takes the client's ports and options. The address is the one that it
// registered from, whatever the SDP says.
func (c *Call) connect(remote sdp.Session) error {
	client := c.server.Registration.Flow.Remote.Addr()
	speech, hasSpeech := remote.Speech()
	control, hasFloor := remote.Floor()
	if hasSpeech && speech.Address != client || hasFloor && control.Address != client {
		return ErrElsewhere
	}
	if hasSpeech {
		c.speechPeer = netip.AddrPortFrom(client, speech.Port)
	}
	if hasFloor {
		c.floorPeer = netip.AddrPortFrom(client, control.Port)
		o, most := control.FloorOptions(), c.server.config.Priority
		c.Options = sdp.FloorOptions{Queueing: o.Queueing, Priority: min(cmp.Or(o.Priority, most), most)}
	}
	return nil
}

// Release ends the call. It returns the BYE, or nil if the call needed none.
func (c *Call) Release() *mcsip.Transaction {
	if c.Ended {
		return nil
	}
	if c.Ended = true; !c.Established {
		c.server.stack.Cancel(c.Offer.Transaction)
		return nil
	}
	return c.bye()
}

func (c *Call) bye() *mcsip.Transaction {
	return c.server.stack.Request(c.server.Registration.Flow, c.dialog.Request(sip.BYE))
}

func (c *Call) tick() {
	if !c.Established && c.Offer.Done() {
		c.Ended = true
	}
	if c.Ended {
		return
	}
	if packet, due := c.talker.Next(c.server.clock, c.otherTalks); due && c.speechPeer.IsValid() {
		c.server.send(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Speech, Remote: c.speechPeer}, Data: packet}, "RTP", "")
	}
	if c.arbiter != nil && c.Established {
		c.arbiter.tick()
	}
}
