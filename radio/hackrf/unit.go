package hackrf

import (
	"errors"
	"fmt"
	"strings"
)

// ErrNoLibrary says that libhackrf cannot be used. The error that wraps it says
// what to install.
var ErrNoLibrary = errors.New("libhackrf is not available")

// leastAPI is the USB API of firmware 2022.09.1, the first to count shortfalls.
const leastAPI = 0x0106

var boards = map[uint8]string{1: "Jawbreaker", 2: "HackRF One", 3: "rad1o", 4: "HackRF One r9", 5: "HackRF Pro"}

// Unit describes one HackRF.
type Unit struct {
	Serial, Board, Firmware string
	// ClockIn says that there is a clock at its CLKIN.
	ClockIn bool
	// Err is why it cannot be used.
	Err error
}

// List describes the units that are attached. Like every program that opens a
// unit, it leaves them switched off; one that is in use is not disturbed.
func List() ([]Unit, error) {
	found, err := serials()
	units := make([]Unit, len(found))
	for i, serial := range found {
		u, err := openUnit(serial)
		if err == nil {
			err = u.close()
		}
		units[i], units[i].Err = u.Unit, err
	}
	return units, err
}

// SwitchOff stops the unit whose serial number ends like this. A unit whose host
// has died goes on transmitting its carrier leak until it is told to stop.
func SwitchOff(serial string) error {
	serial, err := find(serial)
	if err != nil {
		return err
	}
	return switchOff(serial)
}

// switchOff opens and closes: libhackrf has no other way to send "mode off" to a
// unit that it has not started itself.
func switchOff(serial string) error {
	if serial == "" {
		return errors.New("a HackRF is attached but cannot be opened: join the group plugdev, or install the udev rules")
	}
	h, err := openHandle(serial)
	if err != nil {
		return fmt.Errorf("HackRF %s is in use, or not yours to open: %w", short(serial), err)
	}
	return h.do("close")
}

// find completes a serial number from its end. libhackrf would take the first of
// several matches.
func find(ending string) (string, error) {
	found, err := serials()
	if err != nil {
		return "", err
	}
	var matches, all []string
	for _, serial := range found {
		if serial == "" {
			all = append(all, "one that you lack the permission to open")
			continue
		}
		if all = append(all, short(serial)); strings.HasSuffix(serial, strings.ToLower(ending)) {
			matches = append(matches, serial)
		}
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(found) == 0:
		return "", errors.New("no HackRF is attached")
	case len(matches) == 0:
		return "", fmt.Errorf("no HackRF has a serial number that ends in %q; attached: %s", ending, strings.Join(all, ", "))
	}
	return "", fmt.Errorf("%q is the end of several serial numbers: %s", ending, strings.Join(all, ", "))
}

func short(serial string) string { return strings.TrimPrefix(serial, "0000000000000000") }

// unit is an open HackRF.
type unit struct {
	Unit
	handle
	board      uint8
	api        uint16
	transmits  bool
	ring       *ring // nil until it streams
	shortfalls uint32
}

// m0State is what the firmware's sample mover reports.
type m0State struct {
	bytes      uint32 // through the converter since the stream began
	shortfalls uint32
}

// openUnit also describes a unit that it refuses, as far as it can.
func openUnit(serial string) (*unit, error) {
	u := &unit{Unit: Unit{Serial: serial}}
	err := switchOff(serial)
	if err == nil {
		u.handle, err = openHandle(serial)
	}
	if err != nil {
		return u, err
	}
	if err := u.describe(); err != nil {
		return u, errors.Join(u.blame(err), u.close())
	}
	return u, nil
}

func (u *unit) describe() (err error) {
	if u.board, err = get[uint8](u.handle, "board_id_read"); err != nil {
		return err
	}
	u.Board = boards[u.board]
	if u.Firmware, err = u.firmware(); err != nil {
		return err
	}
	if u.api, err = get[uint16](u.handle, "usb_api_version_read"); err != nil {
		return err
	}
	if u.api < leastAPI {
		return fmt.Errorf("firmware %s does not count lost samples: update it to 2022.09.1 or later", u.Firmware)
	}
	return u.senseClock()
}

func (u *unit) senseClock() error {
	clock, err := get[uint8](u.handle, "get_clkin_status")
	u.ClockIn = clock != 0
	return err
}

// setting is a libhackrf function and its argument, of the width that it takes.
type setting struct {
	function string
	value    any
}

func (u *unit) apply(settings ...setting) error {
	for _, s := range settings {
		if err := u.set(s.function, s.value); err != nil {
			return u.blame(err)
		}
	}
	return nil
}

// newShortfalls asks the unit how often it has lost its place since the last call.
func (u *unit) newShortfalls() (uint64, error) {
	state, err := u.state()
	if err == nil {
		err = u.do("is_streaming")
	}
	if err != nil {
		return 0, fmt.Errorf("HackRF %s has stopped; was it unplugged? (%w)", short(u.Serial), err)
	}
	n := state.shortfalls - u.shortfalls
	u.shortfalls = state.shortfalls
	return uint64(n), nil
}

func (u *unit) close() error {
	if u.ring != nil {
		defer u.ring.free()
		stop := "stop_rx"
		if u.transmits {
			stop = "stop_tx"
		}
		_ = u.do(stop) // closing sends "mode off" again, and its outcome is what counts
	}
	return u.blame(u.do("close"))
}

func (u *unit) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("HackRF %s: %w", short(u.Serial), err)
}
