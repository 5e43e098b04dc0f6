package pei

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"go.bug.st/serial"
)

// port drops what is unsent when it closes, which flow control would else wait for.
type port struct{ serial.Port }

func (p port) Close() error {
	_ = p.ResetOutputBuffer()
	return p.Port.Close()
}

// openPort opens the port as 8N1 (5.2).
func openPort(c Config) (io.ReadWriteCloser, error) {
	open := func() (serial.Port, error) { return serial.Open(c.Port, &serial.Mode{BaudRate: c.Baud}) }
	if c.RTSCTS {
		open = withFlowControl(c.Port, open)
	}
	p, err := open()
	if err == nil {
		return port{p}, nil
	}
	hint := ""
	if portError, ok := errors.AsType[*serial.PortError](err); ok && portError.Code() == serial.PermissionDenied || errors.Is(err, fs.ErrPermission) {
		hint = " (are you in the group dialout?)"
	} else if errors.Is(err, fs.ErrNotExist) {
		hint = " (is the handset on, and its cable in?)"
	}
	return nil, fmt.Errorf("cannot open %q%s: %w", c.Port, hint, err)
}
