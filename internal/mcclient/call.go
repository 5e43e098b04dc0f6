package mcclient

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

// call is an on-demand pre-arranged group call (TS 24.379, 10.1.1.2).
type call struct {
	*Client
	dialog      *mcsip.Dialog
	established bool
	local       sdp.Session
	offer       *mcsip.Transaction // the client's INVITE that has no answer yet
	offered     mcsip.Kind

	floorPeer, speechPeer netip.AddrPort
	talker                mcnet.Talker
	participant           participant
}

const payloadType = 99

var errNoCall = errors.New("there is no call")

func (c *Client) newCall(d *mcsip.Dialog) *call {
	k := &call{Client: c, dialog: d, talker: mcnet.Talker{SSRC: c.config.Random.Uint32(), PayloadType: payloadType}}
	k.local = sdp.Session{ID: uint64(c.config.Random.Uint32()), Address: c.stack.Local.Addr()}
	k.participant = participant{
		clock: c.clock, timers: c.config.Timers, fault: c.config.Fault, wantsAck: c.config.WantsAck, send: k.sendFloor,
		options: sdp.FloorOptions{Queueing: c.config.Queueing, Priority: c.config.Priority},
	}
	return k
}

// ShowsCall reports whether the user is told of an established call.
func (c *Client) ShowsCall() bool {
	return c.call != nil && c.call.established && !c.has(mcfault.GroupCallNotShown)
}

// Call starts a call to the group.
func (c *Client) Call(group string) error {
	switch {
	case !c.Authorised():
		return errors.New("the client is not registered and authorised")
	case c.call != nil:
		return errors.New("there is a call already")
	case c.has(mcfault.NeverInvites):
		return nil
	}
	c.call = c.newCall(c.stack.NewDialog(c.config.IMPU, c.config.PSI, c.config.PSI))
	c.call.local.Media = []sdp.Media{c.call.speechMedia(), c.call.floorMedia()}
	c.call.invite(mcsip.Normal, group, mcsip.AcceptContact, mcsip.Header("P-Preferred-Service", mcsip.ICSI))
	return nil
}

// Change upgrades the call, or cancels its upgrade.
func (c *Client) Change(kind mcsip.Kind) error {
	if c.call == nil || c.call.offer != nil {
		return errNoCall
	}
	c.call.invite(kind, c.config.GroupID, mcsip.Header("Resource-Priority", c.config.ResourcePriority[kind]))
	return nil
}

func (k *call) invite(kind mcsip.Kind, group string, content ...mcsip.Content) {
	info := k.participant.kind.Indications(kind)
	info.RequestURI, info.ClientID = group, k.id
	k.local.Version++
	content = append(content, k.contact(), mcsip.Header("Supported", "timer"), mcsip.Body(mcsip.SDP(k.local), info.Part()))
	k.offer, k.offered = k.stack.Request(k.flow, k.dialog.Request(sip.INVITE, content...)), kind
}

func (k *call) takeAnswer() {
	offer := k.offer
	if offer == nil || !offer.Done() {
		return
	}
	if k.offer = nil; offer.Succeeded() {
		k.dialog.Confirm(offer.Final)
		if !k.has(mcfault.ForgetsSIPAck) {
			k.stack.Ack(k.dialog, offer)
		}
		k.established, k.participant.kind = true, k.offered
		if p, err := mcsip.ReadPayload(offer.Final); err != nil || p.Session == nil || !k.connect(*p.Session) {
			k.HangUp()
		}
	} else if !k.established {
		k.call = nil
	}
}

// connect takes the server's ports and options, and reports whether they will do.
func (k *call) connect(remote sdp.Session) bool {
	server := k.config.Server.Addr()
	speech, _ := remote.Speech()
	control, _ := remote.Floor()
	payloadType, ok := speech.AMRWB()
	if !ok || speech.Address != server || control.Address != server {
		return false
	}
	k.speechPeer, k.floorPeer = netip.AddrPortFrom(server, speech.Port), netip.AddrPortFrom(server, control.Port)
	k.talker.PayloadType = payloadType
	o, most := control.FloorOptions(), k.config.Priority
	k.participant.options = sdp.FloorOptions{Queueing: o.Queueing && k.config.Queueing, Priority: min(cmp.Or(o.Priority, most), most)}
	return true
}

func (k *call) speechMedia() sdp.Media {
	m := sdp.Speech(k.host.Address(mcnet.Speech).Port(), k.talker.PayloadType)
	if k.has(mcfault.AnswerRefusesSpeech) {
		m.Port = 0
	}
	if k.has(mcfault.AnswerLacksTitle) {
		m.Title = ""
	}
	return m
}

func (k *call) floorMedia() sdp.Media {
	return sdp.Floor(k.host.Address(mcnet.Floor).Port(), k.participant.options)
}

