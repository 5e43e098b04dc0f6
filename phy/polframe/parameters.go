package polframe

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/ranges"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Parameters shape the uplink's bursts. They are pmrbench's own, not the standard's.
type Parameters struct {
	UplinkOffset int    `toml:"uplink_offset" range:"-40,40" help:"How many bits after a downlink frame the uplink frame of the same number starts."`
	RampBits     int    `toml:"ramp_bits" range:"4,32" help:"How many training bits come before a burst, while its power rises."`
	Training     string `toml:"training" range:"2,64" help:"The bits that are repeated before a burst, and around the content of a random access burst."`
	AccessSync   string `toml:"access_sync" range:"8,32" help:"The synchronisation word of a random access burst. Its 75 coded bits follow."`
	AccessStart  int    `toml:"access_start" range:"0,53" help:"The bit of its frame at which that word starts."`
}

// DefaultParameters are the built-in bursts.
func DefaultParameters() Parameters {
	return Parameters{UplinkOffset: 16, RampBits: 8, Training: "011010111100010", AccessSync: "10111110", AccessStart: 32}
}

// Validate reports the values that cannot work.
func (p Parameters) Validate() error {
	return errors.Join(ranges.Check(p), checkWord("training", p.Training, 2, 64), checkWord("access_sync", p.AccessSync, 8, 32))
}

func checkWord(name, text string, shortest, longest int) error {
	word, err := bits.Parse(text)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if len(word) < shortest || len(word) > longest {
		return fmt.Errorf("%s has %d bits: it must have from %d to %d", name, len(word), shortest, longest)
	}
	return nil
}
