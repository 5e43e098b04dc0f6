package signal

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/phy/burst"
)

// Decoding is one run of the decode command.
type Decoding struct {
	Options
	Path  string
	Stdin io.Reader
	Pcap  string // a file for a trace, or empty
	JSON  bool
}

// Run prints a line for each block of the recording, as it is read. It returns
// what the user should be warned of.
func (d Decoding) Run(stdout io.Writer) (warnings []string, err error) {
	a, err := d.air("decode", func(a air) bool { return a.decode != nil })
	if err != nil {
		return nil, err
	}
	return a.decode(d, stdout)
}

func (d Decoding) tetra(stdout io.Writer) (warnings []string, err error) {
	direction := d.direction()
	cell, err := d.cell()
	if err != nil {
		return nil, err
	}
	if direction == monitor.Uplink && cell == nil {
		return nil, errors.New("--cell is missing: an uplink does not say how it is scrambled")
	}
	src, err := openSource(d.Path, d.Stdin, direction, d.Options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = src.Close() }()

	out := &output{printer: newPrinter(stdout, d.JSON), source: src}
	if out.trace, err = d.openTrace(); err != nil {
		return nil, err
	}
	follower := newFollower(direction, cell, out.block)
	err = cmp.Or(pump(src, follower, out), out.trace.close())

	warnings = src.warnings()
	switch {
	case err != nil:
	case follower.skipped > 0 && out.blocks == 0:
		err = errors.New("the recording has bursts but no SYNC to give their scrambling; give --cell")
	case follower.skipped > 0:
		warnings = append(warnings, fmt.Sprintf("%d bursts long before the first SYNC were left out; --cell reads them", follower.skipped))
	case out.blocks == 0:
		warnings = append(warnings, "no burst found; check --air, --rate and --offset")
	case out.good == 0:
		warnings = append(warnings, "every block failed its check; is --cell right?")
	}
	return warnings, err
}

// pump prints all that can be read, also of a file that ends in an error.
func pump(src source, f *follower, out *output) error {
	var r burst.Received
	for {
		err := src.feed()
		for src.Next(&r) {
			f.take(&r)
		}
		if err != nil {
			f.finish()
		}
		if flushed := out.flush(); flushed != nil || errors.Is(err, io.EOF) {
			return flushed
		}
		if err != nil {
			return err
		}
	}
}

// output is where decoded blocks go.
type output struct {
	*printer
	source       source
	trace        *traceFile
	blocks, good int
}

func (o *output) block(r *burst.Received, when moment, reading *block) {
	where := o.source.place(r)
	o.print(reading, when, where)
	o.blocks++
	if !reading.Block.Bad {
		o.good++
	}
	if o.trace == nil {
		return
	}
	for _, p := range trace.Packets(when.time, reading.Reading) {
		o.trace.write(where.at, p.Data, p.Comment)
	}
}
