package signal

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/pmrbench/pmrbench/internal/rf"
)

// Measurement is the command measure.
type Measurement struct {
	Options
	Path        string
	Stdin       io.Reader
	JSON        bool
	Plots       bool     // JSON lines have the data for plots
	Summary     string   // a file for the report as JSON, or empty
	Bursts      int      // 0 for all
	SlotStart   *float64 // a sample at which a slot starts, if one is known
	Limits      rf.Limits
	Calibration rf.Calibration
}

// Run prints the bursts as JSON lines, or else a table of them all. With no burst
// the report is empty, and that is a warning.
func (m Measurement) Run(stdout io.Writer) (report rf.Report, warnings []string, err error) {
	j, err := m.newJob("measure")
	if err = cmp.Or(err, m.check()); err != nil {
		return report, nil, err
	}
	in, err := m.open(j)
	if err != nil {
		return report, nil, err
	}
	defer in.close()
	if err := m.checkSummary(in.files()); err != nil {
		return report, nil, err
	}

	var summary rf.Summary
	err = m.pump(in, &summary, stdout)
	report, warnings = summary.Report(m.Limits, rf.Rig{Calibration: m.Calibration}), in.warnings()
	switch {
	case err != nil:
		return report, warnings, err
	case report.Bursts == 0:
		warnings = append(append(warnings, "no burst found"), in.diagnose()...)
	case report.Bursts < m.Bursts:
		warnings = append(warnings, fmt.Sprintf("the recording has only %d of the %d bursts asked for", report.Bursts, m.Bursts))
	}
	if !m.JSON && report.Bursts > 0 {
		err = report.WriteTable(stdout)
	}
	return report, warnings, cmp.Or(err, m.writeSummary(report))
}

func (m Measurement) check() error {
	switch {
	case m.isBits(m.Path):
		return errors.New("bits cannot be measured: give a file of IQ samples")
	case m.Bursts < 0:
		return fmt.Errorf("--bursts %d is negative", m.Bursts)
	case m.SlotStart != nil && !(math.Abs(*m.SlotStart) < 1e15):
		return fmt.Errorf("--slot-start %v is not a sample", *m.SlotStart)
	case m.Plots && !m.JSON:
		return errors.New("--plots adds to the lines of --json: give that too, or use --summary")
	}
	return nil
}

func (m Measurement) checkSummary(inputs []string) error {
	switch {
	case isInput(m.Summary, inputs, m.Stdin):
		return fmt.Errorf("--summary %s is the recording itself", m.Summary)
	case holdsOther(m.Summary, `{"`, ".json"):
		return fmt.Errorf("--summary %s would overwrite a file that is no summary: remove it first, or choose another name", m.Summary)
	}
	return nil
}

// pump measures all that can be read, also of a file that ends in an error.
func (m Measurement) pump(in *measureInput, summary *rf.Summary, stdout io.Writer) error {
	out := bufio.NewWriter(stdout)
	lines := json.NewEncoder(out)
	for {
		records, readErr := in.measure()
		for _, r := range records {
			if summary.Add(r); m.JSON {
				if !m.Plots {
					r.Constellation, r.Profile, r.Spectrum = nil, nil, nil
				}
				if err := lines.Encode(r); err != nil {
					return err
				}
			}
			if summary.Bursts() == m.Bursts {
				return out.Flush()
			}
		}
		if err := out.Flush(); err != nil || errors.Is(readErr, io.EOF) {
			return err
		}
		if readErr != nil {
			return readErr
		}
	}
}

func (m Measurement) writeSummary(report rf.Report) error {
	if m.Summary == "" {
		return nil
	}
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return os.WriteFile(m.Summary, append(text, '\n'), 0o666)
}
