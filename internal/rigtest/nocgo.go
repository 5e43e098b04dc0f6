//go:build linux && !cgo

package rigtest

const cgo = false
