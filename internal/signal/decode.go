package signal

import (
	"cmp"
	"errors"
	"fmt"
	"io"
)

// Decoding is one run of the decode command.
type Decoding struct {
	Options
	Path  string
	Stdin io.Reader
	Pcap  string // a file for a trace, or empty
	JSON  bool
}

// source is a recording of bits or of samples.
type source interface {
	// next gives a piece that is valid until the next call. The last comes with io.EOF.
	next() (piece, error)
	files() []string
	warnings() []string
	// diagnose says what was seen in a recording that gave nothing, and what to try.
	diagnose() []string
	close()
}

// Run prints a line for each block of the recording, as it is read. It returns
// what the user should be warned of.
func (d Decoding) Run(stdout io.Writer) (warnings []string, err error) {
	j, err := d.newJob("decode")
	if err != nil {
		return nil, err
	}
	src, err := d.open(j)
	if err != nil {
		return nil, err
	}
	defer src.close()
	if j.trace, err = openTrace(d.Pcap, src.files(), d.Stdin); err != nil {
		return nil, err
	}
	j.out = newPrinter(stdout, d.JSON)
	err = cmp.Or(pump(src, j), j.trace.close())

	warnings = src.warnings()
	switch {
	case err != nil:
		return warnings, err
	case j.skipped > 0 && j.blocks == 0:
		return warnings, errors.New("the recording has bursts but no SYNC to give their scrambling; give --cell")
	}
	warnings = append(warnings, d.remarks(j)...)
	if j.encrypted > 0 {
		d.note("encrypted PDUs: %d; only their MAC headers are shown, and pmrbench does not decrypt", j.encrypted)
	}
	if j.fruitless() {
		warnings = append(warnings, src.diagnose()...)
	}
	return warnings, nil
}

func (d Decoding) open(j *job) (source, error) {
	switch isBits := d.isBits(d.Path); {
	case j.air.tetraUplink() && j.cell == nil:
		return nil, errors.New("--cell is missing: an uplink does not say how it is scrambled")
	case j.air.tetraUplink() && isBits:
		return nil, errors.New("an uplink is no continuous bit stream: decode it from IQ samples")
	case isBits:
		return openBits(d.Path, d.Stdin, j)
	}
	return openRecording(d.Path, d.Stdin, d.Options, j)
}

// pump prints all that can be read, also of a file that ends in an error.
func pump(src source, j *job) error {
	d := j.air.decoder(j)
	for {
		p, err := src.next()
		d.take(p)
		if failed := cmp.Or(j.out.flush(), j.trace.failure()); failed != nil || errors.Is(err, io.EOF) {
			return failed
		}
		if err != nil {
			return err
		}
	}
}

// remarks says what the lines printed leave out.
func (d Decoding) remarks(j *job) (lines []string) {
	add := func(applies bool, format string, args ...any) {
		if applies {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	add(d.Cell != "" && j.air.name == "dmo", "--cell is not used: direct mode sends its own colour codes")
	add(j.skipped > 0, "%d bursts long before the first SYNC were left out; --cell reads them", j.skipped)
	add(j.blocks == 0, "no %s found", j.air.unit)
	add(j.blocks > 0 && j.fruitless() && j.cell != nil, "%d of %d blocks failed their check; is --cell right?", j.blocks-j.good, j.blocks)
	add(j.blocks > 0 && j.fruitless() && j.cell == nil, "%d of %d blocks failed their check", j.blocks-j.good, j.blocks)
	add(j.inverted > 0, "%d frames have the polarity of the other direction: either --air is wrong, or the recording is mirrored", j.inverted)
	return lines
}
