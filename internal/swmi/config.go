package swmi

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// Config is the table [network] of the configuration file. A handset leaves a
// channel that has been quiet for 30 s (23.5.6.1), so no wait here is that long.
type Config struct {
	Handsets []string      `toml:"handsets" help:"Identities to serve besides handset.issi, such as [\"1002\", \"2000-2019\"]. Any other is logged and left unanswered."`
	Groups   []string      `toml:"groups" help:"Talk groups besides handset.gssi, in the same form. Any other is refused."`
	Echo     ident.SSI     `toml:"echo" range:"1,16777214" help:"The identity that answers calls with talk-back, and returns messages."`
	HangTime time.Duration `toml:"hang_time" range:"1s,25s" help:"How long a group call lasts with nobody talking."`
	IdleTime time.Duration `toml:"idle_time" range:"1s,25s" help:"The same for an individual call."`
	TalkTime time.Duration `toml:"talk_time" range:"1s,10m" help:"How long one user may talk."`
}

// DefaultConfig is the table with no key set.
func DefaultConfig() Config {
	return Config{Echo: 9999, HangTime: 5 * time.Second, IdleTime: 20 * time.Second, TalkTime: time.Minute}
}

// MaxIdentities is the most handsets, and the most groups, that a network serves.
const MaxIdentities = 1000

// Directory is the identities that a network serves, in rising order.
type Directory struct{ Handsets, Groups []ident.SSI }

// Directory adds the table's identities to those given.
func (c Config) Directory(given Directory) (d Directory, err error) {
	if d.Handsets, err = identities(c.Handsets, given.Handsets); err != nil {
		return d, fmt.Errorf("network.handsets: %w", err)
	}
	if d.Groups, err = identities(c.Groups, given.Groups); err != nil {
		return d, fmt.Errorf("network.groups: %w", err)
	}
	for _, group := range d.Groups {
		if slices.Contains(d.Handsets, group) {
			return d, fmt.Errorf("%d is both a handset and a group", group)
		}
	}
	if slices.Contains(d.Handsets, c.Echo) || slices.Contains(d.Groups, c.Echo) {
		return d, fmt.Errorf("network.echo: %d is a handset or a group; choose another", c.Echo)
	}
	return d, nil
}

func identities(items []string, given []ident.SSI) ([]ident.SSI, error) {
	list := slices.Sorted(slices.Values(given))
	for _, item := range items {
		first, last, ok := parseRange(item)
		if !ok {
			return nil, fmt.Errorf("got %q, want an identity from 1 to %d, or a rising range such as \"2000-2019\"", item, ident.Everyone-1)
		}
		for ssi := first; ssi <= min(last, first+MaxIdentities); ssi++ {
			list = append(list, ssi)
		}
		slices.Sort(list)
		if list = slices.Compact(list); len(list) > MaxIdentities {
			return nil, fmt.Errorf("more than %d identities", MaxIdentities)
		}
	}
	return list, nil
}

func parseRange(item string) (first, last ident.SSI, ok bool) {
	from, to, isRange := strings.Cut(item, "-")
	if !isRange {
		to = from
	}
	low, errLow := strconv.ParseUint(strings.TrimSpace(from), 10, 24)
	high, errHigh := strconv.ParseUint(strings.TrimSpace(to), 10, 24)
	first, last = ident.SSI(low), ident.SSI(high)
	return first, last, errLow == nil && errHigh == nil && first >= 1 && first <= last && last < ident.Everyone
}
