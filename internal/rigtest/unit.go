//go:build linux

package rigtest

import (
	"fmt"

	"github.com/pmrbench/pmrbench/radio"
)

// Mode is what a unit is doing.
type Mode int

// The modes, by their values in the request.
const (
	Off Mode = iota
	Receiving
	Transmitting
)

// The vendor requests that the model acts on.
const (
	SetMode     = 1
	setRate     = 6
	boardID     = 14
	version     = 15
	SetFreq     = 16
	partID      = 18
	setLNA      = 19
	setVGA      = 20
	setTXVGA    = 21
	setClockOut = 32
	m0State     = 41
	clockIn     = 44
)

// Request is a control request.
type Request struct {
	Unit         int
	Code         int
	Value, Index int
	Data         string // what went to the unit, in hex
}

// IsMode reports whether the request sets this mode.
func (r Request) IsMode(m Mode) bool { return r.Code == SetMode && r.Value == int(m) }

// bufferBytes is the buffer between a unit's converter and its USB side.
const bufferBytes = 32768

// Unit is one HackRF.
type Unit struct {
	Attached bool
	API      int
	Mode     Mode
	Tuned    radio.Hz
	// Stall is how many bytes of samples it will next lose, in one shortfall.
	Stall int

	bench    *Bench
	number   int
	owner    *host
	queue    []transfer
	rate     radio.Hz
	clockOut bool

	buffer            []byte
	running, short    bool
	count, shortfalls uint32
}

type transfer struct {
	slot int32
	data []byte
	done int
}

// Unplug takes the unit off the bus, and off its power.
func (u *Unit) Unplug() {
	for u.Attached, u.Mode = false, Off; len(u.queue) > 0; {
		u.finish(0, noDevice)
	}
}

func (u *Unit) control(m *message) int32 {
	r := Request{Unit: u.number, Code: int(m.Code & 0xFF), Value: int(m.Value), Index: int(m.Index)}
	in := m.Code&0x8000 != 0
	if !in {
		r.Data = fmt.Sprintf("%x", m.Data[:m.Length])
	}
	if r.Code != m0State {
		u.bench.requests = append(u.bench.requests, r)
	}
	if in {
		if reply := u.reply(r); reply != nil {
			return int32(copy(m.Data[:m.Length], reply))
		}
		return errStall
	}
	switch first, second := radio.Hz(little.Uint32(m.Data[:])), radio.Hz(little.Uint32(m.Data[4:])); r.Code {
	case SetMode:
		if u.Mode, u.buffer, u.running, u.short = Mode(r.Value), u.buffer[:0], false, false; u.Mode != Off {
			u.count, u.shortfalls = 0, 0
		}
	case setRate:
		u.rate = first / second
	case SetFreq:
		u.Tuned = first*1e6 + second
	case setClockOut:
		u.clockOut = r.Value != 0
	}
	return m.Length
}

func (u *Unit) reply(r Request) []byte {
	switch r.Code {
	case boardID:
		return []byte{2}
	case version:
		return []byte(map[bool]string{true: "2022.09.1", false: "2021.03.1"}[u.API >= 0x0106])
	case partID:
		return make([]byte, 24)
	case setLNA, setVGA, setTXVGA:
		return []byte{1}
	case clockIn:
		if u.number == RX && u.bench.ClockCable && u.bench.Units[TX].clockOut {
			return []byte{1}
		}
		return []byte{0}
	case m0State:
		state := make([]byte, 40)
		little.PutUint32(state[8:], u.count)
		little.PutUint32(state[16:], u.shortfalls)
		return state
	}
	return nil
}

// transmit fills out with what goes on air. In a shortfall that is zeros, and the
// count stands still: every later sample is late.
func (u *Unit) transmit(out []byte) {
	for len(u.queue) > 0 && len(u.buffer) < bufferBytes+len(out) {
		t := &u.queue[0]
		n := min(len(t.data)-t.done, bufferBytes+len(out)-len(u.buffer))
		u.buffer = append(u.buffer, t.data[t.done:][:n]...)
		if t.done += n; t.done == len(t.data) {
			u.finish(0, completed)
		}
	}
	clear(out)
	if u.running = u.running || len(u.buffer) >= bufferBytes; u.running {
		n := copy(out[u.stall(len(out)):], u.buffer)
		u.buffer = u.buffer[:copy(u.buffer, u.buffer[n:])]
		u.moved(n, len(out))
	}
}

// receive takes samples from the air. Those that find no room are lost unmarked.
func (u *Unit) receive(in []byte) {
	kept := in[u.stall(len(in)):]
	u.buffer = append(u.buffer, kept...)
	rest := u.buffer
	for len(u.queue) > 0 && len(rest) > 0 {
		t := &u.queue[0]
		n := copy(t.data[t.done:], rest)
		if rest, t.done = rest[n:], t.done+n; t.done == len(t.data) {
			u.finish(0, completed)
		}
	}
	lost := max(len(rest)-bufferBytes, 0)
	u.buffer = u.buffer[:copy(u.buffer, rest[:len(rest)-lost])]
	u.moved(len(kept)-lost, len(in))
}

func (u *Unit) stall(most int) int {
	n := min(u.Stall, most)
	u.Stall -= n
	return n
}

func (u *Unit) moved(n, due int) {
	if n < due && !u.short {
		u.shortfalls++
	}
	u.count, u.short = u.count+uint32(n), n < due
}
