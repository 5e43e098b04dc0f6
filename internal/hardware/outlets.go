package hardware

import (
	"errors"
	"fmt"
	"os"
	"syscall"

	"github.com/pmrbench/pmrbench/internal/freerun"
	"github.com/pmrbench/pmrbench/internal/pcap"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// outlets is where a cell's log and trace go. If the log or the file cannot be
// written, the cell stops.
type outlets struct {
	Bench
	freerun.Output
	failed  func()
	closers []func() error
	last    string // said once the log is out
}

func (o *outlets) open(options CellOptions) error {
	if options.GSMTAP != "" {
		if err := o.openGSMTAP(options.GSMTAP); err != nil {
			return fmt.Errorf("--gsmtap: %w", err)
		}
	}
	if options.Pcap != "" {
		if err := o.openPcap(options.Pcap); err != nil {
			return fmt.Errorf("--pcap: %w", err)
		}
	}
	put := outlet(o, "the log", func(e freerun.Entry, _ bool) error {
		if options.JSON {
			return e.WriteJSON(o.Out)
		}
		return e.WriteText(o.Out, options.Verbose)
	}, func() error { return nil })
	o.Output.Log = func(e freerun.Entry) {
		if options.Verbose || !e.Routine {
			put(e)
		}
	}
	return nil
}

// openPcap keeps the file whole whenever it has caught up, so that it can be read as it grows.
func (o *outlets) openPcap(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	w := pcap.NewWriter(file)
	o.trace(outlet(o, path, func(p tp.Packet, more bool) error {
		if err := w.Write(p.At, p.Data, p.Comment); err != nil || more {
			return err
		}
		return w.Flush()
	}, func() error { return errors.Join(w.Flush(), file.Close()) }))
	return nil
}

// openGSMTAP goes on if the network fails: there is nothing to keep.
func (o *outlets) openGSMTAP(address string) error {
	g, err := freerun.NewGSMTAP(address)
	if err != nil {
		return err
	}
	var unsent error
	o.trace(outlet(o, "GSMTAP", func(p tp.Packet, _ bool) error {
		if err := g.Send(p.Data); err != nil {
			unsent = err
		}
		return nil
	}, func() error {
		if unsent != nil {
			o.log("pmrbench: warning: not all GSMTAP was sent: %v", unsent)
		}
		return g.Close()
	}))
	return nil
}

func (o *outlets) trace(put func(tp.Packet)) {
	before := o.Trace
	o.Trace = func(p tp.Packet) {
		if put(p); before != nil {
			before(p)
		}
	}
}

func outlet[T any](o *outlets, name string, write func(T, bool) error, finish func() error) (put func(T)) {
	out := freerun.NewOutlet(write, o.failed)
	o.closers = append(o.closers, func() error {
		dropped, err := out.Close()
		if unfinished := finish(); err == nil {
			err = unfinished
		}
		switch {
		case errors.Is(err, syscall.EPIPE): // its reader has seen enough
		case err != nil:
			return fmt.Errorf("cannot write %s: %w", name, err)
		case dropped > 0:
			o.log("pmrbench: warning: %s could not keep up, and lacks %d entries", name, dropped)
		}
		return nil
	})
	return out.Put
}

func (o *outlets) close() (err error) {
	for _, closer := range o.closers {
		err = errors.Join(err, closer())
	}
	if o.last != "" {
		fmt.Fprintln(o.Bench.Log, o.last)
	}
	return err
}
