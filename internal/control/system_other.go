//go:build !linux

package control

import (
	"io"
	"os/exec"
)

func killWithChildren(*exec.Cmd) {}

func dropTypeAhead(io.Reader) {}