// takeCall answers an initial INVITE (10.1.1.2.1.2).
func (c *Client) takeCall(in *mcsip.Incoming) {
	if c.call != nil || c.hadCall && c.has(mcfault.BusyAfterCall) {
		c.stack.Respond(in, sip.StatusBusyHere)
		return
	}
	c.stack.Respond(in, sip.StatusTrying)
	if !mcsip.Lists(in.Request, "Answer-Mode", "Auto") || c.has(mcfault.RingsInAutoMode) {
		c.stack.Respond(in, sip.StatusRinging, c.contact())
		return
	}
	k := c.newCall(in.Dialog())
	if k.modify(in); k.established {
		c.call, c.hadCall = k, true
	}
}

// modify answers an INVITE or a re-INVITE (10.1.1.2.1.6).
func (k *call) modify(in *mcsip.Incoming) {
	p, err := mcsip.ReadPayload(in.Request)
	before := k.participant.kind
	after := before.After(*cmp.Or(p.Info, &body.Info{}))
	switch {
	case err != nil || p.Session == nil || !k.connect(*p.Session),
		k.has(mcfault.RefusesUpgrade) && after != mcsip.Normal,
		k.has(mcfault.RefusesDowngrade) && after < before:
		k.stack.Respond(in, sip.StatusNotAcceptableHere)
		return
	case k.has(mcfault.IgnoresUpgrade), k.has(mcfault.FalseAsAbsent) && after == mcsip.Normal:
		after = before
	case k.has(mcfault.PerilAsEmergency) && after == mcsip.ImminentPeril:
		after = mcsip.Emergency
	}
	k.accept(in, *p.Session)
	k.participant.kind, k.established = after, true
}

func (k *call) accept(in *mcsip.Incoming, offer sdp.Session) {
	k.local.Version++
	k.local.Media = offer.Answer(k.speechMedia(), k.floorMedia())
	if k.has(mcfault.AnswerLacksFloor) {
		k.local.Media = slices.DeleteFunc(k.local.Media, func(m sdp.Media) bool { return m.Kind != "audio" })
	}
	contact, answer := k.contact(), mcsip.Body(mcsip.SDP(k.local))
	switch {
	case !k.established:
	case k.has(mcfault.ReanswerLacksTag):
		contact = k.contact(mcsip.ICSITag)
	case k.has(mcfault.ReanswerLacksICSI):
		contact = k.contact(mcsip.MCPTTTag)
	case k.has(mcfault.ReanswerLacksSDP):
		answer = mcsip.Body()
	}
	k.stack.Respond(in, sip.StatusOK, contact, mcsip.Header("Require", "timer"),
		mcsip.Header("Session-Expires", mcsip.Value(in.Request, "Session-Expires")), answer)
}

// HangUp leaves the call, if there is one (6.2.5.1).
func (c *Client) HangUp() {
	k := c.call
	switch {
	case k == nil:
		return
	case !k.established:
		c.stack.Cancel(k.offer)
	case !c.has(mcfault.LeavesWithoutBye):
		if c.has(mcfault.ByeToPSI) {
			k.dialog.Target = c.config.PSI
		}
		c.stack.Request(c.flow, k.dialog.Request(sip.BYE))
	}
	k.end()
}

// takeBye is 6.2.6.
func (k *call) takeBye(in *mcsip.Incoming) {
	switch {
	case k.has(mcfault.IgnoresBye):
		return
	case k.has(mcfault.ForgetsDialog):
		k.stack.Respond(in, sip.StatusCallTransactionDoesNotExists)
	default:
		k.stack.Respond(in, sip.StatusOK)
	}
	k.end()
}

func (k *call) end() {
	if !k.has(mcfault.CallOutlivesBye) {
		k.call = nil
	}
}

func (k *call) receiveMedia(p mcnet.Packet) {
	switch p.Flow {
	case mcnet.Flow{Channel: mcnet.Floor, Remote: k.floorPeer}:
		messages, _ := floor.Parse(p.Data) // those before any damage are good
		for _, m := range messages {
			k.participant.receive(m)
		}
	case mcnet.Flow{Channel: mcnet.Speech, Remote: k.speechPeer}:
		if mcnet.IsSpeech(p.Data, k.talker.PayloadType) {
			k.participant.hearSpeech()
		}
	}
}

func (k *call) sendFloor(m floor.Message) {
	m.SSRC = k.talker.SSRC
	if data, err := m.Append(nil); err == nil {
		k.send(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Floor, Remote: k.floorPeer}, Data: data})
	}
}

func (k *call) tick() {
	k.takeAnswer()
	k.participant.tick()
	if packet, due := k.talker.Next(k.clock, k.participant.talks()); due {
		k.send(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Speech, Remote: k.speechPeer}, Data: packet})
	}
}
