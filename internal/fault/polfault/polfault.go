// Package polfault names the firmware bugs that the reference TETRAPOL terminal
// can be built with. Most come in families: the same slip, made for one message,
// cause, procedure or timer.
package polfault

import (
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/internal/fault"
)

// Bug is a fault with its description.
type Bug = fault.Description

var hyphens = strings.NewReplacer(" ", "-", "_", "-")

func bug(name, help string) Bug {
	return Bug{Fault: fault.Fault(strings.ToLower(hyphens.Replace(name))), Help: help}
}

// in places a bug in a procedure, unless there is none.
func in[P ~string](procedure P) string {
	if procedure == "" {
		return ""
	}
	return " in " + string(procedure)
}

// Ignores has no handler for a TSDU during a procedure, or with none while idle.
func Ignores[P ~string](tsdu string, procedure P) Bug {
	return bug("ignores "+tsdu+in(procedure), "has no handler for "+tsdu+in(procedure))
}

// Omits forgets to send a TSDU during a procedure.
func Omits[P ~string](tsdu string, procedure P) Bug {
	return bug("omits "+tsdu+in(procedure), "goes on without sending "+tsdu+in(procedure))
}

// StaysBusy never returns to idle from a procedure.
func StaysBusy[P ~string](procedure P) Bug {
	return bug("stays busy after "+string(procedure), "does not clear its state at the end of "+string(procedure))
}

// WrongCause puts one cause in a TSDU whatever the reason.
func WrongCause(tsdu string) Bug {
	return bug("wrong cause in "+tsdu, `gives the cause "abnormal release" in every `+tsdu)
}

// WrongPriority sends a TSDU one priority too low.
func WrongPriority(tsdu string) Bug {
	return bug("wrong priority in "+tsdu, "sends "+tsdu+" at routine priority, or with none if routine is asked for")
}

// DropsCause discards the TSDUs that carry a cause.
func DropsCause(cause fmt.Stringer) Bug {
	return bug("drops cause "+cause.String(), fmt.Sprintf("lacks the cause %q in its table, and discards what carries it", cause))
}

// DropsPriority discards the TSDUs that come at a priority.
func DropsPriority(priority fmt.Stringer) Bug {
	return bug("drops priority "+priority.String(), fmt.Sprintf("discards what comes at the priority %q", priority))
}

// MissesRefusal takes a refusal with one cause for a grant.
func MissesRefusal(cause fmt.Stringer) Bug {
	return bug("misses refusal "+cause.String(), fmt.Sprintf("takes a refusal with the cause %q for a grant", cause))
}

// Early runs a timer for half its value.
func Early[T ~string](timer T) Bug {
	return bug(string(timer)+" early", "runs "+string(timer)+" for half its value")
}

// Late runs a timer half as long again.
func Late[T ~string](timer T) Bug {
	return bug(string(timer)+" late", "runs "+string(timer)+" half as long again as its value")
}

// Restarts starts a timer afresh at each step of the procedure that it guards.
func Restarts[T ~string](timer T) Bug {
	return bug(string(timer)+" restarts", "starts "+string(timer)+" afresh at each answer of the network")
}

// NotStarted leaves the timer of the step before running.
func NotStarted[T ~string](timer T) Bug {
	return bug(string(timer)+" not started", "does not start "+string(timer)+", and leaves the timer before it running")
}

// RejectsDelivery refuses one type of list in D_INFORMATION_DELIVERY.
func RejectsDelivery(listType uint8) Bug {
	return bug(fmt.Sprint("rejects delivery type ", listType), fmt.Sprint("aborts a delivery that has a list of type ", listType))
}

// Faults of mobility management.
var (
	ShunsExperimentalCell = bug("shuns-experimental-cell", "does not register in an experimental cell, although it is experimental itself")
	CellCategoryLatched   = bug("cell-category-latched", "goes on taking a cell for experimental once it has been")
	IgnoresCellIdentity   = bug("ignores-cell-identity", "does not notice that the cell's identity has changed")
	ClassOffByOne         = bug("class-off-by-one", "needs a class above the cell's minimum, where equal is enough")
	ForgetsRegistration   = bug("forgets-registration", "loses its registration when it is switched off, so has nothing to attach")
	MissesPowerFailure    = bug("misses-power-failure", "starts after a power failure as if it had been switched off")
	BusyAfterChange       = bug("busy-after-change", "waits for an answer to U_ATTACH when it changes from one group to another")
	InvertsResponse       = bug("inverts-response", "has the keys for accept and reject the wrong way round")
	AcceptsDataWithoutUDT = bug("accepts-data-without-udt", "takes packet data although no data terminal is connected")
)

// Faults of private calls.
var (
	CallsFirstPartyOnly   = bug("calls-first-party-only", "puts only the first address in a multi-party call")
	WrongHook             = bug("wrong-hook", "asks for automatic answer whatever its user chose")
	DropsUserPriority     = bug("drops-user-priority", "leaves the user priority out of U_CALL_SETUP")
	TerminatesBeforeStart = bug("terminates-before-start", "does not wait for D_CALL_START to leave a call that was cancelled")
	ForgetsCancel         = bug("forgets-cancel", "enters the conversation of a call that was cancelled after D_CALL_CONNECT")
	StaysOnTraffic        = bug("stays-on-traffic", "does not return to the control channel when a call or a transfer ends")
	DatagramEndsCall      = bug("datagram-ends-call", "drops the conversation to show a short datagram")
	InvitationEndsCall    = bug("invitation-ends-call", "drops the conversation without a word when it is invited to hang up")
)

// Faults of group communication and emergencies.
var (
	DropsLastGroup       = bug("drops-last-group", "leaves the last group out of U_OCH_SETUP")
	SkipsTalkgroups      = bug("skips-talkgroups", "skips the talkgroup entries of D_GROUP_LIST")
	SkipsOpenChannels    = bug("skips-open-channels", "skips the open channel entries of D_GROUP_LIST")
	SkipsCrisisChannels  = bug("skips-crisis-channels", "skips the entries of D_GROUP_LIST that have crisis priority")
	SkipsEmergencies     = bug("skips-emergencies", "skips the emergency entries of D_GROUP_LIST")
	RepeatWithdrawsOffer = bug("repeat-withdraws-offer", "toggles the offer to join each time that a notification is repeated")
	ListWithdrawsOffer   = bug("list-withdraws-offer", "takes a notified channel for a duplicate when it is listed, and drops both")
	SelectsWrongCoverage = bug("selects-wrong-coverage", "selects the coverage after the one that its user chose")
	StaysOnControl       = bug("stays-on-control", "notes an activation, but does not go to its traffic channel")
	TimeoutTakenAsGrant  = bug("timeout-taken-as-grant", "shows the traffic channel when its request for one times out")
	TimeoutUnregisters   = bug("timeout-unregisters", "takes a request that times out for the loss of its registration")
	AlwaysAborts         = bug("always-aborts", "gives a request up with U_ABORT even after it has answered the challenge")
	NeverAborts          = bug("never-aborts", "gives a request up with U_EMPTY, even where U_ABORT is due")
)
