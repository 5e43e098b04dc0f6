package llc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

var generous = QoS{N271: 7, Window: 3, N273: 7, N274: 15}

// linkEnd is an advanced link on a MAC that sends one PDU a frame.
type linkEnd struct {
	*AdvancedLink
	queue []*mac.Request
}

func newEnd(c AdvancedConfig) *linkEnd {
	c.N262, c.N263 = 5, 5
	return &linkEnd{AdvancedLink: NewAdvancedLink(c)}
}

// frame lets four slots pass, and returns what went on air in them.
func (e *linkEnd) frame() bits.String {
	for slot := range 4 {
		e.Tick(slot == 0)
	}
	for r := e.Next(); r != nil; r = e.Next() {
		e.queue = append(e.queue, r)
	}
	if e.queue = slices.DeleteFunc(e.queue, func(r *mac.Request) bool { return r.Outcome != mac.Pending }); len(e.queue) == 0 {
		return nil
	}
	e.queue[0].Outcome = mac.Sent
	return e.queue[0].SDU
}

func (e *linkEnd) hear(s bits.String) {
	if p, err := Decode(s); err == nil {
		e.Receive(p)
	}
}

// sent lists the PDUs of so many frames.
func (e *linkEnd) sent(frames int) (pdus []string) {
	for range frames {
		if s := e.frame(); s != nil {
			pdus = append(pdus, s.String())
		}
	}
	return pdus
}

func connectedEnd(c AdvancedConfig) *linkEnd {
	e := newEnd(c)
	e.Receive(c.QoS.Setup(ServiceDefinition))
	e.frame()
	return e
}

func converse(a, b *linkEnd, frames int) {
	for range frames {
		fromA, fromB := a.frame(), b.frame()
		b.hear(fromA)
		a.hear(fromB)
	}
}

func randomEnd(r *rand.Rand) *linkEnd {
	qos := generous
	qos.Window = uint8(1 + r.IntN(3))
	return newEnd(AdvancedConfig{QoS: qos, SegmentBits: r.IntN(2) * (20 + r.IntN(190)), ShortStart: r.IntN(2) == 0, AckEvery: r.IntN(6), Backlog: r.IntN(3)})
}

// spoil loses a PDU, or damages a segment so that only the FCS can tell.
func spoil(r *rand.Rand, s bits.String, loss float64) bits.String {
	p, _ := Decode(s)
	if _, segment := p.(ALData); segment && r.Float64() < 0.001 {
		s = slices.Clone(s)
		s[len(s)-1] ^= 1
	}
	if r.Float64() < loss {
		return nil
	}
	return s
}

func TestEverySDUArrivesOnceAndInOrder(t *testing.T) {
	const sdus = 20
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		ends, loss, lag := [2]*linkEnd{randomEnd(r), randomEnd(r)}, 0.25*r.Float64(), r.IntN(3)
		ends[0].Connect()
		converse(ends[0], ends[1], 10)

		var transfers []*Transfer
		var want, got, air [2][]bits.String
		for i, e := range ends {
			for range sdus {
				sdu := make(bits.String, 1+r.IntN(1500))
				for j := range sdu {
					sdu[j] = byte(r.IntN(2))
				}
				want[1-i], transfers = append(want[1-i], sdu), append(transfers, &Transfer{SDU: sdu})
				if err := e.Send(transfers[len(transfers)-1]); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
			air[i] = make([]bits.String, lag)
		}
		pending := func(t *Transfer) bool { return t.Result != Done }
		for frame := 0; len(got[0])+len(got[1]) < 2*sdus || slices.ContainsFunc(transfers, pending); frame++ {
			for i, e := range ends {
				air[i] = append(air[i], spoil(r, e.frame(), loss))
				ends[1-i].hear(air[i][0])
				air[i] = air[i][1:]
				if r.IntN(20) == 0 { // a slow reader, so that flow control comes in
					if sdu, ok := e.Read(); ok {
						got[i] = append(got[i], sdu)
					}
				}
				if e.State() != Connected || frame > 100_000 {
					t.Fatalf("seed %d, frame %d: state %d after %d and %d SDUs", seed, frame, e.State(), len(got[0]), len(got[1]))
				}
			}
		}
		if !cmp.Equal(got[0], want[0], cmp.Comparer(slices.Equal[bits.String])) || !cmp.Equal(got[1], want[1], cmp.Comparer(slices.Equal[bits.String])) {
			t.Fatalf("seed %d: other SDUs arrived than were sent", seed)
		}
	}
}

