package mcsip

import (
	"strings"

	"github.com/emiago/sipgo/sip"
)

// Dialog is what the requests of one call, registration or subscription share.
type Dialog struct {
	CallID string
	Target sip.Uri // only ever written in a request, never sent to

	from, to       sip.Uri
	fromTag, toTag string
	sent, heard    uint32 // the last CSeq each way
}

// NewDialog prepares for a first request.
func (s *Stack) NewDialog(from, to, target sip.Uri) *Dialog {
	return &Dialog{CallID: s.Token(), Target: target, from: from, to: to, fromTag: s.Token()}
}

// Dialog returns the dialog that a 2xx to the request sets up.
func (in *Incoming) Dialog() *Dialog {
	d := &Dialog{
		CallID: in.CallID().Value(), Target: in.From().Address, heard: in.CSeq().SeqNo,
		from: in.To().Address, fromTag: in.tag, to: in.From().Address, toTag: in.From().Params.GetOr("tag", ""),
	}
	d.retarget(in.Contact())
	return d
}

// Confirm takes the other end's tag and contact from its 2xx.
func (d *Dialog) Confirm(r *sip.Response) {
	d.toTag = r.To().Params.GetOr("tag", "")
	d.retarget(r.Contact())
}

func (d *Dialog) retarget(contact *sip.ContactHeader) {
	if contact != nil && !contact.Address.Wildcard {
		d.Target = contact.Address
	}
}

// Holds reports whether the request belongs to the dialog.
func (d *Dialog) Holds(in *Incoming) bool {
	return in.CallID().Value() == d.CallID && in.tag == d.fromTag && in.From().Params.GetOr("tag", "") == d.toTag
}

// InOrder reports whether a request of the dialog is newer than the last (RFC 3261, 12.2.2).
func (d *Dialog) InOrder(in *Incoming) bool {
	if in.CSeq().SeqNo < d.heard {
		return false
	}
	d.heard = in.CSeq().SeqNo
	return true
}

// InDialog reports whether the request claims to belong to some dialog.
func (in *Incoming) InDialog() bool { return in.To().Params.Has("tag") }

func (d *Dialog) local() string  { return party(d.from, d.fromTag) }
func (d *Dialog) remote() string { return party(d.to, d.toTag) }

func party(uri sip.Uri, tag string) string {
	return strings.TrimSuffix("<"+uri.String()+">;tag="+tag, ";tag=")
}

// Request makes the dialog's next request.
func (d *Dialog) Request(method sip.RequestMethod, content ...Content) *sip.Request {
	d.sent++
	r := newRequest(method, d.Target, d.local(), d.remote(), d.CallID, d.sent)
	fill(r, content)
	return r
}

func newRequest(method sip.RequestMethod, target sip.Uri, from, to, callID string, sequence uint32) *sip.Request {
	r := sip.NewRequest(method, target)
	fill(r, []Content{Header("Max-Forwards", "70"), Header("From", from), Header("To", to), Header("Call-ID", callID)})
	r.AppendHeader(&sip.CSeqHeader{SeqNo: sequence, MethodName: method})
	return r
}
