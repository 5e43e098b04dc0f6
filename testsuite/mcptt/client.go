package mcptt

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/netip"
	"strings"

	"github.com/pmrbench/pmrbench/internal/mcclient"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ClientOptions says how the reference client runs as a process of its own.
type ClientOptions struct {
	Fault string    // empty for a sound client
	In    io.Reader // commands, one a line
	Out   io.Writer // a line in reply to each: ok, yes, no, or error and why
}

// Client switches the reference client on, and runs it until In or ctx ends.
// Its commands are the words that an upper tester's program is given.
func Client(ctx context.Context, c Config, o ClientOptions) error {
	s, err := c.parse()
	if err != nil {
		return err
	}
	own := s.clientAddress
	if !own.IsValid() && !s.address.IsLoopback() {
		return errors.New("mcptt.client_address: set it to this machine's address, since the server is not on loopback")
	} else if !own.IsValid() {
		own = s.address
	}
	host, err := mcnet.Open(mcnet.Config{Address: own, Only: s.address})
	if err != nil {
		return err
	}
	defer host.Close()
	client := mcclient.New(s.client(netip.AddrPortFrom(s.address, c.Network.SIPPort), unpredictable(), true, o.Fault), host, mcnet.WallClock())
	_ = client.PowerOn() // with no server to connect to yet, it stays off until power-on
	return converse(ctx, host, client.Poll, o.In, o.Out, clientCommands(client, c.PIXIT.GroupID))
}

func clientCommands(client *mcclient.Client, group string) commands {
	user := simulatedUser{client: client}
	carryOut := func(r upper.Request) command {
		return func(string) (string, error) {
			if user.Begin(r); strings.HasSuffix(r.String(), "?") {
				return yesOrNo(user.reply.Yes), user.reply.Err
			}
			return "ok", user.reply.Err
		}
	}
	change := func(kind mcsip.Kind) command {
		return func(string) (string, error) { return "ok", client.Change(kind) }
	}
	return commands{
		"power-on": carryOut(upper.PowerOn{}), "power-off": carryOut(upper.PowerOff{}), "hang-up": carryOut(upper.HangUp{}),
		"press-ptt": carryOut(upper.PressPTT{}), "release-ptt": carryOut(upper.ReleasePTT{}),
		"shows-call": carryOut(upper.ShowsCall{}), "hears-speech": carryOut(upper.HearsSpeech{}),
		"mcptt-ask-position": carryOut(upper.MCPTTAskPosition{}), "mcptt-shows-granted": carryOut(upper.MCPTTShowsGranted{}),
		"mcptt-shows-denied": carryOut(upper.MCPTTShowsDenied{}), "mcptt-shows-queued": carryOut(upper.MCPTTShowsQueued{}),
		"mcptt-call": func(arguments string) (string, error) {
			return "ok", client.Call(cmp.Or(strings.TrimPrefix(arguments, "group="), group))
		},
		"registered": func(string) (string, error) { return yesOrNo(client.Authorised()), nil },
		"emergency":  change(mcsip.Emergency), "peril": change(mcsip.ImminentPeril), "normal": change(mcsip.Normal),
	}
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
