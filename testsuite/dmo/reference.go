package dmo

import (
	"fmt"
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/internal/dmhandset"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Reference is the reference handset with its simulated user, which makes it an
// upper.Tester. It belongs to one goroutine.
type Reference struct {
	handset *dmhandset.Handset
	reply   upper.Reply
}

// NewReference builds a handset for the PICS, Seed and Fault of env, programs it
// for c, and puts it on a radio that runs at 72 000 samples a second.
func NewReference(c Config, env tp.Env, device radio.Device) *Reference {
	pics, pixit, manners := env.PICS, c.PIXIT.inForce(), dmhandset.Plain()
	switch c.Channel.Manners {
	case "field":
		manners = dmhandset.Field()
	case "mixed":
		manners = dmhandset.Mixed(rand.New(rand.NewPCG(env.Seed, 2)))
	}
	return &Reference{handset: dmhandset.New(dmhandset.Config{
		Network: c.network(), ISSI: c.ISSI, GSSI: c.GSSI, Frequency: c.frequency(),
		ChecksPresence:  pics.Has(presenceCall) && !pics.Has(individualCall),
		AcceptsPresence: pics.Has(acceptsPresence),
		AcceptsData:     pics.Has(acknowledges) || pics.Has(sendsDataInAck),
		DataInAck:       pics.Has(sendsDataInAck),
		SendsFCS:        pics.Has(sendsFCS),

		DT211: frames(pixit.DT211), DT303: slots(pixit.DT303), DT307: slots(pixit.DT307), DT311: slots(pixit.DT311), DT316: slots(pixit.DT316),
		DN213: pixit.DN213, DN303: pixit.DN303, DN314: pixit.DN314, DN316: pixit.DN316, RequestFrame: pixit.RequestFrame,
		Manners: manners, Seed: env.Seed, Fault: fault.Fault(env.Fault),
	}, device)}
}

// Run has the handset receive up to the sample index to, and transmit whatever that calls for.
func (r *Reference) Run(to radio.Index) error { return r.handset.Run(to) }

// Begin carries out a request at once.
func (r *Reference) Begin(request upper.Request) {
	r.reply = upper.Reply{Done: true}
	switch q := request.(type) {
	case upper.PowerOn, upper.DMEnter:
		r.handset.PowerOn()
	case upper.PowerOff:
		r.handset.PowerOff()
	case upper.DMCall:
		r.handset.Call(dmhandset.Party{SSI: q.To, Group: q.Group}, q.PresenceCheck, dmcc.Priority(q.Priority))
	case upper.PressPTT:
		r.handset.PressPTT(dmcc.Priority(q.Priority))
	case upper.ReleasePTT:
		r.handset.ReleasePTT()
	case upper.HangUp:
		r.handset.HangUp()
	case upper.DMChangeTiming:
		r.handset.ChangeTiming()
	case upper.DMSendData:
		r.reply.Err = r.send(q)
	default:
		r.reply.Err = fmt.Errorf("a direct mode handset cannot do this: %v", request)
	}
}

func (r *Reference) send(q upper.DMSendData) error {
	data, err := onAir(q)
	if err != nil {
		return err
	}
	return r.handset.Send(dmhandset.Message{
		To: dmhandset.Party{SSI: q.To, Group: q.Group}, Acknowledged: q.Acknowledged, WithinCall: q.WithinCall,
		Priority: dmcc.Priority(q.Priority), Data: data,
	})
}

// Poll reports on the last request.
func (r *Reference) Poll() upper.Reply { return r.reply }
