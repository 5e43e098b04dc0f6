package tetra

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
)

// layer is where a purpose watches the handset. Each layer is read on its own,
// so one message can be expected as a MAC-ACCESS and again as a BL-DATA.
type layer uint8

const (
	layerMAC layer = iota
	layerLLC
	layer3
)

// name is what the message is at the layer, or empty if it does not reach it.
func (l layer) name(m cell.Uplink) string {
	switch {
	case l == layerMAC && m.MAC.IsNull(), l == layerLLC && m.SDU == nil, l == layer3 && !m.Delivered:
		return ""
	case l == layerMAC && m.MAC.Header != nil:
		return m.MAC.Header.Name()
	case l == layerLLC && m.LLC != nil:
		return m.LLC.Name()
	case l == layer3 && m.L3 != nil:
		return m.L3.Name()
	}
	return fmt.Sprintf("an unreadable PDU (%v)", m.Err)
}

// template says which messages a step waits for, and what to call them.
type template struct {
	layer layer
	name  string
	match func(cell.Uplink) bool
}

// The templates that name no one PDU.
var (
	anyMAC = template{layerMAC, "a MAC PDU", func(cell.Uplink) bool { return true }}
	anyLLC = template{layerLLC, "an LLC PDU", func(cell.Uplink) bool { return true }}

	numberedData = template{layerLLC, "BL-DATA or BL-ADATA", func(m cell.Uplink) bool {
		_, ok := llc.Sent(m.LLC)
		return ok
	}}
	acknowledgement = template{layerLLC, "BL-ACK or BL-ADATA", func(m cell.Uplink) bool {
		_, ok := llc.Acknowledged(m.LLC)
		return ok
	}}
)

// either matches what one of two templates of a layer does.
func either(a, b template) template {
	return template{a.layer, a.name + " or " + b.name, func(m cell.Uplink) bool { return a.match(m) || b.match(m) }}
}

func macPDU[H mac.Header]() template {
	var h H
	return template{layerMAC, h.Name(), func(m cell.Uplink) bool { _, ok := m.MAC.Header.(H); return ok }}
}

func llcPDU[P llc.PDU]() template {
	var p P
	return template{layerLLC, p.Name(), func(m cell.Uplink) bool { _, ok := m.LLC.(P); return ok }}
}

func layer3PDU[P nwk.PDU]() template {
	var p P
	return template{layer3, p.Name(), func(m cell.Uplink) bool { _, ok := m.L3.(P); return ok }}
}

// mark is a place in the messages heard.
type mark int

// forget passes over everything heard so far.
func (t *tester) forget() mark {
	now := mark(len(t.heard))
	t.cursors = [...]mark{now, now, now}
	return now
}

// since lists what has been heard after the mark, expected or not.
func (t *tester) since(start mark, want template) []cell.Uplink {
	return slices.DeleteFunc(slices.Clone(t.heard[start:]), func(m cell.Uplink) bool {
		return want.layer.name(m) == "" || !want.match(m)
	})
}

// await reports whether a matching message comes within the limit. It passes
// over others, since a handset may have business of its own.
func (t *tester) await(want template, limit time.Duration) (cell.Uplink, bool) {
	cursor := &t.cursors[want.layer]
	found := t.Until(limit, func() bool {
		for int(*cursor) < len(t.heard) {
			m := t.heard[*cursor]
			*cursor++
			if want.layer.name(m) != "" && want.match(m) {
				t.last = m
				return true
			}
		}
		return false
	})
	return t.last, found
}

// expectWithin fails unless a matching message comes within the limit.
func (t *tester) expectWithin(want template, limit time.Duration) cell.Uplink {
	start := t.cursors[want.layer]
	m, ok := t.await(want, limit)
	if !ok {
		var got []string
		for _, other := range t.heard[start:] {
			if name := want.layer.name(other); name != "" && !slices.Contains(got, name) {
				got = append(got, name)
			}
		}
		t.Failf("got %s, want %s within %v", cmp.Or(strings.Join(got, " and "), "nothing"), want.name, rounded(limit))
	}
	return m
}

// expect is expectWithin the handset's response time.
func (t *tester) expect(want template) cell.Uplink { return t.expectWithin(want, t.pixit.ResponseTime) }

// expectNext is expect for a message that must be the very next at its layer.
func (t *tester) expectNext(want template) cell.Uplink {
	m := t.expect(template{want.layer, want.name, anyMAC.match})
	if !want.match(m) {
		t.failOnLastf("got %s, want %s", want.layer.name(m), want.name)
	}
	return m
}

// expectL3 is expect for a layer 3 PDU.
func expectL3[P nwk.PDU](t *tester) P { return t.expect(layer3PDU[P]()).L3.(P) }

// expectNone fails if a matching message comes within the limit. Silence counts
// only if the purpose then shows that the handset could have been heard.
func (t *tester) expectNone(unwanted template, limit time.Duration, when string) {
	if m, ok := t.await(unwanted, limit); ok {
		t.failOnLastf("got %s, want none %s", m.Name(), when)
	}
	t.TrustSilence()
}

// equal checks a value of the message last expected.
func equal[V comparable](t *tester, what string, got, want V) {
	if got != want {
		t.failOnLastf("%s: got %s, want %s", what, quote(got), quote(want))
	}
}

// optional is equal for an element that may be absent, which is nil.
func optional[V comparable](t *tester, what string, got, want *V) {
	word := func(v *V) string {
		if v == nil {
			return "none"
		}
		return quote(*v)
	}
	if (got == nil) != (want == nil) || got != nil && *got != *want {
		t.failOnLastf("%s: got %s, want %s", what, word(got), word(want))
	}
}

func present[V comparable](t *tester, what string, got *V, want V) { optional(t, what, got, &want) }

func absent[V comparable](t *tester, what string, got *V) { optional(t, what, got, nil) }

const lostAccess = "a random access may be lost without trace"

// between checks a number of frames that ended with the message last expected.
func (t *tester) between(what string, got, least, most int) {
	if got < least || got > most {
		t.Blind(lostAccess)
		t.failOnLastf("%s: got %d frames, want %d to %d", what, got, least, most)
	}
}

func (t *tester) failOnLastf(format string, args ...any) {
	t.FailAtf(t.last.At.String(), format, args...)
}

func quote(v any) string {
	switch v.(type) {
	case string, fmt.Stringer:
		return fmt.Sprintf("%q", v)
	}
	return fmt.Sprint(v)
}

// checkFCS fails on a wrong FCS in anything heard since the mark, and counts the
// right ones. ETS 300 394-2-1 asks for this check wherever an FCS is sent.
func (t *tester) checkFCS(start mark) (correct int) {
	for _, m := range t.since(start, anyLLC) {
		switch payload, _ := llc.PayloadOf(m.LLC); payload.Check {
		case llc.GoodFCS:
			correct++
		case llc.BadFCS:
			t.FailAtf(m.At.String(), "FCS of %s over %d bits: got a wrong one, want %08X", m.LLC.Name(), len(payload.SDU), llc.FCS(payload.SDU))
		}
	}
	return correct
}

// count counts matching messages until none has come for the limit, or there
// have been most.
func (t *tester) count(want template, limit time.Duration, most int) int {
	t.Blind(lostAccess)
	for n := range most {
		if _, ok := t.await(want, limit); !ok {
			t.TrustSilence()
			return n
		}
	}
	return most
}
