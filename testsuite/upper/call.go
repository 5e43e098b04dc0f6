package upper

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// The requests that concern calls.
type (
	// Dial starts a simplex speech call. With only To set, it is an individual
	// call with hook signalling, in which the other party may talk first.
	Dial struct {
		To ident.SSI
		// Group calls the group To. A group call always has direct set-up.
		Group bool
		// Direct asks for direct set-up in place of hook signalling.
		Direct bool
		// Priority is 0 for the handset's own choice, else from 1 to 15 (emergency).
		Priority uint8
		// Talk asks to talk first. PTT then stays down until ReleasePTT.
		Talk bool
	}
	// Answer accepts the call that is ringing.
	Answer struct{}
	// HangUp ends, leaves or abandons a call. With no call, it does nothing.
	HangUp struct{}
	// PressPTT asks to talk, and holds PTT down until ReleasePTT. With no call, a
	// handset may start one or do nothing; neither is an error.
	PressPTT struct {
		// Priority is that of the demand: 0 low, 1 high, 2 pre-emptive, 3 emergency.
		Priority uint8
	}
	// ReleasePTT lets go of PTT. If PTT is not down, it does nothing.
	ReleasePTT struct{}
	// ShowsCall asks whether the handset is in a connected call.
	ShowsCall struct{}
	// HearsSpeech asks whether the handset is playing another party's speech.
	HearsSpeech struct{}
)

func (r Dial) String() string {
	text := fmt.Sprintf("Call %d with hook signalling", r.To)
	switch {
	case r.Group:
		text = fmt.Sprintf("Call group %d", r.To)
	case r.Direct:
		text = fmt.Sprintf("Call %d with direct set-up", r.To)
	}
	if r.Priority > 0 {
		text += fmt.Sprintf(", at priority %d", r.Priority)
	}
	if r.Talk {
		text += ", and keep PTT down"
	}
	return text + "."
}

func (r PressPTT) String() string {
	if r.Priority > 0 {
		return fmt.Sprintf("Press PTT, at priority %d of 3, and keep it down.", r.Priority)
	}
	return "Press PTT and keep it down."
}

func (Answer) String() string      { return "Answer the call." }
func (HangUp) String() string      { return "End the call." }
func (ReleasePTT) String() string  { return "Release PTT." }
func (ShowsCall) String() string   { return "Does the handset show a connected call?" }
func (HearsSpeech) String() string { return "Is the handset playing the other party's speech?" }

func (Dial) request()        {}
func (Answer) request()      {}
func (HangUp) request()      {}
func (PressPTT) request()    {}
func (ReleasePTT) request()  {}
func (ShowsCall) request()   {}
func (HearsSpeech) request() {}
