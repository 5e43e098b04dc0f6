package swmi

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/ident"
	"pgregory.net/rapid"
)

func TestRegistrationAndGroups(t *testing.T) {
	b := newBench(t)
	a := b.register(1, group)
	groups := func(want ...ident.SSI) {
		t.Helper()
		if got := b.network.bySSI[1].groups; !slices.Equal(got, want) {
			t.Errorf("it has the groups %v, want %v", got, want)
		}
	}
	groups(group)
	b.inject(1, mm.UAttachDetachGroupIdentity{Groups: []mm.GroupUplink{{GSSI: otherGroup}, {GSSI: 77}, {GSSI: group, Detach: true}}})
	if ack := await[mm.DAttachDetachGroupIdentityAck](b, 1); !ack.Reject || len(ack.Groups) != 2 || ack.Groups[0].Detach || !ack.Groups[1].Detach {
		t.Errorf("got %+v, want one group attached and one refused", ack)
	}
	groups(otherGroup)
	a.PowerOff()
	b.until("detach", func() bool { registered, _ := b.network.Load(); return registered == 0 && a.IsOff() })
	groups()
}

func TestAStrangerIsLoggedAndNeverAnswered(t *testing.T) {
	b := newBench(t)
	stranger := b.switchOn(lastServed+1, group)
	b.wait(25 * time.Second)
	if want := []string{"9 is not served: it is not in network.handsets"}; !slices.Equal(b.notes, want) || stranger.InService() || len(b.downlink) > 0 {
		t.Errorf("got the notes %q and %d PDUs on the downlink, want %q and none", b.notes, len(b.downlink), want)
	}
	for ssi := range ident.SSI(5000) {
		b.network.Step([]cell.Uplink{{From: 100 + ssi}})
	}
	if n := len(b.network.strangers); n > 256 {
		t.Errorf("%d strangers are remembered", n)
	}
}

func TestAHandsetThatTheCellHasForgottenRegistersAgain(t *testing.T) {
	b := newBench(t)
	a := b.register(1, group)
	b.network.forget(b.network.bySSI[1])
	b.must(a.Dial(echo))
	b.until("registration", func() bool { return a.idle() && b.network.bySSI[1].registered })
}

func TestMessages(t *testing.T) {
	b := newBench(t)
	a, c, d := b.register(1, group), b.register(2, group), b.register(3, otherGroup)
	text := func(from *phone, to ident.SSI, text string, shown ...*phone) {
		t.Helper()
		b.must(from.SendText(to, text, false))
		want := handset.Message{From: from.ssi, Text: text}
		if to == echo {
			want.From = echo
		}
		for _, p := range shown {
			b.until(fmt.Sprintf("%q at %d", text, p.ssi), func() bool { return p.Shows(want) })
		}
	}
	text(a, 2, strings.Repeat("long ", 40), c)
	text(a, echo, "echo", a)
	text(d, group, "all", a, c)

	b.must(a.SendStatus(3, 40000))
	b.until("the status", func() bool { return d.Shows(handset.Message{From: 1, IsStatus: true, Status: 40000}) })
	b.until("its acknowledgement", func() bool { return a.Shows(handset.Message{From: 0xFFFFFD, IsStatus: true, Status: 0xFE00}) })
	b.must(a.SendStatus(4, 40000))
	b.until("a refusal", func() bool { return a.Shows(handset.Message{From: 0xFFFFFD, IsStatus: true, Status: 0xFE01}) })

	b.must(a.PressPTT(cmce.LowPriority))
	b.hears(a, c)
	text(d, 2, "to a listener", c)
	text(d, group, "!", c)
	c.HangUp() // which the network is not told
	text(d, 2, "gone", c)
}

