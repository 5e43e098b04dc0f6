//go:build !cgo || !unix

package soapy

import "fmt"

var errNoCgo = fmt.Errorf("%w: this pmrbench cannot load libraries; build it for Linux or macOS with CGO_ENABLED=1 and a C compiler", ErrNoLibrary)

func enumerate(arguments) ([]arguments, error) { return nil, errNoCgo }

func makeDevice(arguments) (handle, error) { return nil, errNoCgo }
