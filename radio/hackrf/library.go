//go:build cgo && unix

package hackrf

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "shim.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"
)

// functions is all that is used of libhackrf. Each has "hackrf_" before its name.
var functions = []string{
	"init", "error_name", "device_list", "device_list_free", "open_by_serial", "close",
	"board_id_read", "version_string_read", "usb_api_version_read", "get_clkin_status", "get_m0_state",
	"set_sample_rate", "set_baseband_filter_bandwidth", "set_freq", "set_hw_sync_mode", "set_clkout_enable",
	"set_amp_enable", "set_antenna_enable", "set_lna_gain", "set_vga_gain", "set_txvga_gain",
	"set_tx_underrun_limit", "set_rx_overrun_limit", "start_rx", "start_tx", "stop_rx", "stop_tx", "is_streaming",
}

var symbols = map[string]unsafe.Pointer{}

var load = sync.OnceValue(func() error {
	name := "libhackrf.so.0"
	if runtime.GOOS == "darwin" {
		name = "libhackrf.0.dylib"
	}
	if cause := withText(name, func(s *C.char) *C.char { return C.pmr_load(s) }); cause != nil {
		return fmt.Errorf("%w: install the package libhackrf0 (%s)", ErrNoLibrary, C.GoString(cause))
	}
	for _, f := range functions {
		if symbols[f] = withText("hackrf_"+f, func(s *C.char) unsafe.Pointer { return C.pmr_symbol(s) }); symbols[f] == nil {
			return fmt.Errorf("%w: the one installed lacks hackrf_%s; install libhackrf0 2022.09.1 or later", ErrNoLibrary, f)
		}
	}
	return check("init", C.pmr_init(symbols["init"]))
})

func withText[T any](text string, f func(*C.char) T) T {
	s := C.CString(text)
	defer C.free(unsafe.Pointer(s))
	return f(s)
}

func check(function string, code C.int) error {
	if code >= 0 {
		return nil
	}
	return fmt.Errorf("hackrf_%s: %s", function, C.GoString(C.pmr_error_name(symbols["error_name"], code)))
}

// serials lists the units on the bus. That of one which cannot be opened is empty.
func serials() ([]string, error) {
	if err := load(); err != nil {
		return nil, err
	}
	list := C.pmr_list_new(symbols["device_list"])
	if list == nil {
		return nil, errors.New("hackrf_device_list failed")
	}
	defer C.pmr_list_free(symbols["device_list_free"], list)
	var found []string
	for _, serial := range unsafe.Slice(list.serials, list.count) {
		found = append(found, C.GoString(serial))
	}
	return found, nil
}

// handle is an open hackrf_device, with room for what it reports.
type handle struct {
	device unsafe.Pointer
	m0     *C.pmr_m0_state
}

func openHandle(serial string) (handle, error) {
	var device unsafe.Pointer
	code := withText(serial, func(s *C.char) C.int { return C.pmr_open(symbols["open_by_serial"], s, &device) }) //nolint:gocritic // in what cgo generates
	return handle{device, new(C.pmr_m0_state)}, check("open_by_serial", code)
}

func (h handle) do(f string) error { return check(f, C.pmr_call(symbols[f], h.device)) }

func (h handle) set(f string, value any) error {
	switch v := value.(type) {
	case uint8:
		return check(f, C.pmr_call_u8(symbols[f], h.device, C.uint8_t(v)))
	case uint32:
		return check(f, C.pmr_call_u32(symbols[f], h.device, C.uint32_t(v)))
	case uint64:
		return check(f, C.pmr_call_u64(symbols[f], h.device, C.uint64_t(v)))
	default:
		return check(f, C.pmr_call_double(symbols[f], h.device, C.double(v.(float64))))
	}
}

func get[T uint8 | uint16](h handle, f string) (T, error) {
	var value T
	err := check(f, C.pmr_call_out(symbols[f], h.device, unsafe.Pointer(&value))) //nolint:gocritic // in what cgo generates
	return value, err
}

func (h handle) firmware() (string, error) {
	var text [256]C.char // the library ends the text, beyond the size that it is given
	err := check("version_string_read", C.pmr_call_text(symbols["version_string_read"], h.device, &text[0], 255))
	return C.GoString(&text[0]), err
}

func (h handle) state() (m0State, error) {
	err := check("get_m0_state", C.pmr_call_out(symbols["get_m0_state"], h.device, unsafe.Pointer(h.m0)))
	return m0State{uint32(h.m0.m0_count), uint32(h.m0.shortfalls)}, err
}

func (h handle) start(transmit bool, r *ring) error {
	f, direction := "start_rx", C.int(0)
	if transmit {
		f, direction = "start_tx", 1
	}
	return check(f, C.pmr_start(symbols[f], h.device, direction, (*C.pmr_ring)(r.shared)))
}

// newRing makes a ring in C's memory, with both counts at first.
func newRing(size, transfer int, first int64) *ring {
	c := (*C.pmr_ring)(C.calloc(1, C.sizeof_pmr_ring))
	c.usb, c.host, c.size, c.length = C.uint64_t(first), C.uint64_t(first), C.uint64_t(size), C.uint64_t(transfer)
	c.data = (*C.int8_t)(C.calloc(C.size_t(size), 1))
	return &ring{
		shared: unsafe.Pointer(c), data: unsafe.Slice((*int8)(unsafe.Pointer(c.data)), size),
		usb: (*atomic.Int64)(unsafe.Pointer(&c.usb)), host: (*atomic.Int64)(unsafe.Pointer(&c.host)),
	}
}

func (r *ring) free() {
	C.free(unsafe.Pointer(&r.data[0]))
	C.free(r.shared)
}
