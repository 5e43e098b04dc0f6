package tetra

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The PICS of the data services.
var (
	advancedLink = option("advanced_link", true, "Has the acknowledged advanced link, and can use it on the main control channel without packet data.")
	alOpens      = option("advanced_link_opens", true, "Can be made to send AL-SETUP, and repeats it under T.261 and N.262.")
	alAccepts    = option("advanced_link_accepts", true, "Accepts an advanced link that the network sets up.")
	alLimited    = option("advanced_link_limited", true, "Cannot serve four slots, SDUs of 4096 octets, a window of 3, N.273 = 7 and N.274 = 15 all at once.")
	alCloses     = option("advanced_link_closes", true, "Can be made to send AL-DISC, and repeats it under T.263 and N.263.")
	alSends      = option("advanced_link_sends", true, "Can be made to send SDUs over the advanced link.")
	alReceives   = option("advanced_link_receives", true, "Takes SDUs over the advanced link.")
	alWindow     = option("advanced_link_window", true, "Takes a window, N.272, of more than one SDU.")
	sendsSCLNP   = option("sclnp", false, "Sends S1-DT of the withdrawn connectionless network protocol.")
)

// alWith selects a handset that can get a link up, and has these options.
func alWith(conditions ...tp.Condition) tp.Condition {
	return tp.All(append([]tp.Condition{advancedLink, tp.Any(alAccepts, alOpens)}, conditions...)...)
}

// alUsable is a link that can be seen to be ready for data, one way or the other.
var alUsable = tp.Any(alReceives, alSends)

// DataPIXIT is the part of the PIXIT that concerns the advanced link.
type DataPIXIT struct {
	N262 int   `toml:"n262" range:"1,5" help:"N.262, how often an unanswered AL-SETUP is sent again."`
	N263 int   `toml:"n263" range:"3,5" help:"N.263, how often an unanswered AL-DISC is sent again."`
	N271 uint8 `toml:"n271" range:"0,7" help:"N.271, the longest advanced link SDU that the handset agrees to: 0 is 32 octets, and each step doubles it."`
	N272 uint8 `toml:"n272" range:"1,3" help:"N.272, the largest window that it agrees to, in SDUs."`
	N273 uint8 `toml:"n273" range:"0,7" help:"N.273, the most retransmissions of an SDU that it agrees to."`
	N274 uint8 `toml:"n274" range:"0,15" help:"N.274, the most retransmissions of a segment that it agrees to."`
}

func defaultDataPIXIT() DataPIXIT {
	return DataPIXIT{N262: 3, N263: 3, N271: 4, N272: 3, N273: 2, N274: 3}
}

// qos is the quality of service that the handset is declared to agree to.
func (p DataPIXIT) qos(pics tp.PICS) llc.QoS {
	q := llc.QoS{N271: p.N271, Window: p.N272, N273: p.N273, N274: p.N274}
	if !pics.Has(alWindow) {
		q.Window = 1
	}
	return q
}

func (c Config) dataConfig(pics tp.PICS) handset.DataConfig {
	p := c.PIXIT.DataPIXIT
	return handset.DataConfig{
		AdvancedLink: pics.Has(advancedLink), SCLNP: pics.Has(sendsSCLNP),
		QoS: p.qos(pics), N262: p.N262, N263: p.N263, Manners: c.manners.Data,
	}
}

func (u *simulatedUser) beginData(request upper.Request) upper.Reply {
	h, reply := u.handset, upper.Reply{Done: true}
	switch r := request.(type) {
	case upper.LinkOpen:
		reply.Err = h.OpenLink()
	case upper.LinkClose:
		reply.Err = h.CloseLink()
	case upper.DataSend:
		reply.Err = h.SendOverLink(r.Octets)
	case upper.PacketSend:
		reply.Err = h.SendPacket(r.To, r.Text)
	default:
		reply.Err = fmt.Errorf("the reference handset has no control for %T", r)
	}
	return reply
}
