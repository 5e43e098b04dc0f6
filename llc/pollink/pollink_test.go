package pollink_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

func TestOffAirFramesBothWays(t *testing.T) {
	p, checked := pollink.DefaultParameters(), 0
	for _, row := range vectors.Rows[struct {
		Name   string
		Bits   bits.String
		Expect struct {
			Addr, Cmd, LSDU string
			Prio            uint8
			TSAP            pollink.TSAP
			TSDU            string `json:"tsdu_hex"`
		}
	}](t, "tetrapol/offair_blocks.jsonl") {
		want, octets := row.Expect, polframe.Octets(row.Bits)
		if want.Cmd == "" {
			continue
		}
		checked++
		f, err := pollink.Parse(octets)
		if err != nil || f.Address.String() != want.Addr || f.Command.String() != want.Cmd {
			t.Fatalf("%s: %+v, %v", row.Name, f, err)
		}
		again := pollink.Signal(f.Info[0]).Frame()
		if want.LSDU == "" {
			got, _, err := new(pollink.Reassembler).Add(&p, f)
			if err != nil || got.Priority != want.Prio || got.TSAP != want.TSAP || hex.EncodeToString(got.TSDU) != want.TSDU {
				t.Errorf("%s: %+v, %v", row.Name, got, err)
			}
			var q pollink.Queue
			q.Add(&p, pollink.Frame{Address: polmac.All}, got)
			again = q.Pop().Frame
		} else if got := pollink.Signal(f.Info[0]).String(); got != want.LSDU {
			t.Errorf("%s: %s", row.Name, got)
		}
		if got := again.Append(nil); !bytes.Equal(got, octets) {
			t.Errorf("%s: encodes as %x, want %x", row.Name, got, octets)
		}
		if info, ok := f.SystemInfo(); ok != (row.Name[:3] == "bch") || ok && !bytes.Equal(pollink.AppendBCH(nil, info), octets) {
			t.Errorf("%s: as a BCH it is %x", row.Name, []byte(info))
		}
	}
	if checked != 21 {
		t.Errorf("checked %d frames", checked)
	}
}

func TestLayouts(t *testing.T) {
	p := pollink.DefaultParameters()
	p.MaxBlocks, p.QoS = 2, 5
	long := []byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	for _, c := range []struct {
		tpdu pollink.TPDU
		want []string
	}{
		{pollink.TPDU{Kind: pollink.CR, Source: 3, TSAP: 4, Priority: 6, TSDU: []byte{0x31}}, []string{"2534" + "03" + "0006" + "31"}},
		{pollink.TPDU{Kind: pollink.CC, Source: 1, Destination: 2}, []string{"2d12" + "01" + "00"}},
		{pollink.TPDU{Kind: pollink.DC, Source: 1, Destination: 2}, []string{"1a12"}},
		{pollink.TPDU{Kind: pollink.DT, Source: 1, Destination: 2, TSDU: long}, []string{"7b12" + "010203040506070809", "3b12" + "01" + "0a"}},
		{pollink.TPDU{TSAP: 7, Priority: 1, TSDU: long}, []string{"d78900" + "0102030405060708", "978901" + "02" + "090a"}},
	} {
		segments, err := p.Segments(c.tpdu, 9)
		if err != nil || !slices.EqualFunc(segments, c.want, func(s []byte, want string) bool { return hex.EncodeToString(s) == want }) {
			t.Errorf("%v: got %x, want %s", c.tpdu.Kind, segments, c.want)
		}
	}
	for want, f := range map[byte]pollink.Frame{
		0b101_1_011_0: {Command: pollink.I, NR: 5, Poll: true, NS: 3},
		0b010_0_0001:  {Command: pollink.RR, NR: 2},
		0x73:          {Command: pollink.UA, Poll: true},
	} {
		octets := f.Append(nil)
		if got, _ := pollink.Parse(octets); octets[2] != want || got.Command != f.Command || got.NR != f.NR || got.NS != f.NS || got.Poll != f.Poll {
			t.Errorf("%+v: %x, read as %+v", f, octets, got)
		}
	}
}

