package runner

import (
	"errors"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func recorder(*report.Folder, string) func(string, radio.Hz, radio.Hz) (tp.SampleWriter, error) {
	return func(string, radio.Hz, radio.Hz) (tp.SampleWriter, error) {
		return nil, errors.New("recording is not available yet")
	}
}
