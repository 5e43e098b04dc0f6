package report

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// picsTable is what the purposes took the handset to support, by suite and option.
type picsTable map[string]map[string]answer

// answer has both Yes and No if reference handsets were built both ways.
type answer struct{ Yes, No, Declared bool }

func (t picsTable) add(suite string, pics tp.PICS, declared bool) {
	for option, yes := range pics {
		if t[suite] == nil {
			t[suite] = map[string]answer{}
		}
		a := t[suite][option]
		t[suite][option] = answer{a.Yes || yes, a.No || !yes, a.Declared || declared}
	}
}

// specific names the options that one purpose's handset had and another's had not.
func (t picsTable) specific(suite string, pics tp.PICS) (options []string) {
	for _, option := range slices.Sorted(maps.Keys(pics)) {
		if pics[option] && t[suite][option].No {
			options = append(options, option)
		}
	}
	return options
}

// sections is the configuration by table and key, without the PICS.
func (s Settings) sections() map[string]map[string]string {
	tables := map[string]map[string]string{}
	for path, value := range (Settings{Configuration: s.Configuration}).keys() {
		dot := strings.LastIndex(path, ".")
		table := path[:max(dot, 0)]
		if tables[table] == nil {
			tables[table] = map[string]string{}
		}
		var text string
		if json.Unmarshal([]byte(value), &text) == nil {
			value = strconv.Quote(text) // JSON spells < and & as numbers
		}
		tables[table][path[dot+1:]] = value
	}
	return tables
}
