package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// guard is a second process that switches the radios off if this one dies. Nothing
// inside a Go program runs after a panic on another goroutine, or after a kill.
type guard struct {
	process *exec.Cmd
	orders  io.WriteCloser
}

// startGuard returns once the guard is ready.
func startGuard(command []string, c Config) (g *guard, err error) {
	defer func() {
		if err != nil {
			g, err = nil, fmt.Errorf("cannot start the process that stops the transmitter after a crash: %w", err)
		}
	}()
	g = &guard{process: exec.Command(command[0], command[1:]...)}
	g.process.Stderr = os.Stderr
	if g.orders, err = g.process.StdinPipe(); err != nil {
		return nil, err
	}
	ready, err := g.process.StdoutPipe()
	if err == nil {
		err = g.process.Start()
	}
	if err != nil {
		return nil, err
	}
	if err = json.NewEncoder(g.orders).Encode(c); err == nil {
		_, err = io.ReadFull(ready, make([]byte, 1))
	}
	if err != nil {
		g.dismiss(true)
	}
	return g, err
}

// dismiss ends the guard, which switches the radios off unless told that they are.
func (g *guard) dismiss(off bool) {
	_ = json.NewEncoder(g.orders).Encode(off) // a guard that has gone needs no orders
	g.orders.Close()
	kill := time.AfterFunc(hangTime, func() { _ = g.process.Process.Kill() })
	defer kill.Stop()
	_ = g.process.Wait()
}

// StandGuard is the guard's side. It reads a rig's configuration and waits. If its
// input ends without word that the radios are off, it switches them off.
func StandGuard(in io.Reader, out io.Writer) error {
	// A terminal sends these to both processes.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE)
	var c Config
	orders := json.NewDecoder(in)
	if err := orders.Decode(&c); err != nil {
		return errors.New("the guard is started by pmrbench itself, which gives it a rig's configuration")
	}
	if _, err := fmt.Fprintln(out); err != nil {
		return err
	}
	var off bool
	if err := orders.Decode(&off); err == nil {
		if !off {
			_ = c.switchOff() // the user has heard what is wrong with the radio
		}
		return nil
	}
	// The system may take a moment to free the dead process's devices.
	err := c.switchOff()
	for try := 0; err != nil && try < 20; try++ {
		time.Sleep(100 * time.Millisecond)
		err = c.switchOff()
	}
	if err != nil {
		return fmt.Errorf("the transmitter may still be on, so unplug it: %w", err)
	}
	return nil
}
