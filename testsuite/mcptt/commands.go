package mcptt

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/mcnet"
)

// command carries out the rest of a line, and gives the reply.
type command func(arguments string) (string, error)

type commands map[string]command

func (c commands) reply(line string) string {
	name, arguments, _ := strings.Cut(line, " ")
	do, ok := c[strings.ToLower(name)]
	if !ok {
		return fmt.Sprintf("error: unknown command %.40q: use %s", name, strings.Join(slices.Sorted(maps.Keys(c)), ", "))
	}
	reply, err := do(strings.TrimSpace(arguments))
	if err != nil {
		return "error: " + err.Error()
	}
	return reply
}

// converse polls one end in real time, and has it carry out the lines of in,
// until those or the context end.
func converse(ctx context.Context, host *mcnet.Host, poll func(), in io.Reader, out io.Writer, c commands) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	scanner, lines := bufio.NewScanner(in), make(chan string)
	go func() {
		defer close(lines)
		for scanner.Scan() {
			select {
			case lines <- strings.TrimSpace(scanner.Text()):
			case <-ctx.Done():
				return
			}
		}
	}()
	for ctx.Err() == nil {
		host.Wait(ctx, tick)
		poll()
		select {
		case line, more := <-lines:
			if !more {
				return scanner.Err()
			} else if line == "" {
				continue
			}
			if _, err := fmt.Fprintln(out, console.Line(c.reply(line))); err != nil {
				return err
			}
		default:
		}
	}
	return nil
}
