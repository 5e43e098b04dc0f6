package pei

import (
	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// withFlowControl turns RTS/CTS on, which the serial library turns off and has
// no setting for. It opens the port first, since the library locks others out.
func withFlowControl(name string, open func() (serial.Port, error)) func() (serial.Port, error) {
	return func() (serial.Port, error) {
		fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err != nil {
			return nil, err
		}
		defer unix.Close(fd)
		p, err := open()
		if err != nil {
			return nil, err
		}
		settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
		if err == nil {
			settings.Cflag |= unix.CRTSCTS
			err = unix.IoctlSetTermios(fd, unix.TCSETS, settings)
		}
		if err != nil {
			_ = p.Close()
			return nil, err
		}
		return p, nil
	}
}
