package pei

import (
	"context"
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// step is what a session does for a request.
type step func(context.Context, *session) error

// procedure gives the step for a request, or nil if the PEI has none. It has
// none for power, speech, energy economy, the links of layer 2 and timing in direct mode.
func procedure(request upper.Request, yes *bool) step {
	switch r := request.(type) {
	case upper.Register:
		return register
	case upper.AttachGroup:
		return setGroup(r.Group, true)
	case upper.DetachGroup:
		return setGroup(r.Group, false)
	case upper.Dial:
		return trunkedCall(r).dial
	case upper.DMCall:
		return directCall(r).dial
	case upper.Answer:
		return answer
	case upper.HangUp:
		return hangUp
	case upper.PressPTT:
		return pressPTT(r.Priority)
	case upper.ReleasePTT:
		return releasePTT
	case upper.ShowsCall:
		return showsCall(yes)
	case upper.DMEnter:
		return enterDirectMode(r)
	case upper.SendStatus:
		return send(r.To, status, number(uint64(r.Status), 16))
	case upper.SendText:
		if !r.Unacknowledged { // the handset chooses the service of layer 2
			return sendText(r.To, r.Text)
		}
	case upper.DMSendData:
		return sendDirect(r)
	case upper.ShowsStatus:
		return showsStatus(r, yes)
	case upper.ShowsText:
		return showsText(r, yes)
	}
	return nil
}

var errRebooting = errors.New("the handset is rebooting")

// register has no command of its own. A handset registers when it comes back
// from direct mode (6.14.7), or else from a reboot (6.14.12).
func register(ctx context.Context, s *session) error {
	err := s.start(ctx, "AT+CTOM=1")
	if errors.Is(err, errors.ErrUnsupported) {
		if _, err := s.command(ctx, "ATR"); err != nil {
			return err
		}
		return errRebooting
	}
	if err != nil {
		return err
	}
	// The way back is taken even if the request is abandoned.
	_ = s.listen(ctx, s.timing.settle, nil)
	err = s.start(context.WithoutCancel(ctx), "AT+CTOM=0")
	if _, refused := errors.AsType[refusal](err); refused {
		return errors.New("the handset is left in direct mode: " + err.Error())
	}
	return err
}

func enterDirectMode(r upper.DMEnter) step {
	return func(ctx context.Context, s *session) error {
		if len(s.active) > 0 {
			if err := hangUp(ctx, s); err != nil {
				return err
			}
		}
		if _, err := s.command(ctx, "AT+CTOM=1"); err != nil {
			return err
		}
		_, err := s.command(ctx, fmt.Sprintf("AT+CTGS=1,%d", r.Group))
		return orAnother(err)
	}
}

// orAnother passes on a request for a group that the PEI refuses: a person may still find it.
func orAnother(err error) error {
	if _, refused := errors.AsType[refusal](err); refused {
		return cannot(err.Error())
	}
	return err
}
