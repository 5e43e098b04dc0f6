package mcnet

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"time"
)

// lossTime is how much real time may pass before a packet on loopback counts as lost.
const lossTime = time.Minute

// OpenPartner opens a second host in this process. Each counts what it sends to
// the other, so that a simulated clock can stand still while packets are under way.
func (h *Host) OpenPartner(c Config) (*Host, error) {
	partner, err := open(c, h)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.partner = partner
	return partner, err
}

// owns reports whether the far end of another host's flow is a socket of h.
func (h *Host) owns(f Flow) bool {
	if f.Channel != SIPOverTCP || h.config.Listen {
		return f.Remote == h.Address(f.Channel)
	}
	return slices.Contains(h.dialled(), f.Remote)
}

func (h *Host) dialled() (ends []netip.AddrPort) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, s := range h.streams {
		ends = append(ends, addressOf(s.LocalAddr()))
	}
	return ends
}

// Settle waits until all that the partner has sent here has arrived.
func (h *Host) Settle(ctx context.Context) error {
	for {
		h.mu.Lock()
		settled := h.arrived >= h.expected
		h.mu.Unlock()
		if settled {
			return nil
		}
		select {
		case <-h.arrival:
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(lossTime):
			return errors.New("the system lost a packet between the tester and the reference client")
		}
	}
}
