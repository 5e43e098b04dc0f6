// Package dmstation is the tester's direct mode station. It sends and receives on
// one frequency, as the master of a call or on the timing of the handset's.
// Clauses are those of EN 300 396-3.
package dmstation

import (
	"cmp"
	"time"

	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// Config describes a station.
type Config struct {
	Network ident.MNI
	SSI     ident.SSI // it answers nothing that is not sent to this, or to its pseudo address
	Lead    radio.Slot
	// Its own clock, until it hears a master: the first slot, and how many samples
	// after the scheduler's that starts.
	Epoch  tdma.Time
	Offset float64

	AnswerFrames int // in which it repeats the answer to a set-up or to short data
	RequestFrame int // see dmmac.RequestSlot

	// Tap is told of every block, sent or heard.
	Tap func(m Message, own bool)
}

// Message is a block, and the message that it holds or completes.
type Message struct {
	dmmac.Heard
	PDU   dmcc.PDU // nil unless the message is whole and can be read; Err says why not
	Spare int      // bits after the last element of the PDU
	FCS   llc.Check
	// At is when its slot starts, and Ends when the frame with countdown 0 ends.
	At, Ends time.Duration
}

// Quality counts what has been heard of other stations.
type Quality struct {
	Bursts    int
	BadBlocks int // of signalling
	Echoes    int // bursts that were dropped as our own
	snr       float64
}

// SNR is the mean Es/N0 of the bursts, in dB.
func (q Quality) SNR() float64 { return q.snr / float64(max(q.Bursts, 1)) }

// Station is the tester on air.
type Station struct {
	Policy  Policy
	Quality Quality
	Peer    Peer
	Used    Used

	config    Config
	scheduler *radio.Scheduler[outgoing, incoming]
	link      *dmmac.Link
	own       dmmac.Reader // of what it sends
	now       float64      // the end of what has been received, in samples
	free      tdma.Time    // all that was heard or planned is over by then
	call      call
	heard     []Message
	err       error // the first in building a message
}

// New returns a silent station on a tuned device.
func New(c Config, device radio.Device) (*Station, error) {
	air := &airInterface{receiver: modem.NewDirectReceiver()}
	scheduler, err := radio.NewScheduler(device, air, radio.Timing{SlotNum: modem.SlotSamples, SlotDen: 1, Lead: c.Lead})
	if err != nil {
		return nil, err
	}
	// Nothing can be sent in the slots that the scheduler works ahead.
	start := float64(scheduler.Timing().Lead+1)*modem.SlotSamples + c.Offset
	return &Station{config: c, scheduler: scheduler, link: dmmac.NewLink(c.Epoch, start)}, nil
}

// Loop is the most slots from the start of a burst to the start of the first that
// can answer it: the burst itself, up to one until the scheduler has all of it,
// the one being received, and those that the scheduler works ahead.
func (s *Station) Loop() tdma.Span {
	timing := s.scheduler.Timing()
	return 3 + tdma.Span(timing.Lead+timing.Slack)
}

// Step lets a slot pass. It returns the blocks with a message that it heard,
// which are valid until the next call.
func (s *Station) Step() ([]Message, error) {
	s.heard = s.heard[:0]
	err := s.scheduler.Exchange(s.fill, s.take)
	return s.heard, cmp.Or(s.err, err)
}

// Stop ends the scheduler. Close the device afterwards.
func (s *Station) Stop() { s.scheduler.Stop() }

// ReadTo is the end of what has been read from the device.
func (s *Station) ReadTo() radio.Index { return s.scheduler.ReadTo() }

// Now is the air time up to which everything has been heard.
func (s *Station) Now() time.Duration { return airTime(s.now) }

// Slot is the slot at Now.
func (s *Station) Slot() tdma.Time { return s.link.SlotAt(s.now) }

// Quiet reports whether every message, of either side, has had its last repeat.
func (s *Station) Quiet() bool { return s.Slot() >= s.free }

func airTime(samples float64) time.Duration {
	return time.Duration(samples / modem.Rate * float64(time.Second))
}

func (s *Station) fill(n radio.Slot, tx *outgoing) {
	for tx.n < perSlot && s.link.Due(int64(n+1)*modem.SlotSamples) {
		t := s.link.Next()
		s.runCall(t)
		blocks, b := s.link.Compose(tx.bits[tx.n][:0])
		if blocks == nil {
			continue
		}
		b.Bits = nil
		tx.bursts[tx.n] = b
		tx.n++
		for _, block := range blocks {
			r := s.own.Read(block)
			s.config.Tap(s.dissect(dmmac.Heard{Reading: r, Time: t, End: r.End(t)}), true)
		}
	}
}

func (s *Station) take(n radio.Slot, rx *incoming) {
	s.now = float64(n+1) * modem.SlotSamples
	for i := range rx.n {
		blocks := s.link.Hear(&rx.bursts[i])
		if blocks == nil {
			s.Quality.Echoes++
			continue
		}
		s.Quality.Bursts++
		s.Quality.snr += rx.bursts[i].SNR
		for _, block := range blocks {
			s.receive(s.dissect(block))
		}
	}
}

func (s *Station) receive(m Message) {
	s.config.Tap(m, false)
	if m.Block.Bad && m.Block.Channel.Signalling() {
		s.Quality.BadBlocks++
	}
	if _, fragment := m.Header.(dmmac.Frag); m.Part == dmmac.NoMessage && !fragment {
		return
	}
	s.heard = append(s.heard, m)
	if !m.Repeat {
		s.free = max(s.free, m.End)
		s.Peer.watch(m)
		s.respond(m)
	}
}

func (s *Station) dissect(h dmmac.Heard) Message {
	m := Message{Heard: h, At: airTime(s.link.Start(h.Time)), Ends: airTime(s.link.Start(h.End))}
	if h.Err == nil && (h.Part == dmmac.Whole || h.Part == dmmac.Last) {
		m.PDU, m.Spare, m.Err = dmcc.Decode(h.Message)
		m.FCS = dmcc.CheckFCS(h.Message)
	}
	return m
}

// send plans a message after all that is under way, and returns when it ends.
func (s *Station) send(e dmmac.Envelope, p dmcc.PDU, tx dmmac.Transmission) tdma.Time {
	tx.From = max(tx.From, s.free)
	s.free = s.plan(e, p, tx)
	return s.free
}

// plan is send for what goes at its own time.
func (s *Station) plan(e dmmac.Envelope, p dmcc.PDU, tx dmmac.Transmission) tdma.Time {
	m, err := dmcc.Encode(e, p)
	end := s.free
	if err == nil {
		tx.Message, tx.Traffic = m, s.call.envelope.Colour()
		end, err = s.link.Send(tx)
	}
	s.err = cmp.Or(s.err, err)
	return end
}

func (s *Station) identity() dmmac.Address { return dmmac.Address{SSI: s.config.SSI} }
