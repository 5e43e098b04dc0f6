package freerun

import (
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/swmi"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// TETRA is a TETRA cell. Its reference handsets have the identities from handset.issi
// on. They are all served, unless network.handsets says who is.
func TETRA(bench tetra.Config, config swmi.Config, handsets int) (Network, error) {
	broadcast, err := bench.Network()
	if err != nil {
		return Network{}, err
	}
	first := bench.Handset.ISSI
	if most := min(swmi.MaxIdentities, int(ident.Everyone-first)); handsets < 0 || handsets > most {
		return Network{}, fmt.Errorf("got %d reference handsets, want 0 to %d", handsets, most)
	}
	given := swmi.Directory{Handsets: []ident.SSI{first}, Groups: []ident.SSI{bench.Handset.GSSI}}
	for i := 1; i < handsets && len(config.Handsets) == 0; i++ {
		given.Handsets = append(given.Handsets, first+ident.SSI(i))
	}
	directory, err := config.Directory(given)
	if err != nil {
		return Network{}, err
	}
	carrier := broadcast.Frequencies()
	return Network{
		Name: fmt.Sprintf("TETRA cell %v on %d Hz, uplink %d Hz, serving %s in %s; echo is %d",
			broadcast.Cell, carrier.TX, carrier.RX, list(directory.Handsets, "handsets"), list(directory.Groups, "groups"), config.Echo),
		Rate: modem.Rate, air: rf.TETRAUplink, symbolRate: 18_000, slot: tdma.Slot.Duration(), carriers: []radio.Carrier{carrier}, handsets: handsets,
		start: func(devices []radio.Device, out Output) (station, error) {
			return startTETRA(cell.Config{Network: broadcast, Lead: radio.Slot(bench.Radio.Lead)}, config, directory, devices[0], out)
		},
		handset: func(i int, seed uint64, device radio.Device) (mobile, error) {
			own := bench
			own.Handset.ISSI += ident.SSI(i)
			h, _, err := own.Reference(tp.Env{Seed: seed}, device)
			return newUser(h, crowd{first, handsets, config.Echo}, i, seed), err
		},
	}, nil
}

func list(identities []ident.SSI, plural string) string {
	if len(identities) > 4 {
		return fmt.Sprint(len(identities), " ", plural)
	}
	return fmt.Sprint(identities)
}

type tetraStation struct {
	cell    *cell.Cell
	network *swmi.SwMI
}

func startTETRA(c cell.Config, config swmi.Config, d swmi.Directory, device radio.Device, out Output) (_ station, err error) {
	if c.Served = slices.Clone(d.Handsets); out.wantsLog() || out.Trace != nil {
		c.Tap = newJournal(out).add
	}
	s := &tetraStation{}
	if s.cell, err = cell.New(c, device); err != nil {
		return nil, err
	}
	s.network = swmi.New(config, d, s.cell, func(ssi ident.SSI, text string) {
		out.note(s.now(), s.cell.Heard().String(), fmt.Sprint(ssi), text)
	})
	return s, nil
}

func (s *tetraStation) step() error {
	uplink, err := s.cell.Step()
	s.network.Step(uplink)
	return err
}

// heardTo is the downlink slot that starts as the last uplink slot heard ends.
func (s *tetraStation) heardTo() tdma.Time { return s.cell.Heard().Add(tdma.UplinkLag + tdma.Slot) }

func (s *tetraStation) now() time.Duration  { return s.heardTo().Sub(0).Duration() }
func (s *tetraStation) loop() time.Duration { return s.cell.Next().Sub(s.heardTo()).Duration() }
func (s *tetraStation) stop()               { s.cell.Stop() }

// readTo goes on by what covers the path delay and a handset's filter, so that each
// step gives a handset one slot.
func (s *tetraStation) readTo() radio.Index { return s.cell.ReadTo() + 128 }

func (s *tetraStation) move(devices []radio.Device) error { return s.cell.Move(devices[0]) }