func TestDeliveryReports(t *testing.T) {
	// "Hi", reference 0x1D, asking for both reports.
	hi, _ := sdstl.NewText("Hi", sdstl.Latin1)
	hi.Reference, hi.ReportRequest = 0x1D, sdstl.ReportBoth
	data, _ := sdstl.Encode(hi)
	for name, c := range map[string]struct {
		to   ident.SSI
		want [][]byte
	}{
		"echo":           {echo, [][]byte{{0x82, 0x10, 0x00, 0x1D}, {0x82, 0x10, 0x02, 0x1D}, {0x82, 0x00, 0x1D, 0x01, 'H', 'i'}}},
		"not registered": {4, [][]byte{{0x82, 0x10, 0x4B, 0x1D}}},
		"out of range":   {3, [][]byte{{0x82, 0x10, 0x4A, 0x1D}}},
		"group":          {otherGroup, [][]byte{{0x82, 0x10, 0x05, 0x1D}}},
		"handset":        {2, nil}, // it makes its own
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			b.register(1, group)
			b.register(2, group)
			b.register(3, group).radio.SetLevel(-200)
			message := cmce.USDSData{Called: cmce.To(c.to), Data: cmce.Data4(data)}
			b.inject(1, message)
			b.injectAgain(1, message) // as if the acknowledgement had been lost
			b.wait(5 * time.Second)
			var got [][]byte
			for _, p := range sent[cmce.DSDSData](b, 1) {
				if got = append(got, p.Data.Data4.Pack()); p.Calling.SSI != c.to {
					t.Errorf("it comes from %d", p.Calling.SSI)
				}
			}
			if !slices.EqualFunc(got, c.want, bytes.Equal) {
				t.Errorf("the sender got % X, want % X", got, c.want)
			}
			if relayed := sent[cmce.DSDSData](b, 2); c.to == 2 && (len(relayed) != 1 || !slices.Equal(relayed[0].Data.Data4, data)) {
				t.Errorf("the destination got %v, want the message once", relayed)
			}
		})
	}
}

// Whatever handsets send, in whatever order, the tables stay bounded and all comes to rest.
func TestAnyUplink(t *testing.T) {
	ssi := rapid.SampledFrom([]ident.SSI{1, 2, 3, 4, group, otherGroup, echo, 77})
	rapid.Check(t, func(r *rapid.T) {
		b := newBench(t)
		for range rapid.IntRange(1, 150).Draw(r, "PDUs") {
			id, to := cmce.CallID(rapid.IntRange(0, 4).Draw(r, "call")), ssi.Draw(r, "to")
			service := cmce.BasicService{Communication: cmce.Communication(rapid.IntRange(0, 1).Draw(r, "kind"))}
			pdus := []nwk.PDU{
				cmce.USetup{Service: service, Called: cmce.To(to)}, cmce.UConnect{Call: id}, cmce.UTxDemand{Call: id, Priority: cmce.TxPriority(id % 4)},
				cmce.UTxCeased{Call: id}, cmce.UAlert{Call: id}, cmce.UDisconnect{Call: id}, cmce.URelease{Call: id}, cmce.UCallRestore{Call: id},
				cmce.UStatus{Called: cmce.To(to)}, cmce.USDSData{Called: cmce.To(to)}, mm.UITSIDetach{},
				mm.ULocationUpdateDemand{Type: mm.ITSIAttach}, mm.UAttachDetachGroupIdentity{Groups: []mm.GroupUplink{{GSSI: to}}},
			}
			from := b.network.bySSI[ident.SSI(rapid.IntRange(1, 3).Draw(r, "from"))]
			from.registered = from.registered || id != 4
			b.inject(from.ssi, rapid.SampledFrom(pdus).Draw(r, "PDU"))
			for range rapid.IntRange(1, 8).Draw(r, "slots") {
				b.step()
				for _, s := range b.network.subscribers {
					if s.transfer != nil && s.ssi != 3 { // the others acknowledge at once
						s.link.Reset()
						s.outbox, s.transfer = s.outbox[1:], nil
					}
					if len(s.outbox) > outboxSize || len(s.groups) > 2 || s.call != nil && s.call.state == releasing {
						r.Fatalf("handset %d is in the state %+v", s.ssi, s)
					}
				}
			}
		}
		for _, s := range b.network.subscribers {
			b.network.forget(s)
		}
		b.within(7*time.Second, "rest", func() bool { return b.calls() == 0 })
	})
}

func TestDirectory(t *testing.T) {
	given := Directory{Handsets: []ident.SSI{5}, Groups: []ident.SSI{9}}
	d, err := Config{Handsets: []string{"7", "3 - 5"}, Echo: 1}.Directory(given)
	if want := []ident.SSI{3, 4, 5, 7}; err != nil || !slices.Equal(d.Handsets, want) {
		t.Errorf("got %v, %v; want %v", d.Handsets, err, want)
	}
	for item, want := range map[string]string{
		"": "want an identity", "0": "want an identity", "16777215": "want an identity", "5-3": "rising", "-3": "want", "x": "want",
		"10-16777214": "more than 1000", "9": "both a handset and a group", "1": "network.echo",
	} {
		if _, err := (Config{Handsets: []string{item}, Echo: 1}).Directory(given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", item, err, want)
		}
	}
}

func FuzzDirectory(f *testing.F) {
	babble.Add(f, "2000-2019")
	f.Fuzz(func(t *testing.T, item string) {
		if d, err := (Config{Handsets: []string{item}}).Directory(Directory{}); err == nil && (len(d.Handsets) == 0 || len(d.Handsets) > MaxIdentities) {
			t.Errorf("%q gives %d identities", item, len(d.Handsets))
		}
	})
}
