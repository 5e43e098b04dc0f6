package polswitch

import (
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Serve answers as a network that registers its terminals and connects their
// private calls. It refuses the other services.
func (s *Switch) Serve(h Heard) {
	if h.Event.Event == polcell.Access {
		s.Cell.AssignTTI(h.From)
	}
	if h.TSDU == nil {
		return
	}
	for _, m := range h.Line.answer(h) {
		h.Line.Send(m)
	}
}

func (l *Line) answer(h Heard) []tsdu.TSDU {
	switch h.TSDU.(type) {
	case tsdu.URegistrationReq:
		return []tsdu.TSDU{tsdu.DAck{}, tsdu.DRegistrationAck{CompleteReg: 1}}
	case tsdu.ULocationActivity:
		return []tsdu.TSDU{tsdu.DLocationActivityAck{}}
	case tsdu.UCallSetup:
		return []tsdu.TSDU{tsdu.DAck{}, tsdu.DCallAlert{}, tsdu.DCallConnect{}}
	case tsdu.UCallAnswer:
		return []tsdu.TSDU{tsdu.DCallConnect{}}
	case tsdu.UCallConnect, tsdu.UCallSwitch:
		l.startAt = h.At + l.sw.config.TuningTime
		return nil
	case tsdu.UAbort, tsdu.UTerminate, tsdu.UEventReport:
		l.startAt = 0
		return []tsdu.TSDU{tsdu.DEmpty{}}
	case tsdu.UEmpty:
		return nil
	}
	if h.Kind == pollink.CR || h.Kind == pollink.FCR {
		return []tsdu.TSDU{tsdu.DRefusal{Cause: tsdu.ServiceNotImplemented}}
	}
	return nil
}
