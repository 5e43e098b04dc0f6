//go:build !cgo || !unix

package hackrf

import "fmt"

var errNoCgo = fmt.Errorf("%w: this pmrbench was built without cgo; build it on Linux or macOS with CGO_ENABLED=1", ErrNoLibrary)

// Every way in starts with serials, so the rest is never reached.
func serials() ([]string, error) { return nil, errNoCgo }

type handle struct{}

func openHandle(string) (handle, error)               { return handle{}, errNoCgo }
func (handle) do(string) error                        { return errNoCgo }
func (handle) set(string, any) error                  { return errNoCgo }
func get[T uint8 | uint16](handle, string) (T, error) { return 0, errNoCgo }
func (handle) firmware() (string, error)              { return "", errNoCgo }
func (handle) state() (m0State, error)                { return m0State{}, errNoCgo }
func (handle) start(bool, *ring) error                { return errNoCgo }
func newRing(int, int, int64) *ring                   { return nil }
func (*ring) free()                                   {}
