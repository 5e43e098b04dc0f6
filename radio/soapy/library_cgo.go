//go:build cgo && unix

package soapy

/*
#cgo linux LDFLAGS: -ldl
#include "binding.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"sync"
	"time"
	"unsafe"
)

// The names carry the ABI version, because 0.7 has other signatures.
var loaded = sync.OnceValue(func() error {
	return load("libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.0.8.dylib")
})

// load binds the first of the files that can be loaded.
func load(files ...string) error {
	var reasons []string
	for _, file := range files {
		reason := withText(file, func(file *C.char) *C.char { return C.load(file) })
		if reason == nil {
			return nil
		}
		reasons = append(reasons, C.GoString(reason))
		C.free(unsafe.Pointer(reason))
	}
	return fmt.Errorf("%w: install the package libsoapysdr0.8 and your radio's module, such as soapysdr-module-lms7 or soapysdr-module-uhd (%s)",
		ErrNoLibrary, reasons[0])
}

func withText[R any](text string, call func(*C.char) R) R {
	c := C.CString(text)
	defer C.free(unsafe.Pointer(c))
	return call(c)
}

// takeText copies and frees a string that the library made.
func takeText(text *C.char) string {
	defer C.free_text(text)
	return C.GoString(text)
}

func takeTexts(texts **C.char, n C.size_t) []string {
	defer C.free_texts(texts, n)
	return copyTexts(texts, n)
}

func copyTexts(texts **C.char, n C.size_t) []string {
	if texts == nil {
		return nil
	}
	var all []string
	for _, text := range unsafe.Slice(texts, n) {
		all = append(all, C.GoString(text))
	}
	return all
}

func copyArguments(from C.kwargs) arguments {
	args, values := arguments{}, copyTexts(from.vals, from.size)
	for i, key := range copyTexts(from.keys, from.size) {
		args[key] = values[i]
	}
	return args
}

// statuses holds the error codes ready boxed, so that the common ones allocate nothing.
var statuses = [...]error{nil, statusTimeout, statusStreamError, statusCorruption, statusOverflow, statusNotSupported, statusTimeError, statusUnderflow}

func failure(r C.result) error {
	switch code := int(r.code); {
	case r.error != nil:
		defer C.free(unsafe.Pointer(r.error))
		return errors.New(C.GoString(r.error))
	case code >= 0:
		return nil
	case -code < len(statuses):
		return statuses[-code]
	default:
		return status(code)
	}
}

func enumerate(filter arguments) ([]arguments, error) {
	if err := loaded(); err != nil {
		return nil, err
	}
	r := withText(filter.String(), func(args *C.char) C.result { return C.enumerate(args) })
	if err := failure(r); err != nil || r.pointer == nil {
		return nil, err
	}
	list := (*C.kwargs)(r.pointer)
	defer C.free_kwargs_list(list, r.count)
	var found []arguments
	for _, args := range unsafe.Slice(list, r.count) {
		found = append(found, copyArguments(args))
	}
	return found, nil
}

type cDevice struct{ p unsafe.Pointer }

func makeDevice(args arguments) (handle, error) {
	if err := loaded(); err != nil {
		return nil, err
	}
	r := withText(args.String(), func(args *C.char) C.result { return C.make_device(args) })
	if err := failure(r); err != nil {
		return nil, err
	}
	if r.pointer == nil {
		return nil, errors.New("the driver gave no device")
	}
	return cDevice{r.pointer}, nil
}

func (c cDevice) unmake() error            { return failure(C.unmake(c.p)) }
func (c cDevice) channels(d direction) int { return int(C.channels(c.p, C.int(d))) }
func (c cDevice) fullDuplex() bool         { return bool(C.full_duplex(c.p)) }
func (c cDevice) hasHardwareTime() bool    { return bool(C.has_hardware_time(c.p)) }

func (c cDevice) keys() (driver, hardware string) {
	return takeText(C.driver_key(c.p)), takeText(C.hardware_key(c.p))
}

func (c cDevice) hardwareInfo() arguments {
	info := C.hardware_info(c.p)
	defer C.free_kwargs(info)
	return copyArguments(info)
}

func (c cDevice) gainNames(d direction) []string {
	var n C.size_t
	names := C.list_gains(c.p, C.int(d), &n)
	return takeTexts(names, n)
}

func (c cDevice) antennaNames(d direction) []string {
	var n C.size_t
	names := C.list_antennas(c.p, C.int(d), &n)
	return takeTexts(names, n)
}

func (c cDevice) setRate(d direction, hz float64) (float64, error) {
	r := C.set_rate(c.p, C.int(d), C.double(hz))
	return float64(r.value), failure(r)
}

func (c cDevice) setFrequency(d direction, hz float64) (float64, error) {
	r := C.set_frequency(c.p, C.int(d), C.double(hz))
	return float64(r.value), failure(r)
}

func (c cDevice) setGain(d direction, name string, dB float64) (float64, error) {
	r := withText(name, func(name *C.char) C.result { return C.set_gain(c.p, C.int(d), name, C.double(dB)) })
	return float64(r.value), failure(r)
}

func (c cDevice) setAntenna(d direction, name string) (string, error) {
	r := withText(name, func(name *C.char) C.result { return C.set_antenna(c.p, C.int(d), name) })
	return takeText((*C.char)(r.pointer)), failure(r)
}

func (c cDevice) setManualGain() (bool, error) {
	r := C.set_manual_gain(c.p)
	return r.flags == 0, failure(r)
}

type cStream struct{ device, p unsafe.Pointer }

func (c cDevice) setupStream(d direction, args arguments) (stream, error) {
	r := withText(args.String(), func(args *C.char) C.result { return C.setup_stream(c.p, C.int(d), args) })
	if err := failure(r); err != nil {
		return nil, err
	}
	if r.pointer == nil {
		return nil, statusNotSupported
	}
	return cStream{c.p, r.pointer}, nil
}

func (s cStream) activate() error   { return failure(C.activate_stream(s.device, s.p)) }
func (s cStream) deactivate() error { return failure(C.deactivate_stream(s.device, s.p)) }
func (s cStream) close() error      { return failure(C.close_stream(s.device, s.p)) }
func (s cStream) event() error      { return failure(C.stream_status(s.device, s.p)) }

func (s cStream) read(buf []complex64, timeout time.Duration) (n, flags int, ns int64, err error) {
	r := C.read_stream(s.device, s.p, floats(buf), C.size_t(len(buf)), C.long(timeout.Microseconds()))
	return min(max(int(r.code), 0), len(buf)), int(r.flags), int64(r.ns), failure(r)
}

func (s cStream) write(samples []complex64, flags int, ns int64, timeout time.Duration) (int, error) {
	r := C.write_stream(s.device, s.p, floats(samples), C.size_t(len(samples)), C.int(flags), C.longlong(ns), C.long(timeout.Microseconds()))
	return min(max(int(r.code), 0), len(samples)), failure(r)
}

func floats(samples []complex64) *C.float { return (*C.float)(unsafe.Pointer(&samples[0])) }
