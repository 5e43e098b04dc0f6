//go:build linux

package rigtest

import (
	"encoding/binary"
	"net"
	"slices"
	"sync/atomic"
	"unsafe"
)

// message is what the stand-in and the model send each other. Samples go through
// shared memory: a header with the count of messages under way, then a slot for
// each transfer of each unit.
type message struct {
	Op, Unit, Code, Value, Index, Length int32
	Data                                 [256]byte
}

const (
	opHello = iota
	opHelloEvents
	opDescribe
	opClaim
	opRelease
	opControl
	opSubmit
	opCancel
)

const (
	slots       = 8
	slotBytes   = 262144
	headerBytes = 4096
)

// libusb's errors, and its states of a transfer.
const (
	errNoDevice = -4
	errBusy     = -6
	errStall    = -9

	completed = 0
	cancelled = 3
	noDevice  = 5
)

// host is a process that has loaded the stand-in.
type host struct {
	events  net.Conn
	threads *threads
}

func (m *message) bytes() []byte { return unsafe.Slice((*byte)(unsafe.Pointer(m)), unsafe.Sizeof(*m)) }

func (b *Bench) underWay() *atomic.Int32 { return (*atomic.Int32)(unsafe.Pointer(&b.memory[0])) }

func (b *Bench) serve(conn net.Conn, stop <-chan struct{}) {
	go func() { <-stop; conn.Close() }()
	var pid int32
	for {
		var m message
		if _, err := conn.Read(m.bytes()); err != nil {
			b.Do(func() { b.leave(pid) })
			return
		}
		b.Do(func() {
			switch m.Op {
			case opHello:
				pid, b.hosts[m.Value] = m.Value, &host{threads: newThreads(int(m.Value))}
			case opHelloEvents:
				b.hosts[m.Value].events = conn
			default:
				m.Length = b.Units[m.Unit].handle(b.hosts[pid], &m)
			}
			if m.Op < opSubmit {
				_, _ = conn.Write(m.bytes()) // a host may die at any time
			}
			b.underWay().Add(-1)
		})
	}
}

// leave frees a dead host's units, and leaves them in the mode that they are in.
func (b *Bench) leave(pid int32) {
	h := b.hosts[pid]
	if h == nil {
		return
	}
	for i := range b.Units {
		if u := &b.Units[i]; u.owner == h {
			u.owner, u.queue = nil, nil
		}
	}
	h.threads.close()
	delete(b.hosts, pid)
	b.underWay().Store(0)
}

// handle gives the length of the reply, or an error.
func (u *Unit) handle(h *host, m *message) int32 {
	switch {
	case m.Op == opSubmit:
		memory := u.bench.memory[headerBytes+(u.number*slots+int(m.Index))*slotBytes:]
		if u.queue = append(u.queue, transfer{slot: m.Index, data: memory[:m.Length]}); !u.Attached {
			u.finish(len(u.queue)-1, noDevice)
		}
	case m.Op == opCancel:
		if i := slices.IndexFunc(u.queue, func(t transfer) bool { return t.slot == m.Index }); i >= 0 {
			u.finish(i, cancelled)
		}
	case m.Op == opRelease:
		u.owner = nil
	case !u.Attached:
		return errNoDevice
	case m.Op == opDescribe:
		m.Value = int32(u.API)
		return int32(copy(m.Data[:], Serials[u.number]))
	case m.Op == opClaim && u.owner != nil:
		return errBusy
	case m.Op == opClaim:
		u.owner = h
	default:
		return u.control(m)
	}
	return 0
}

// finish hands a transfer back to the host.
func (u *Unit) finish(i int, status int32) {
	if t := u.queue[i]; u.owner != nil {
		m := message{Unit: int32(u.number), Value: status, Index: t.slot, Length: int32(t.done)}
		_, _ = u.owner.events.Write(m.bytes())
	}
	u.queue = slices.Delete(u.queue, i, i+1)
}

var little = binary.LittleEndian