func TestNegotiatesTheLesserOfEach(t *testing.T) {
	for _, collide := range []bool{false, true} {
		a, b := newEnd(AdvancedConfig{QoS: QoS{6, 1, 0, 9}}), newEnd(AdvancedConfig{QoS: QoS{2, 3, 5, 3}})
		if a.Connect(); collide {
			b.Connect()
		}
		converse(a, b, 20)
		if want := (QoS{2, 1, 0, 3}); a.State() != Connected || b.State() != Connected || a.qos != want || b.qos != want {
			t.Errorf("collision %v: states %d and %d, with %+v and %+v", collide, a.State(), b.State(), a.qos, b.qos)
		}
		a.Disconnect()
		if converse(a, b, 20); a.State() != Idle || b.State() != Idle {
			t.Errorf("states %d and %d after the release", a.State(), b.State())
		}
	}
}

func TestResetFailsWhatWasUnderWay(t *testing.T) {
	e, transfer := connectedEnd(AdvancedConfig{QoS: generous}), &Transfer{SDU: make(bits.String, 2000)}
	if err := e.Send(transfer); err != nil {
		t.Fatal(err)
	}
	e.frame()
	e.Connect()
	reset, _ := Encode(generous.Setup(Reset))
	if got := e.sent(3); transfer.Result != Failed || !slices.Equal(got, []string{reset.String()}) {
		t.Errorf("result %d, and sent %v", transfer.Result, got)
	}
}

func TestGivesUpAfterN273AndN274(t *testing.T) {
	e, transfer := connectedEnd(AdvancedConfig{QoS: QoS{Window: 1, N273: 1, N274: 2}}), &Transfer{SDU: bits.Must("1")}
	if err := e.Send(transfer); err != nil {
		t.Fatal(err)
	}
	var at []int
	for frame := range 200 {
		if p, _ := Decode(e.frame()); p != nil && p.Name() == "AL-FINAL-AR" {
			at = append(at, frame)
		}
	}
	if len(at) != 6 || at[1]-at[0] != T252+1 || transfer.Result != Failed || e.State() != Idle {
		t.Errorf("sent in frames %v; result %d, state %d", at, transfer.Result, e.State())
	}
}

func TestRNRHoldsNewSDUsUntilT271(t *testing.T) {
	e := connectedEnd(AdvancedConfig{QoS: generous})
	e.Receive(ALAck{Blocks: []AckBlock{{NR: 7}}})
	if err := e.Send(&Transfer{SDU: bits.Must("1")}); err != nil {
		t.Fatal(err)
	}
	if before, after := e.sent(T271-1), e.sent(1); len(before) != 0 || len(after) != 1 {
		t.Errorf("sent %v before T.271 and %v at it", before, after)
	}
}

func TestFullReceiverRenewsRNRUntilItIsRead(t *testing.T) {
	const rnr, ack = "1011" + "0" + "000" + "000000", "1011" + "1" + "000" + "000000"
	e := connectedEnd(AdvancedConfig{QoS: generous, Backlog: 1})
	for ns := range uint8(2) { // the second finds no room
		p := Segments(Payload{SDU: bits.Must("1"), Check: GoodFCS}, ns, 99, 99)[0]
		p.AckRequest = true
		e.Receive(p)
	}
	if got := e.sent(T272 + 1); !slices.Equal(got, []string{rnr, rnr}) {
		t.Errorf("sent %v while full", got)
	}
	e.Read()
	if got := e.sent(2 * T272); !slices.Equal(got, []string{ack}) {
		t.Errorf("sent %v once read", got)
	}
}

func TestSendRefusesWhatItCannotCarry(t *testing.T) {
	if newEnd(AdvancedConfig{QoS: generous}).Send(&Transfer{}) == nil {
		t.Error("an idle link took an SDU")
	}
	e := connectedEnd(AdvancedConfig{QoS: QoS{Window: 1}})
	if e.Send(&Transfer{SDU: make(bits.String, 225)}) == nil {
		t.Error("took an SDU beyond N.271")
	}
	for i := range maxQueued + 1 {
		if err := e.Send(&Transfer{SDU: make(bits.String, 224)}); (err == nil) != (i < maxQueued) {
			t.Errorf("SDU %d: %v", i, err)
		}
	}
}

