package polmonitor_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

func newMonitor(uplink bool) *polmonitor.Monitor {
	return polmonitor.New(uplink, pollink.DefaultParameters(), tsdu.Default())
}

func TestDescribesALink(t *testing.T) {
	m := newMonitor(false)
	release := pollink.Frame{Address: 0x3001, NS: 1, NR: 2, Poll: true, Info: []byte{0x3b, 0x12, 2, 0x0c, 0x12}}
	for _, c := range []struct {
		frame pollink.Frame
		want  string
	}{
		{release, `I address=3001 ns=1 nr=2 poll=1; DT source=1 destination=2; D_RELEASE cause="voice inactivity"`},
		{release, `I address=3001 ns=1 nr=2 poll=1 repeat=1`},
		{pollink.Frame{Address: 0x3001, NS: 2, Info: []byte{0x1a, 0x12}}, `I address=3001 ns=2 nr=0; DC source=1 destination=2 stands_for=D_EMPTY`},
		{pollink.Frame{Address: 0x3001, NS: 3, Info: []byte{0x3b, 0x12, 9}}, `I address=3001 ns=3 nr=0; cannot be read: the TPDU is longer than its frame`},
		{pollink.Frame{Address: polmac.RTI(7), Command: pollink.UI, Info: []byte{1, 0x30, 1}}, `UI address=8007; DU tsap=1 priority=0; D_TTI_ASSIGNMENT`},
	} {
		r := m.ReadMessage(polmac.SDCH, c.frame.Append(nil))
		if _, comment, ok := r.Packet(); !ok || !strings.HasPrefix(comment, "TETRAPOL SDCH: "+c.want) {
			t.Errorf("got %s\nwant %s", comment, c.want)
		}
	}
}

func TestSaysThatItRepairedAMessage(t *testing.T) {
	m := newMonitor(false)
	frames := polmac.AppendFrames(nil, pollink.Frame{Address: polmac.All, Command: pollink.UI, Info: append([]byte{7, 12, 0x46}, "hello world"...)}.Append(nil))
	m.Read(polmac.SDCH, &frames[0])
	m.Read(polmac.SDCH, nil)
	m.Read(polmac.SDCH, &frames[2])
	if r := m.Read(polmac.SDCH, &frames[3]); string(r.TPDU.TSDU[1:]) != "hello world" || !strings.HasSuffix(r.String(), "(repaired from the parity)") {
		t.Error(r)
	}
}

func FuzzMonitor(f *testing.F) {
	babble.Add(f, []byte{0x7f, 0xff, 0x03, 0x05, 0x58, 0x12}, false)
	f.Fuzz(func(t *testing.T, data []byte, uplink bool) {
		message := make([]byte, min(len(data)/polmac.BlockSize+1, polmac.MaxBlocks)*polmac.BlockSize)
		copy(message, data)
		polmac.Seal(message)
		r := newMonitor(uplink).ReadMessage(polmac.SDCH, message)
		if object := append(r.AppendJSON([]byte{'{'}), '}'); !json.Valid(object) || strings.Contains(r.String(), "\n") {
			t.Errorf("%s\n%s", object, r)
		}
	})
}
