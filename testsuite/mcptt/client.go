package mcptt

import (
	"context"
	"errors"
	"io"
)

// ClientOptions says how the reference client runs as a process of its own.
type ClientOptions struct {
	Fault string    // empty for a sound client
	In    io.Reader // commands, one a line
	Out   io.Writer // a reply to each
}

// Client runs the reference client until In or ctx ends.
func Client(context.Context, Config, ClientOptions) error {
	return errors.New("the MCPTT client is not part of this build")
}
