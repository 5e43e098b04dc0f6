package tdma_test

import (
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/phy/tdma"
)

func TestNumbersWrapInBothDirections(t *testing.T) {
	last := tdma.At(60, 18, 4)
	for _, c := range []struct {
		time       tdma.Time
		want       string
		hyperframe uint16
	}{
		{last, "multiframe 60, frame 18, slot 4", 0},
		{last + 1, "multiframe 1, frame 1, slot 1", 1},
		{-1, "multiframe 60, frame 18, slot 4", 65535},
	} {
		if c.time.String() != c.want || c.time.HN() != c.hyperframe {
			t.Errorf("slot %d is %v of hyperframe %d, want %s of %d", int64(c.time), c.time, c.time.HN(), c.want, c.hyperframe)
		}
	}
	if got := tdma.Hyperframe.Duration(); got != 61200*time.Millisecond {
		t.Errorf("a hyperframe lasts %v, want 61.2s", got)
	}
}
