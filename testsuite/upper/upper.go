// Package upper is the upper tester: whoever or whatever works the handset's
// user interface for a test purpose.
package upper

import (
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// Tester carries out requests, one at a time. Neither method may block, since
// the cell has to stay on air meanwhile.
type Tester interface {
	// Begin starts on a request, and abandons any that is unfinished.
	Begin(Request)
	// Poll reports how far the request has come.
	Poll() Reply
}

// Reply is the state of a request.
type Reply struct {
	Done bool
	Yes  bool  // the answer to a question
	Err  error // the request cannot be carried out
	// Within is how much later an action that is Done may still take effect, as
	// when a person answers before the last key.
	Within time.Duration
}

// Request is an action or a question. String words it for a person.
type Request interface {
	fmt.Stringer
	request()
}

type (
	// PowerOn switches the handset on.
	PowerOn struct{}
	// PowerOff switches the handset off, and is done when it is off.
	PowerOff struct{}
	// Register makes the handset register again.
	Register struct{}
	// SendStatus sends a status message.
	SendStatus struct {
		To     ident.SSI
		Status uint16
	}
	// SendText sends a text message, if so asked by the unacknowledged service
	// of layer 2.
	SendText struct {
		To             ident.SSI
		Text           string
		Unacknowledged bool
	}
	// ShowsStatus asks whether the handset has shown this status message.
	ShowsStatus struct {
		From   ident.SSI
		Status uint16
	}
	// ShowsText asks whether the handset has shown this text message.
	ShowsText struct {
		From ident.SSI
		Text string
	}
)

func (PowerOn) String() string  { return "Switch the handset on." }
func (PowerOff) String() string { return "Switch the handset off." }
func (Register) String() string { return "Make the handset register." }

func (r SendStatus) String() string { return fmt.Sprintf("Send status %d to %d.", r.Status, r.To) }

func (r SendText) String() string {
	if r.Unacknowledged {
		return fmt.Sprintf("Send the text %q to %d, by the unacknowledged service.", r.Text, r.To)
	}
	return fmt.Sprintf("Send the text %q to %d.", r.Text, r.To)
}

func (r ShowsStatus) String() string {
	return fmt.Sprintf("Does the handset show status %d from %d?", r.Status, r.From)
}

func (r ShowsText) String() string {
	return fmt.Sprintf("Does the handset show the text %q from %d?", r.Text, r.From)
}

func (PowerOn) request()     {}
func (PowerOff) request()    {}
func (Register) request()    {}
func (SendStatus) request()  {}
func (SendText) request()    {}
func (ShowsStatus) request() {}
func (ShowsText) request()   {}
