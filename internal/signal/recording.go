package signal

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// Until it knows how to tune, a recording reads ahead of its decoder: first by a
// glance, which settles a clean file, and then by windows that overlap.
const (
	glanceSeconds = 0.3
	windowSeconds = 2
	mostSamples   = 1 << 22 // in a window
	// mostSearches is in how many windows carriers are tried in vain before the search ends.
	mostSearches = 16
)

// recording is an IQ file, and the search for the tuning with which it decodes.
type recording struct {
	file    *iqfile.Reader
	path    string
	options Options
	job     *job
	channel *channel
	// keepsCarrier leaves a constant alone that may be the transmitter's own, to be measured.
	keepsCarrier bool

	nominal  float64 // where the flags put the channel, in Hz above the centre
	tuning   tuning
	settled  bool
	searches int

	ahead   []complex64 // read from the file
	given   int         // how many of those have been passed on
	cleared int         // and how many may be
	err     error       // that came after them
	exhibit exhibit
}

func openRecording(path string, stdin io.Reader, o Options, j *job) (*recording, error) {
	r := &recording{path: path, options: o, job: j}
	var err error
	if r.file, err = r.openFile(stdin); err != nil {
		return nil, err
	}
	j.fileRate = r.file.Rate()
	if r.channel, err = r.findChannel(); err != nil {
		r.close()
		return nil, err
	}
	if assumed := r.file.Assumed(); len(assumed) > 0 {
		o.note("taken from the file's name: %s", strings.Join(assumed, ", "))
	}
	return r, nil
}

func (r *recording) openFile(stdin io.Reader) (file *iqfile.Reader, err error) {
	options, err := r.options.iq(r.job.air.waveform)
	if err != nil {
		return nil, err
	}
	if r.path == stdio {
		file, err = iqfile.NewReader(stdin, options)
	} else {
		file, err = iqfile.Open(r.path, options)
	}
	return file, withRemedy(err)
}

// findChannel follows --offset or --frequency.
func (r *recording) findChannel() (*channel, error) {
	o, rate, centre := r.options, r.file.Rate(), float64(r.file.Centre())
	flag := fmt.Sprintf("--offset %.10g", o.Offset)
	switch r.nominal = o.Offset; {
	case o.Frequency != 0 && o.hasOffset():
		return nil, errors.New("--offset and --frequency both say where the channel is: give one")
	case o.Frequency != 0 && centre == 0:
		return nil, errors.New("--frequency needs the recording's centre, which the file does not give; give --centre, or use --offset")
	case o.Frequency != 0:
		r.nominal, flag = o.Frequency-centre, fmt.Sprintf("--frequency %.12g, with the centre at %.12g,", o.Frequency, centre)
	}
	r.tuning.offset = r.nominal
	c, err := newChannel(r.job.air.waveform, rate, r.nominal)
	if reach := (rate - r.job.air.width) / 2; err == nil && math.Abs(r.nominal) > reach {
		err = fmt.Errorf("%s lies outside the ±%.10g Hz in which a channel fits at %.10g samples a second", flag, reach, rate)
	}
	return c, err
}

func (r *recording) next() (piece, error) {
	x, err := r.read()
	return r.channel.take(x, r.tuning.offset, err != nil), err
}

// read gives the next samples, corrected by r.tuning. They are valid until the
// next call. The last come with io.EOF.
func (r *recording) read() ([]complex64, error) {
	if r.given == r.cleared && r.err == nil {
		r.advance()
	}
	x := r.ahead[r.given:min(r.given+pieceSize, r.cleared)]
	r.tuning.correct(x)
	if r.given += len(x); r.given < len(r.ahead) {
		return x, nil
	}
	return x, r.err
}

// advance reads on, and clears some samples or all.
func (r *recording) advance() {
	first := r.ahead == nil
	r.ahead, r.given = r.ahead[:copy(r.ahead, r.ahead[r.given:])], 0
	window := int(min(windowSeconds*r.file.Rate(), mostSamples))
	switch {
	case r.settled || r.job.score() > 0 || r.searches >= mostSearches:
		r.settled = true
		r.fill(1)
	case first && r.glance(min(int(glanceSeconds*r.file.Rate()), window)):
		r.settled = true
	default:
		r.fill(window)
		r.search()
	}
	if r.cleared = len(r.ahead); !r.settled && r.err == nil {
		r.cleared -= window / 4 // a burst that this window cuts is whole in the next
	}
}

// fill reads until there are at least n samples ahead.
func (r *recording) fill(n int) {
	if len(r.ahead) == 0 && n == 1 && cap(r.ahead) > 2*pieceSize {
		r.ahead = nil // the window is no longer needed
	}
	r.ahead = slices.Grow(r.ahead, max(n-len(r.ahead), 0)+pieceSize)
	for len(r.ahead) < n && r.err == nil {
		var got int
		got, r.err = r.file.Read(r.ahead[len(r.ahead):][:pieceSize])
		r.ahead = r.ahead[:len(r.ahead)+got]
	}
}

// glance reports whether the first n samples show that the file is right as it is.
func (r *recording) glance(n int) bool {
	const convincing = 5
	r.fill(n)
	s := r.newSearch(r.ahead)
	best := s.nearby()
	return best.score >= convincing && best.tuning == r.tuning && !s.dc.matters
}

// search settles on a tuning, if there is one with which the samples ahead decode.
func (r *recording) search() {
	s := r.newSearch(r.ahead)
	r.exhibit.offer(r.ahead, s.carriers)
	if len(s.candidates()) == 0 && r.err == nil {
		return
	}
	r.searches++
	best, rivals := s.anywhere()
	switch {
	case best.score == 0:
		r.settled = rivals > 1 // it is for the user to choose
	case s.isFar(best.place()) && r.decodesLater():
		r.settled = true
	default:
		r.settled, r.tuning = true, best.tuning
		r.job.taken = r.errorOf(r.tuning)
		s.report(best)
	}
}

// decodesLater reads the whole file a second time, for a channel that is quiet at
// first while its neighbour is busy. A pipe cannot be asked.
func (r *recording) decodesLater() bool {
	if info, err := os.Stat(r.path); r.err != nil || r.path == stdio || err != nil || !info.Mode().IsRegular() {
		return false
	}
	quiet, trial := r.options, r.job.trial(r.job.air, 0)
	quiet.Note = nil
	again, err := openRecording(r.path, nil, quiet, trial)
	if err != nil {
		return false
	}
	defer again.close()
	again.settled = true
	for d := trial.air.decoder(trial); err == nil && trial.score() == 0; {
		var p piece
		p, err = again.next()
		d.take(p)
	}
	return trial.score() > 0
}

func (r *recording) warnings() []string {
	if line := r.wrongSign(); line != "" {
		return append(r.file.Warnings(), line)
	}
	return r.file.Warnings()
}

func (r *recording) files() []string { return r.file.Files() }
func (r *recording) close()          { _ = r.file.Close() }
