package llc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

var sdu = bits.Must("0101")

// drain plays a MAC that ends every request with the outcome, for so many frames.
// It gives a word a frame: the TM-SDUs sent in it, or a dot.
func drain(l *llc.BasicLink, frames int, outcome mac.Outcome) string {
	words := slices.Repeat([]string{"."}, frames)
	for i := range words {
		l.Tick(true)
		var sent []string
		for r := l.Next(62); r != nil; r = l.Next(62) {
			r.Outcome = outcome
			sent = append(sent, r.SDU.String())
			words[i] = strings.Join(sent, "+")
		}
		l.Tick(false)
	}
	return strings.Join(words, " ")
}

func TestSender(t *testing.T) {
	const data0, data1, udata = "000100101", "000110101", "00100101"
	for _, c := range []struct {
		name           string
		unacknowledged bool
		outcome        mac.Outcome
		want           string
		result         llc.Result
	}{
		{"no acknowledgement", false, mac.Sent, data0 + " . . . " + data0 + " . . . " + data1 + " .", llc.Failed},
		{"random access fails", false, mac.RandomAccessFailed, data0 + " " + data1 + " . . . . . . . .", llc.Failed},
		{"fragmentation fails", false, mac.FragmentationFailed, data0 + " " + data0 + " " + data1 + " " + data1 + " . . . . . .", llc.Failed},
		{"BL-UDATA in grants", true, mac.Sent, strings.Repeat(udata+" ", 6) + ". . . .", llc.Done},
		{"BL-UDATA by random access", true, mac.SentByRandomAccess, udata + " " + udata + " . . . . . . . .", llc.Done},
	} {
		l := llc.NewBasicLink(llc.Config{T251: llc.T251, N252: 1, N253: 2})
		first := &llc.Transfer{SDU: sdu, Unacknowledged: c.unacknowledged}
		l.Send(first)
		l.Send(&llc.Transfer{SDU: sdu, Unacknowledged: c.unacknowledged})
		if got := drain(l, 10, c.outcome); got != c.want || first.Result != c.result {
			t.Errorf("%s: result %d, want %d\ngot  %s\nwant %s", c.name, first.Result, c.result, got, c.want)
		}
	}
}

func TestAcknowledgement(t *testing.T) {
	l := llc.NewBasicLink(llc.Config{T251: llc.T251, N252: 3})
	transfer := &llc.Transfer{SDU: sdu}
	l.Send(transfer)
	l.Receive(llc.BLAck{NR: 0})
	drain(l, 1, mac.Sent)
	if transfer.Result != llc.Pending {
		t.Fatal("an acknowledgement counted before the SDU was sent")
	}
	l.Receive(llc.BLAck{NR: 1})
	if got := drain(l, 1, mac.Sent); got != "000100101" {
		t.Fatalf("a wrong N(R) drew %s, want the BL-DATA again at once", got)
	}
	l.Receive(llc.BLAck{NR: 0})
	if transfer.Result != llc.Done || !l.Idle() {
		t.Errorf("result %d and idle %v after the right N(R)", transfer.Result, l.Idle())
	}
}

func TestReceiver(t *testing.T) {
	long := make(bits.String, 57)
	for _, c := range []struct {
		name      string
		pdu       llc.PDU
		reply     bits.String
		delivered bool
		want      string
	}{
		{"N(R) repeats N(S)", llc.BLData{NS: 1, Payload: llc.Payload{SDU: sdu}}, nil, true, "00111"},
		{"a reply joins the acknowledgement", llc.BLData{NS: 1, Payload: llc.Payload{SDU: sdu}}, sdu, true, "0000100101"},
		{"a long reply goes apart", llc.BLData{Payload: llc.Payload{SDU: sdu}}, long, true, "00110+00010" + long.String()},
		{"wrong FCS", llc.BLData{Payload: llc.Payload{SDU: sdu, Check: llc.BadFCS}}, nil, false, "."},
		{"data in BL-ACK", llc.BLAck{Payload: llc.Payload{SDU: sdu}}, nil, true, "."},
		{"BL-UDATA", llc.BLUData{Payload: llc.Payload{SDU: sdu}}, nil, true, "."},
		{"advanced link", llc.ALDisc{}, nil, false, "."},
	} {
		l := llc.NewBasicLink(llc.Config{T251: llc.T251})
		delivered := l.Receive(c.pdu) != nil
		if c.reply != nil {
			l.Send(&llc.Transfer{SDU: c.reply})
		}
		if got := drain(l, 1, mac.Sent); got != c.want || delivered != c.delivered {
			t.Errorf("%s: sent %s and delivered %v, want %s and %v", c.name, got, delivered, c.want, c.delivered)
		}
	}
}
