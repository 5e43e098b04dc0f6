//go:build cgo && unix

package soapytest

const withCgo = true