// pair is the two ends of a link, which loses frames.
type pair struct {
	cell, terminal *pollink.Endpoint
	up, down       []pollink.Indication
	lose           func() bool
}

func newPair(p pollink.Parameters) *pair {
	return &pair{
		cell: pollink.NewEndpoint(p, pollink.Cell, 0x3001), terminal: pollink.NewEndpoint(p, pollink.Terminal, 0x3001),
		lose: func() bool { return false },
	}
}

func (p *pair) run() {
	pass := func(from, to *pollink.Endpoint, got *[]pollink.Indication) bool {
		o := from.Next(true)
		o.Sent(1)
		f, _ := pollink.Parse(o.Append(nil))
		if p.lose() {
			return false
		}
		*got = append(*got, to.Receive(f)...)
		return true
	}
	for p.cell.Pending() || p.terminal.Pending() {
		if pass(p.cell, p.terminal, &p.down) {
			pass(p.terminal, p.cell, &p.up)
		}
	}
}

func TestEveryLengthArrivesOnceDespiteLosses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, blocks := range []int{2, 3, 8} {
		parameters := pollink.DefaultParameters()
		parameters.MaxBlocks = blocks
		p := newPair(parameters)
		for n := range 130 {
			tsdu := make([]byte, n)
			for i := range tsdu {
				tsdu[i] = byte(random.Uint32())
			}
			p.up, p.down, p.lose = nil, nil, func() bool { return random.IntN(3) == 0 }
			c, r := p.terminal.Connect(pollink.CR, pollink.DataMessage, 4, tsdu)
			c.Send(pollink.DR, tsdu) // before the other end's reference is known
			p.run()
			p.up[0].Connection.Send(pollink.DC, tsdu)
			p.run()
			p.lose = func() bool { return false }
			p.cell.Datagram(pollink.DataMessage, 0, tsdu)
			p.run()
			all, kinds := slices.Concat(p.up, p.down), []pollink.Kind{pollink.CR, pollink.DR, pollink.DC, pollink.DU}
			if !r.Done || c.Open() || !slices.EqualFunc(all, kinds, func(i pollink.Indication, k pollink.Kind) bool { return i.Kind == k && bytes.Equal(i.TSDU, tsdu) }) {
				t.Fatalf("%d octets in frames of %d blocks: %+v", n, blocks, all)
			}
		}
	}
}

func TestRequestsFailWithTheirCause(t *testing.T) {
	p := newPair(pollink.DefaultParameters())
	var c *pollink.Connection
	var r *pollink.Request
	for range 8 {
		c, r = p.cell.Connect(pollink.CR, 0, 0, nil)
	}
	if _, ninth := p.cell.Connect(pollink.CR, 0, 0, nil); !errors.Is(ninth.Err, pollink.ErrBusy) {
		t.Errorf("a ninth connection: %v", ninth.Err)
	}
	if long := c.Send(pollink.DT, make([]byte, 4000)); long.Err == nil {
		t.Error("4000 octets are accepted")
	}
	if lost := p.cell.Fail(); len(lost) != 8 || !errors.Is(r.Err, pollink.ErrLinkLost) || !errors.Is(c.Send(pollink.DT, nil).Err, pollink.ErrClosed) {
		t.Errorf("after the link failed: %+v, %v", lost, r.Err)
	}
	parameters := pollink.DefaultParameters()
	if parameters.DT = 12; parameters.Validate() == nil {
		t.Error("DT may have one of the codes of CC")
	}
}

func FuzzEndpoint(f *testing.F) {
	babble.Add(f, []byte{0x83, 0, 0, 0, 0x00, 0x20, 0x34, 0, 0x02, 0x1b, 0x31, 0, 0x03, 0xc0, 0x81, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		e := pollink.NewEndpoint(pollink.DefaultParameters(), pollink.Terminal, 0x3001)
		for chunk := range slices.Chunk(data, 4) {
			message := append(append([]byte{0x30, 0x01}, chunk...), make([]byte, 6-len(chunk)+int(chunk[0]>>7)*8)...)
			polmac.Seal(message)
			frame, err := pollink.Parse(message)
			if err != nil {
				t.Fatal(err)
			}
			e.Receive(frame)
			e.Next(true)
		}
	})
}
