//go:build !linux

package pei

import (
	"errors"

	"go.bug.st/serial"
)

func withFlowControl(string, func() (serial.Port, error)) func() (serial.Port, error) {
	return func() (serial.Port, error) { return nil, errors.New("RTS/CTS flow control needs Linux") }
}
