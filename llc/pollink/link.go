package pollink

import (
	"errors"
	"time"
)

// Request is a TSDU on its way. The caller polls it.
type Request struct {
	// Done says that all of it was acknowledged, or sent if it is a DU, or that it failed.
	Done bool
	Err  error
	// Sent is the air time at which its last frame last ended, or 0 before that.
	Sent time.Duration
}

// Why a request fails.
var (
	ErrLinkLost = errors.New("the other end did not answer")
	ErrClosed   = errors.New("the transport connection is closed")
	ErrBusy     = errors.New("too much is waiting to be sent")
)

// Failed is a request that ended before it began.
func Failed(err error) *Request { return &Request{Done: true, Err: err} }

// maxQueue is how many frames may wait on one link.
const maxQueue = 4 * maxSegments

// Outgoing is a frame to send. Its sender calls Sent.
type Outgoing struct {
	Frame
	request *Request // if this is its last frame
}

// Sent notes the air time at which the frame ends.
func (o Outgoing) Sent(at time.Duration) {
	if r := o.request; r != nil {
		r.Sent, r.Done = at, r.Done || o.Command == UI
	}
}

// Queue holds the frames that wait for their turn.
type Queue struct {
	frames    []Outgoing
	reference uint8 // SEGM_REF
}

// Add queues a TPDU's frames, which take their address from like.
func (q *Queue) Add(p *Parameters, like Frame, t TPDU) *Request {
	q.reference++
	segments, err := p.Segments(t, q.reference)
	if err != nil {
		return Failed(err)
	}
	if len(q.frames)+len(segments) > maxQueue {
		return Failed(ErrBusy)
	}
	if like.Command = I; t.Kind == DU {
		like.Command = UI
	}
	for _, like.Info = range segments {
		q.frames = append(q.frames, Outgoing{Frame: like})
	}
	r := new(Request)
	q.frames[len(q.frames)-1].request = r
	return r
}

// Head is the next frame, or nil.
func (q *Queue) Head() *Outgoing {
	if len(q.frames) == 0 {
		return nil
	}
	return &q.frames[0]
}

// Pop removes the next frame, which must exist.
func (q *Queue) Pop() Outgoing {
	o := q.frames[0]
	q.frames = q.frames[1:]
	return o
}

// Fail ends every request.
func (q *Queue) Fail(err error) {
	for _, o := range q.frames {
		if o.request != nil {
			o.request.Done, o.request.Err = true, err
		}
	}
	q.frames = nil
}

// Role is an end of a link.
type Role uint8

// The cell polls and the terminal answers.
const (
	Cell Role = iota
	Terminal
)

// link is HDLC's normal response mode with a window of one. The ends take turns,
// a frame each, so an I frame that the next turn does not acknowledge is sent again.
type link struct {
	role       Role
	up         bool
	vs, vr     uint8
	inFlight   bool // the head of the queue has been sent
	owesAck    bool
	owesUA     bool
	queue      Queue
	reassembly Reassembler
}

func (l *link) next(datagrams bool) Outgoing {
	head := l.queue.Head()
	o := Outgoing{Frame: Frame{Command: RR}}
	switch {
	case l.owesUA:
		l.owesUA = false
		return Outgoing{Frame: Frame{Command: UA}}
	case !l.up && l.role == Cell:
		o.Command = SNRM
	case !l.up:
		o.Command = DM
	case head == nil:
	case head.Command == I:
		o, l.inFlight = *head, true
	case datagrams && !l.owesAck: // a UI frame has no N(R)
		return l.queue.Pop()
	}
	o.NS, o.NR, l.owesAck = l.vs, l.vr, false
	return o
}

// receive reports whether the frame has information that is new.
func (l *link) receive(f Frame) bool {
	switch {
	case f.Command == SNRM && l.role == Terminal:
		l.reset(true)
		l.owesUA = true
	case f.Command == UA && l.role == Cell && !l.up:
		l.reset(true)
	case f.Command == DM && l.role == Cell, f.Command == DISC && l.role == Terminal:
		l.reset(false)
		l.owesUA = f.Command == DISC
	case l.up && f.Command.Numbered() && f.Command != DACH:
		return l.receiveNumbered(f)
	}
	return f.Command == UI
}

func (l *link) receiveNumbered(f Frame) bool {
	if l.inFlight && f.NR == (l.vs+1)%modulus {
		l.vs, l.inFlight = f.NR, false
		if r := l.queue.Pop().request; r != nil {
			r.Done = true
		}
	}
	if f.Command != I {
		return false
	}
	l.owesAck = true
	if f.NS != l.vr {
		return false
	}
	l.vr = (l.vr + 1) % modulus
	return true
}

// reset zeroes the counters. What is queued stays.
func (l *link) reset(up bool) { *l = link{role: l.role, up: up, queue: l.queue} }
