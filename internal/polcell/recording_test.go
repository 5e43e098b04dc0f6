package polcell_test

import (
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// eavesdropped gives a receiver all that a device reads.
type eavesdropped struct {
	radio.Device
	receiver *polframe.Receiver
}

func (e eavesdropped) Read(buf []complex64) (radio.Index, int, error) {
	at, n, err := e.Device.Read(buf)
	e.receiver.Write(buf[:n])
	return at, n, err
}

func TestARecordingOfTheUplinkHasWhatTheCellHeard(t *testing.T) {
	type frame struct {
		content polframe.Frame
		access  bool
	}
	var want, got []frame
	s, receiver, wrapped := defaults(), polframe.NewReceiver(), false
	receiver.Access = &s.cell.MAC.Burst
	s.cell.Tap = func(f *polcell.Tapped) {
		if f.Uplink {
			want = append(want, frame{f.Frame, f.Channel == polmac.RACH})
		}
	}
	s.wrap = func(d radio.Device) radio.Device {
		if !wrapped { // the first is the control channel's
			wrapped, d = true, eavesdropped{d, receiver}
		}
		return d
	}
	b := newBench(t, s)
	b.register()
	b.wait(5 * time.Second)
	b.radio.Datagram(pollink.DataMessage, 0, counting(100))
	b.up(pollink.DU, counting(100))
	b.wait(time.Second)

	framer := polframe.NewFramer(receiver)
	framer.End()
	for r := (polframe.Received{}); framer.Next(&r); {
		got = append(got, frame{r.Frame, r.Access})
	}
	if len(want) < 20 || !slices.Equal(got, want) {
		t.Errorf("got %d frames, want %d:\n%v\n%v", len(got), len(want), got, want)
	}
}
