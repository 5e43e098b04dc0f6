package soapy

import (
	"errors"
	"strconv"
	"time"
)

// ErrNoLibrary is in the error of [Open] and [Enumerate] if libSoapySDR cannot be loaded.
var ErrNoLibrary = errors.New("SoapySDR is not available")

// direction is SOAPY_SDR_TX or SOAPY_SDR_RX.
type direction int

const (
	transmit direction = 0
	receive  direction = 1
)

func (d direction) String() string {
	if d == transmit {
		return "transmit"
	}
	return "receive"
}

// Stream flags, from SoapySDR/Constants.h.
const (
	endBurst = 2
	hasTime  = 4
)

// status is an error code of SoapySDR/Errors.h.
type status int

const (
	statusTimeout      status = -1
	statusStreamError  status = -2
	statusCorruption   status = -3
	statusOverflow     status = -4
	statusNotSupported status = -5
	statusTimeError    status = -6
	statusUnderflow    status = -7
)

func (s status) Error() string {
	switch s {
	case statusStreamError:
		return "stream error"
	case statusNotSupported:
		return "not supported by the driver"
	default:
		return "SoapySDR error " + strconv.Itoa(int(s))
	}
}

// handle is channel 0 of an open SoapySDRDevice.
type handle interface {
	keys() (driver, hardware string)
	hardwareInfo() arguments
	channels(d direction) int
	fullDuplex() bool
	hasHardwareTime() bool
	gainNames(d direction) []string
	antennaNames(d direction) []string

	// A setter returns what it then reads back, since it may succeed and do nothing.
	setRate(d direction, hz float64) (float64, error)
	setFrequency(d direction, hz float64) (float64, error)
	setGain(d direction, name string, dB float64) (float64, error)
	setAntenna(d direction, name string) (string, error)
	// setManualGain turns automatic gain control off, and reports whether it is off.
	setManualGain() (bool, error)

	setupStream(d direction, args arguments) (stream, error)
	unmake() error
}

// stream is a SoapySDRStream of CF32 samples. Its errors are a status, or an
// exception's text.
type stream interface {
	activate() error
	deactivate() error
	close() error
	read(buf []complex64, timeout time.Duration) (n, flags int, ns int64, err error)
	write(samples []complex64, flags int, ns int64, timeout time.Duration) (n int, err error)
	// event gives the next report about earlier writes, or statusTimeout if there is none.
	event() error
}
