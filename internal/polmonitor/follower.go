package polmonitor

import (
	"math"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Placed is a frame with its logical channel.
type Placed struct {
	*polframe.Received
	Channel  polmac.Channel
	Numbered bool // it is on a control channel's downlink, and a BCH has been seen
	Number   polmac.Number
}

// Follower works out the logical channels of a recording's frames. It holds
// frames back until they show what kind of carrier they are on.
type Follower struct {
	uplink bool
	emit   func(Placed)

	kind      carrierKind
	coding    polframe.Coding
	held      []polframe.Received
	assembler polmac.Assembler
	mux       polmac.Mux
	// A frame of the control channel, from which the others are counted.
	number polmac.Number
	start  float64
}

type carrierKind uint8

const (
	unknownCarrier carrierKind = iota
	controlCarrier
	trafficCarrier
)

// How many frames are held back at most. An uplink has no BCH to wait for.
const (
	downlinkPatience = polmac.Superframe + 2*polmac.BCHFrames
	uplinkPatience   = 2 * polmac.MaxFrames
)

// NewFollower returns a follower that gives emit every frame, in order.
func NewFollower(uplink bool, emit func(Placed)) *Follower {
	return &Follower{uplink: uplink, emit: emit}
}

// Add takes the next frame.
func (f *Follower) Add(r *polframe.Received) {
	if r.Coding != f.coding {
		f.Flush()
		f.kind, f.coding = unknownCarrier, r.Coding
	}
	if f.learn(r); f.kind != unknownCarrier {
		f.Flush()
		f.emit(f.place(r))
		return
	}
	if f.held = append(f.held, *r); len(f.held) >= downlinkPatience || f.uplink && len(f.held) >= uplinkPatience {
		f.Flush()
	}
}

// Flush gives the frames that are held back.
func (f *Follower) Flush() {
	for i := range f.held {
		f.emit(f.place(&f.held[i]))
	}
	f.held = f.held[:0]
}

// learn looks for what only one kind of carrier has.
func (f *Follower) learn(r *polframe.Received) {
	switch {
	case r.Access:
		f.kind = controlCarrier
	case !r.OK:
		f.join(r, nil)
	case !r.Voice:
		f.join(r, &r.Frame)
	case f.kind == unknownCarrier && r.Errors == 0:
		f.kind = trafficCarrier
	}
}

func (f *Follower) join(r *polframe.Received, frame *polframe.Frame) {
	m, ok := f.assembler.Add(frame, polmac.Sealed)
	if !ok || polmac.IsFill(m.Octets) {
		return
	}
	link, err := pollink.Parse(m.Octets)
	if info, ok := link.SystemInfo(); ok && !f.uplink {
		f.kind, f.mux, f.number, f.start = controlCarrier, info.Mux(), info.LastFrame(), r.Start
	} else if err == nil && link.Address == polmac.All && (link.Command == pollink.UIVCH || link.Command == pollink.UICD) {
		f.kind = trafficCarrier
	}
}

func (f *Follower) place(r *polframe.Received) Placed {
	p := Placed{Received: r, Channel: polmac.SDCH}
	switch {
	case r.Access:
		p.Channel = polmac.RACH
	case f.kind == trafficCarrier && f.uplink:
		p.Channel = polmac.TCH
	case f.kind == trafficCarrier:
		if p.Channel = polmac.SCH; r.OK && (r.Voice || r.X == 1) {
			p.Channel = polmac.VCH
		}
	case f.kind == controlCarrier && !f.uplink:
		p.Numbered, p.Number = true, f.number.Add(int64(math.Round((r.Start-f.start)/polframe.Length)))
		p.Channel = f.mux.Downlink(p.Number)
	}
	return p
}
