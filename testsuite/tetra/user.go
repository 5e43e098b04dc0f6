package tetra

import (
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// simulatedUser is the upper tester of a reference handset.
type simulatedUser struct {
	handset *handset.Handset
	request upper.Request
	reply   upper.Reply
}

func (u *simulatedUser) Begin(request upper.Request) {
	h, reply := u.handset, upper.Reply{Done: true}
	switch r := request.(type) {
	case upper.PowerOn:
		h.PowerOn()
	case upper.PowerOff:
		h.PowerOff()
	case upper.EnterT1Mode:
		h.EnterT1Mode()
	case upper.EnterTTMode:
		h.EnterTTMode()
	case upper.Register:
		reply.Err = h.Register()
	case upper.Dial:
		reply.Err = h.Call(handset.CallRequest{To: r.To, Group: r.Group, Direct: r.Direct, Priority: cmce.CallPriority(r.Priority), Talk: r.Talk})
	case upper.PressPTT:
		reply.Err = h.PressPTT(cmce.TxPriority(r.Priority))
	case upper.ReleasePTT:
		h.ReleasePTT()
	case upper.ShowsCall:
		call, _ := h.CurrentCall()
		reply.Yes = call.Connected
	case upper.HearsSpeech:
		reply.Yes = h.Playing()
	case upper.Answer:
		reply.Err = h.Answer()
	case upper.HangUp:
		h.HangUp()
	case upper.AttachGroup:
		reply.Err = h.AttachGroup(r.Group)
	case upper.DetachGroup:
		reply.Err = h.DetachGroup(r.Group)
	case upper.SaveEnergy:
		reply.Err = h.SaveEnergy(mm.EnergyMode(r.Mode))
	case upper.SendStatus:
		reply.Err = h.SendStatus(r.To, r.Status)
	case upper.SendText:
		reply.Err = h.SendText(r.To, r.Text, r.Unacknowledged)
	case upper.ShowsStatus:
		reply.Yes = h.Shows(handset.Message{From: r.From, IsStatus: true, Status: r.Status})
	case upper.ShowsText:
		reply.Yes = h.Shows(handset.Message{From: r.From, Text: r.Text})
	default:
		reply = u.beginData(r)
	}
	u.request, u.reply = request, reply
}

func (u *simulatedUser) Poll() upper.Reply {
	if _, ok := u.request.(upper.PowerOff); ok {
		u.reply.Done = u.handset.IsOff()
	}
	return u.reply
}
