package pei

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/nwk/sdstl"
)

// session lasts from a handset's start-up until it restarts or is lost. One
// goroutine runs it.
type session struct {
	*link
	state
	maker, model, revision string
	// The routes of events. Without one there are none.
	calls, statuses route
	texts           map[sdstl.Protocol]route
	ptt             bool // it is down
}

// route is the profile of +CTSP, which says who gets a service's messages.
type route int

const (
	radioOnly route = iota
	peiOnly
	both
)

func newSession(port io.ReadWriteCloser, t timing, log func(string)) *session {
	s := &session{texts: map[sdstl.Protocol]route{}}
	s.link = newLink(port, t, s.see, log)
	return s
}

// startUp sets the handset up. A refusal only means that it lacks something.
// There is no ATZ, which restarts some Sepura radios.
func (s *session) startUp(ctx context.Context, mode Mode, lost bool) error {
	err := s.synchronise(ctx)
	// try sends commands until one is taken, and returns its place or else missing.
	try := func(commands ...string) (taken int, answer []string) {
		for i := 0; i < len(commands) && err == nil; i++ {
			answer, failure := s.command(ctx, commands[i])
			if failure == nil {
				return i, answer
			}
			if _, refused := errors.AsType[refusal](failure); !refused {
				err = failure
			}
		}
		return missing, nil
	}
	// Motorola radios want a question mark.
	ask := func(name string) string {
		_, answer := try("AT"+name, "AT"+name+"?")
		return information(name, answer)
	}
	// The handset should go on showing and answering messages, if it will share them.
	routed := func(service string) route {
		taken, _ := try("AT+CTSP=2,"+service, "AT+CTSP=1,"+service)
		return [...]route{radioOnly, both, peiOnly}[taken+1]
	}

	try("ATE0")
	try("AT+CMEE=1")
	s.maker, s.model, s.revision = ask("+GMI"), ask("+GMM"), ask("+GMR")
	try("AT+CNUMF?")
	try(map[Mode]string{Trunked: "AT+CTOM=0", Direct: "AT+CTOM=1", Keep: "AT+CTOM?"}[cmp.Or(mode, Keep)])
	if taken, _ := try("AT+CTSP=2,0,0"); taken != missing {
		s.calls = both
	}
	try("AT+CTSP=1,1,11")
	s.statuses = routed("2,20")
	for _, p := range []sdstl.Protocol{sdstl.TextMessaging, sdstl.ImmediateTextMessaging, sdstl.SimpleTextMessaging, sdstl.SimpleImmediateTextMessaging} {
		s.texts[p] = routed(fmt.Sprintf("3,%d", p))
	}
	try("AT+CREG=2")
	try("AT+CREG?")

	s.watching, s.callsUnknown = time.Now(), lost && len(s.active) == 0
	if lost {
		s.missed = time.Now()
	}
	return err
}

// information picks a command's answer from among events. Its prefix is optional.
func information(name string, answer []string) string {
	for _, text := range answer {
		if rest, ok := strings.CutPrefix(text, name+":"); ok {
			return strings.TrimSpace(rest)
		}
	}
	for _, text := range answer {
		if parseLine(text).name == "" {
			return text
		}
	}
	return ""
}

func (s *session) describe() string {
	text := cmp.Or(strings.Join(strings.Fields(s.maker+" "+s.model+" "+s.revision), " "), "the handset") + " answers"
	if s.own != 0 {
		text += fmt.Sprintf(", as ISSI %d", s.own)
	}
	if s.registered {
		text += fmt.Sprintf(", registered with %d/%d", s.network.MCC, s.network.MNC)
	}
	if s.calls == radioOnly {
		text += "; it does not report calls"
	}
	return text
}

// serve takes events and requests, until the session ends.
func (s *session) serve(ctx context.Context, requests <-chan request) error {
	probe := time.NewTicker(s.timing.probe)
	defer probe.Stop()
	for {
		var err error
		select {
		case text, ok := <-s.lines:
			if !ok {
				return fmt.Errorf("%w: its port has closed", errLost)
			}
			s.take(text)
		case r := <-requests:
			if ctx.Err() != nil {
				r.result <- errRestarted
				return ctx.Err()
			}
			err = r.perform(s)
			r.result <- err
		case <-probe.C:
			if s.pending == "" { // a further command would abort it
				_, err = s.command(ctx, "AT")
			}
		case <-ctx.Done():
			return ctx.Err()
		}
		if !endsSession(err) {
			err = s.tendMessages(ctx)
		}
		if endsSession(err) {
			return err
		}
	}
}

func endsSession(err error) bool { return errors.Is(err, errLost) || errors.Is(err, errRebooting) }
