package polmac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Multiplexer fills the frames of a control channel's downlink that are not the SDCH.
type Multiplexer struct {
	// Answers goes out on the next RCH.
	Answers Answers

	pages []Address
	paged Paging
	mux   Mux
	run   []polframe.Frame // the BCH or PCH under way
	store [BCHFrames]polframe.Frame
}

// maxPages is how many addresses may wait for the PCH.
const maxPages = 256

// NewMultiplexer returns a multiplexer with nothing to say.
func NewMultiplexer() *Multiplexer { return &Multiplexer{Answers: NoAnswers()} }

// Page queues an address for the PCH, unless it is waiting already.
func (m *Multiplexer) Page(a Address) {
	if len(m.pages) < maxPages && !slices.Contains(m.pages, a) {
		m.pages = append(m.pages, a)
	}
}

// Paged is the content of the latest PCH.
func (m *Multiplexer) Paged() Paging { return m.paged }

// Frame gives a frame's channel and content. That of the SDCH is fill, for the
// caller to replace. Broadcast is called as a BCH begins, for its three blocks
// and the MUX_TYPE that they announce.
func (m *Multiplexer) Frame(n Number, broadcast func() ([]byte, Mux)) (Channel, polframe.Frame) {
	channel, fill := m.mux.Downlink(n), polframe.Frame{Block: Fill(int(n))}
	index := 0
	switch channel {
	case RCH:
		f := polframe.Frame{Block: m.Answers.Block()}
		m.Answers = NoAnswers()
		return channel, f
	case BCH:
		if index = int(n % half); index == 0 {
			var message []byte
			message, m.mux = broadcast()
			m.run = AppendFrames(m.store[:0], message)
		}
	case PCH:
		if index = int(n % 2); index == 0 {
			m.paged = NoPaging()
			m.pages = slices.Delete(m.pages, 0, copy(m.paged.Addresses[:], m.pages))
			blocks := m.paged.Blocks()
			m.run = AppendFrames(m.store[:0], blocks[:])
		}
	default:
		m.run = nil
	}
	if index >= len(m.run) { // also a BCH or PCH whose start was missed
		return channel, fill
	}
	return channel, m.run[index]
}