func TestLongestSDUFitsItsSegmentNumbers(t *testing.T) {
	a, b := connectedEnd(AdvancedConfig{QoS: generous, SegmentBits: 40, ShortStart: true}), connectedEnd(AdvancedConfig{QoS: generous})
	if err := a.Send(&Transfer{SDU: make(bits.String, generous.MaxSDU())}); err != nil {
		t.Fatal(err)
	}
	converse(a, b, 300)
	if sdu, _ := b.Read(); len(sdu) != generous.MaxSDU() {
		t.Errorf("%d bits arrived", len(sdu))
	}
}

func TestLinkCutsAndJoinsAsTheVectorsDo(t *testing.T) {
	for _, row := range vectors.Rows[struct {
		Name     string
		Segments []string
		Expect   struct {
			NS  uint8
			SDU bits.String `json:"tl_sdu"`
		}
	}](t, "tetra-mac-llc/al-segmentation.jsonl") {
		e := connectedEnd(AdvancedConfig{QoS: generous})
		e.sender.ns, e.receiver.lowest = row.Expect.NS, int(row.Expect.NS)
		if err := e.Send(&Transfer{SDU: row.Expect.SDU}); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(row.Segments, e.sent(len(row.Segments)+1)); diff != "" {
			t.Errorf("%s:\n%s", row.Name, diff)
		}
		for _, segment := range slices.Backward(row.Segments) {
			e.hear(bits.Must(segment))
		}
		if sdu, _ := e.Read(); !slices.Equal(sdu, row.Expect.SDU) {
			t.Errorf("%s: joined %v", row.Name, sdu)
		}
	}
}

func TestLinkAnswersAsTheVectorsDo(t *testing.T) {
	vector := map[string]bits.String{}
	for _, row := range vectors.Rows[struct {
		Name string
		Bits bits.String
	}](t, "tetra-mac-llc/llc-pdus.jsonl") {
		vector[row.Name] = row.Bits
	}
	e := newEnd(AdvancedConfig{QoS: QoS{N271: 6, Window: 3, N274: 3}})
	for _, step := range []struct {
		do   func()
		want string
	}{
		{e.Connect, "setup-definition"},
		{func() { e.hear(vector["gen-al-setup-change"]) }, "setup-success"},
		{func() { e.Receive(ALData{SS: 1}); e.Receive(ALData{SS: 2, Final: true, AckRequest: true}) }, "ack-first-segment-missing"},
		{e.Connect, "setup-reset"},
		{e.Disconnect, "disc-close"},
		{func() { e.hear(vector["gen-al-disc-close"]) }, "disc-success"},
	} {
		step.do()
		if got, want := e.frame(), vector["gen-al-"+step.want]; want == nil || !slices.Equal(got, want) {
			t.Errorf("%s: sent %v, want %v", step.want, got, want)
		}
	}
}

// Whatever a peer sends, the link neither panics nor grows.
func FuzzAdvancedLink(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, kinds := range [][]byte{{9}, {9, 11}, {8, 9, 9, 9, 11, 11, 15}} {
		var seed []byte
		for range 2000 {
			seed = append(seed, kinds[r.IntN(len(kinds))]<<4|byte(r.IntN(16)), byte(r.Uint32()), byte(r.Uint32()), byte(r.Uint32()), 0, 0, 0, 0, byte(r.Uint32()))
		}
		babble.Add(f, seed)
	}
	f.Fuzz(func(t *testing.T, octets []byte) {
		e := connectedEnd(AdvancedConfig{QoS: QoS{Window: 3, N273: 7, N274: 15}, SegmentBits: 50})
		for pdu := range slices.Chunk(octets, 9) {
			s := bits.Unpack(pdu)
			e.hear(s[:int(pdu[len(pdu)-1])%len(s)])
			_ = e.Send(&Transfer{SDU: make(bits.String, 100)})
			e.frame()
			held := 0
			for _, in := range e.receiver.window {
				held += in.assembly.bits()
			}
			if held > maxWindow*(e.qos.MaxSDU()+fcsBits) || len(e.receiver.unread) > 8+maxWindow || len(e.sender.window) > maxWindow || len(e.sender.inMAC) > inMACAtOnce {
				t.Fatalf("holds %d bits, %d unread SDUs and %d unacknowledged", held, len(e.receiver.unread), len(e.sender.window))
			}
		}
	})
}
