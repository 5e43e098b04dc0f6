package signal

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/trace"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

func dmoAir() air { return air{name: "dmo", decode: Decoding.dmo, dissect: Dissection.dmo} }

func (d Decoding) dmo(stdout io.Writer) (warnings []string, err error) {
	src, err := d.openDirect()
	if err != nil {
		return nil, err
	}
	defer func() { _ = src.Close() }()
	out := &directOutput{printer: newPrinter(stdout, d.JSON)}
	if out.trace, err = d.openTrace(); err != nil {
		return nil, err
	}
	err = cmp.Or(out.pump(src), out.trace.close())

	warnings = src.warnings()
	if d.Cell != "" {
		warnings = append(warnings, "--cell is not used: direct mode sends its own colour codes")
	}
	if err == nil && out.bursts == 0 {
		warnings = append(warnings, "no burst found; check --air, --rate and --offset")
	}
	return warnings, err
}

func (d Decoding) openDirect() (source, error) {
	if d.isBits(d.Path) {
		file, err := openBits(d.Path, d.Stdin)
		return &directBits{bitFile: file}, err
	}
	file, err := openSamples(d.Path, d.Stdin, d.Options, modem.Rate)
	return &iqSource{modem.NewDirectReceiver(), file}, err
}

type directBits struct {
	burst.DirectFramer
	*bitFile
}

func (s *directBits) feed() error {
	piece, err := s.read()
	s.Write(piece)
	return err
}

func (s *directBits) place(r *burst.Received) place { return placeOfBit(int64(r.SN1), bitRate) }

func (s *directBits) warnings() []string { return nil }

// directOutput decodes bursts, and numbers their slots from the last DSB.
type directOutput struct {
	*printer
	trace    *traceFile
	receiver dmmac.Receiver
	bursts   int

	when moment
	at   time.Duration // of that slot
}

// pump prints all that can be read, also of a file that ends in an error.
func (o *directOutput) pump(src source) error {
	var r burst.Received
	for {
		err := src.feed()
		for src.Next(&r) {
			o.take(o.receiver.Receive(&r), src.place(&r))
		}
		if flushed := o.flush(); flushed != nil || errors.Is(err, io.EOF) {
			return flushed
		}
		if err != nil {
			return err
		}
	}
}

func (o *directOutput) take(readings []dmmac.Reading, where place) {
	o.bursts++
	slots := math.Round(float64(where.at-o.at) / float64(tdma.Slot.Duration()))
	o.when.time, o.at = o.when.time.Add(tdma.Span(slots)), where.at
	if sync, ok := readings[0].Header.(dmmac.Sync); ok && readings[0].Err == nil {
		o.when = moment{time: sync.Time(), known: true}
	}
	for _, r := range readings {
		block := dmmonitor.Dissect(r)
		o.printDirect(r, block, o.when, where)
		if o.trace == nil {
			continue
		}
		if p, ok := trace.DirectPacket(o.when.time, monitor.Downlink, block); ok {
			o.trace.write(where.at, p.Data, p.Comment)
		}
	}
}

func (d Dissection) dmo(stdout io.Writer) error {
	data, err := d.bits()
	if err != nil {
		return err
	}
	ch, err := d.directChannel(len(data))
	if err != nil {
		return err
	}
	// SCH/H begins with ten zeros, and STCH, which is as long, almost never does.
	if d.Channel == "" && ch == dmmac.SCHH && data[:10].Uint() != 0 {
		ch = dmmac.STCH
	}
	r := new(dmmac.Reader).Read(dmmac.Block{Channel: ch, Bits: data})
	p := newPrinter(stdout, d.JSON)
	p.printDirect(r, dmmonitor.Dissect(r), moment{}, place{})
	return p.flush()
}

// directChannel is that of --channel, or else the first of this length.
func (d Dissection) directChannel(length int) (dmmac.Channel, error) {
	var names, sizes []string
	for ch := dmmac.SCHS; ch <= dmmac.TCHSHalf; ch++ {
		named := strings.EqualFold(strings.ReplaceAll(d.Channel, "-", " "), ch.String())
		switch {
		case ch.Bits() == length && (named || d.Channel == ""):
			return ch, nil
		case named:
			return 0, fmt.Errorf("a block of %v has %d bits, not %d", ch, ch.Bits(), length)
		}
		names, sizes = append(names, ch.String()), append(sizes, fmt.Sprintf("%v has %d", ch, ch.Bits()))
	}
	if d.Channel != "" {
		return 0, fmt.Errorf("--channel %q does not exist on dmo: use %s", d.Channel, strings.Join(names, ", "))
	}
	return 0, fmt.Errorf("no block of dmo has %d bits: %s", length, strings.Join(sizes, ", "))
}
