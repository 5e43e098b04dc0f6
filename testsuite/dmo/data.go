package dmo

import (
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// service says whether short data is acknowledged.
type service bool

const (
	unacknowledged service = false
	acknowledged   service = true
)

func (s service) message() template {
	if s == acknowledged {
		return a(dmmac.SDSData)
	}
	return a(dmmac.SDSUData)
}

// dataTypes lists the types that the handset supports, shortest first. One that
// declares none is taken to know status messages.
func (t *tester) dataTypes() (types []upper.DMDataType) {
	for kind, o := range []*tp.Option{status, userData1, userData2, userData3, userData4} {
		if t.has(o) {
			types = append(types, upper.DMDataType(kind))
		}
	}
	if types == nil {
		return []upper.DMDataType{upper.DMStatus}
	}
	return types
}

func (t *tester) shortest() upper.DMDataType { return t.dataTypes()[0] }

func (t *tester) longest() upper.DMDataType { return slices.Max(t.dataTypes()) }

// ownData is short data that the handset can send.
func (t *tester) ownData(s service, kind upper.DMDataType) upper.DMSendData {
	r := upper.DMSendData{To: t.config.peer(), Acknowledged: bool(s), Type: kind}
	if s == unacknowledged && !t.has(individualData) {
		r.To, r.Group = t.config.GSSI, true
	}
	switch kind {
	case upper.DMStatus:
		r.Value = uint64(t.pixit.Status)
	case upper.DMText:
		r.Text = strings.Repeat("0123456789", 25)[:t.pixit.TextLength]
	default:
		r.Value = 0x123456789ABCDEF0 >> (64 - 8<<kind)
	}
	return r
}

// longData is the handset's longest message, acknowledged if it can be.
func (t *tester) longData() upper.DMSendData {
	return t.ownData(service(t.has(sendsAcknowledged)), t.longest())
}

// onAir is the data of a request as a message carries it.
func onAir(r upper.DMSendData) (dmcc.Data, error) {
	switch r.Type {
	case upper.DMStatus:
		return dmcc.Data{Kind: dmcc.Status, Status: uint16(r.Value)}, nil
	case upper.DMData16:
		return dmcc.Data{Kind: dmcc.UserData1, Data1: uint16(r.Value)}, nil
	case upper.DMData32:
		return dmcc.Data{Kind: dmcc.UserData2, Data2: uint32(r.Value)}, nil
	case upper.DMData64:
		return dmcc.Data{Kind: dmcc.UserData3, Data3: r.Value}, nil
	}
	text, err := sdstl.NewText(r.Text, sdstl.Latin1)
	if err != nil {
		return dmcc.Data{}, err
	}
	content, err := sdstl.Encode(text)
	return dmcc.Data{Kind: dmcc.UserData4, Data4: content}, err
}

// sample is short data for the tester to send.
func (t *tester) sample(kind upper.DMDataType) dmcc.ShortData {
	content, err := onAir(t.ownData(acknowledged, kind))
	if err != nil {
		panic(err) // the text is digits
	}
	return dmcc.ShortData{Data: content}
}

// deliver sends DM-SDS DATA, which the handset must acknowledge as received.
func (t *tester) deliver(d dmcc.ShortData) {
	send := func() dmcc.SDSAck {
		t.station.SendData(t.config.ISSI, d)
		t.settle()
		return expectPDU[dmcc.SDSAck](t)
	}
	ack := send()
	if ack.Result == dmcc.NotComplete { // a fragment goes only once, and the tester cannot see it lost
		ack = send()
	}
	if ack.Result != dmcc.ReceivedWithData || !t.has(sendsDataInAck) {
		equal(t, "acknowledgement type", ack.Result, dmcc.Received)
	}
	t.settle()
}

func (t *tester) dt316() time.Duration {
	return declared(t, "DT316", func(p PIXIT) time.Duration { return p.DT316 })
}

// beyondDT316 is long enough for a handset to have sent short data again.
func (t *tester) beyondDT316() time.Duration { return t.dt316() + tdma.Multiframe.Duration() }

// fcsType is the type to try an FCS on. Implementations agree on the FCS of 32 bits
// or more, which a status and user defined data 1 fall short of.
func (t *tester) fcsType() upper.DMDataType {
	types := t.dataTypes()
	if i := slices.IndexFunc(types, func(kind upper.DMDataType) bool { return kind >= upper.DMData32 }); i >= 0 {
		return types[i]
	}
	t.Provisional("the FCS of fewer than 32 bits is taken to be that of the V+D LLC")
	return types[0]
}
