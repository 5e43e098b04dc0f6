package mcptt

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/mcsip"
)

// Serve runs the server with no test, until in or ctx ends: it registers the
// client, takes its calls and arbitrates the floor. The lines of in work the
// group's other member. Replies and a line for each message go to out.
func Serve(ctx context.Context, c Config, in io.Reader, out io.Writer) error {
	s, err := c.parse()
	if err != nil {
		return err
	}
	host, closeAll, err := s.listen()
	if err != nil {
		return err
	}
	defer closeAll()
	clock := mcnet.WallClock()
	server := mcserver.New(s.server(unpredictable(), true, func(e mcserver.Event) {
		if e.Channel != mcnet.Speech {
			fmt.Fprintf(out, "%8.3f  %s\n", clock.Now().Seconds(), console.Line(summary(e)))
		}
	}), host, clock)
	fmt.Fprintf(out, "serving SIP on %v\n", host.Address(mcnet.SIPOverUDP))
	return converse(ctx, host, server.Poll, in, out, serverCommands(server))
}

func summary(e mcserver.Event) string {
	text := fmt.Sprintf("from %v  %s", e.Remote, e.Name)
	if e.Sent {
		text = fmt.Sprintf("to   %v  %s", e.Remote, e.Name)
	}
	if e.Detail != "" && (e.Ignored || e.Channel == mcnet.Floor) {
		text += ": " + e.Detail
	}
	return text
}

func serverCommands(server *mcserver.Server) commands {
	inCall := func(do func(*mcserver.Call)) command {
		return func(string) (string, error) {
			if c := server.Call; c == nil || c.Ended || !c.Established || c.Offer != nil && !c.Offer.Done() {
				return "", errors.New("there is no call, or it is being set up")
			}
			do(server.Call)
			return "ok", nil
		}
	}
	change := func(kind mcsip.Kind) command { return inCall(func(c *mcserver.Call) { c.Change(kind) }) }
	return commands{
		"call":        func(string) (string, error) { _, err := server.Invite(); return "ok", err },
		"hang-up":     inCall(func(c *mcserver.Call) { c.Release() }),
		"press-ptt":   inCall(func(c *mcserver.Call) { c.OtherTalks(true) }),
		"release-ptt": inCall(func(c *mcserver.Call) { c.OtherTalks(false) }),
		"emergency":   change(mcsip.Emergency), "peril": change(mcsip.ImminentPeril), "normal": change(mcsip.Normal),
	}
}
