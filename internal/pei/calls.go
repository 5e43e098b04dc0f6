package pei

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Communication types. Those from 4 on are of direct mode.
const (
	individual          = 0 // in direct mode, with presence check
	group               = 1
	uncheckedIndividual = 4
	acknowledgedData    = 5
	unacknowledgedData  = 6
)

// definition is a simplex speech call in clear, as +CTSDC defines it (6.14.5).
type definition struct {
	to       ident.SSI
	direct   bool // not hook signalling
	comms    int
	talk     bool
	priority uint8
}

func trunkedCall(r upper.Dial) definition {
	d := definition{to: r.To, direct: r.Direct || r.Group, comms: individual, talk: r.Talk, priority: r.Priority}
	if r.Group {
		d.comms = group
	}
	return d
}

func directCall(r upper.DMCall) definition {
	d := definition{to: r.To, direct: true, comms: uncheckedIndividual, talk: true, priority: uint8(r.Priority)}
	if r.Group {
		d.comms = group
	} else if r.PresenceCheck {
		d.comms = individual
	}
	return d
}

// command has service, identity type, area, hook, simplex, encryption,
// communication type, codec, request to transmit, priority and CLIR. Hook,
// simplex and codec are the opposite of their values on air.
func (d definition) command() string {
	return fmt.Sprintf("AT+CTSDC=0,0,0,%d,1,0,%d,1,%d,%d,0", flag(d.direct), d.comms, flag(!d.talk), d.priority)
}

func flag(on bool) int {
	if on {
		return 1
	}
	return 0
}

const errNoCallEvents = cannot("the handset does not report calls on its PEI")

func (d definition) dial(ctx context.Context, s *session) error {
	if d.talk && s.calls == radioOnly {
		return errNoCallEvents // so PTT could not be released
	}
	if _, err := s.command(ctx, d.command()); err != nil {
		return err
	}
	err := s.start(ctx, fmt.Sprintf("ATD%d", d.to))
	s.ptt = err == nil && d.talk
	return err
}

// ATA and ATH cannot name a call (6.21.2).
const errTwoCalls = cannot("the PEI cannot choose between two calls")

func answer(ctx context.Context, s *session) error {
	// The purpose may be quicker than the handset's event.
	if err := s.awaitCall(ctx); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if len(s.active) > 1 {
		return errTwoCalls
	}
	return s.start(ctx, "ATA")
}

func hangUp(ctx context.Context, s *session) error {
	if len(s.active) > 1 {
		return errTwoCalls
	}
	s.ptt = false
	err := s.start(ctx, "ATH")
	_, refused := errors.AsType[refusal](err)
	if noCall := len(s.active) == 0 && s.knowsCalls(); refused && noCall {
		return nil
	}
	return err
}

func (s *session) knowsCalls() bool { return s.calls != radioOnly && !s.callsUnknown }

// awaitCall waits for the instance of a call.
func (s *session) awaitCall(ctx context.Context) error {
	if s.calls == radioOnly {
		return errNoCallEvents
	}
	if err := s.listen(ctx, s.timing.settle, func() bool { return len(s.active) > 0 }); err != nil {
		return err
	}
	if len(s.active) == 0 {
		return cannot("the PEI has no PTT outside a call")
	}
	return nil
}

// instance is that of the newest call that is connected, or else of the newest.
func (s *session) instance() int {
	for _, c := range slices.Backward(s.active) {
		if c.connected {
			return c.instance
		}
	}
	return s.active[len(s.active)-1].instance
}

func pressPTT(priority uint8) step {
	return func(ctx context.Context, s *session) error {
		if err := s.awaitCall(ctx); err != nil {
			return err
		}
		err := s.start(ctx, fmt.Sprintf("AT+CTXD=%d,%d", s.instance(), priority)) // 6.15.8
		s.ptt = err == nil
		return pressed(err)
	}
}

func releasePTT(ctx context.Context, s *session) error {
	down := s.ptt
	s.ptt = false
	switch {
	case !down && s.callsUnknown:
		return cannot("the PEI was lost, and with it the call")
	case !down:
		return nil
	}
	if err := s.awaitCall(ctx); errors.Is(err, errors.ErrUnsupported) {
		return nil // the call is over
	} else if err != nil {
		return err
	}
	return pressed(s.start(ctx, fmt.Sprintf("AT+CUTXC=%d", s.instance()))) // 6.15.9
}

// pressed takes "not allowed now" as a key that was pressed to no effect, which
// is what some purposes look for.
func pressed(err error) error {
	if refusedWith(err, notAllowed) {
		return nil
	}
	return err
}

func showsCall(yes *bool) step {
	return func(ctx context.Context, s *session) error {
		if s.calls == radioOnly {
			return errNoCallEvents
		}
		if err := s.catchUp(ctx, nil); err != nil {
			return err
		}
		*yes = slices.ContainsFunc(s.active, func(c call) bool { return c.connected })
		if !*yes && s.callsUnknown {
			return cannot("the PEI was lost, and may have missed a call")
		}
		return nil
	}
}

// catchUp lets events come, unless enough has come already. Silence then means
// something only if the handset is still there.
func (s *session) catchUp(ctx context.Context, enough func() bool) error {
	err := s.listen(ctx, s.timing.settle, enough)
	if err == nil && (enough == nil || !enough()) {
		_, err = s.command(ctx, "AT")
	}
	if errors.Is(err, errLost) {
		return fmt.Errorf("%w, %w", err, cannot("so it cannot tell"))
	}
	return err
}
