package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Settings is what reproduces a run.
type Settings struct {
	Version  string   `json:"version"`
	Patterns []string `json:"patterns"`
	Suite    string   `json:"suite"`
	Shard    string   `json:"shard"` // "I/N", or empty
	Seed     uint64   `json:"seed"`
	Fault    string   `json:"fault"`
	Record   bool     `json:"record"`
	// Configuration holds every value in force, by dotted key.
	Configuration map[string]json.RawMessage `json:"configuration"`
	// Digests stands for what Configuration cannot hold, by the same keys: the content
	// of a file, and a secret.
	Digests map[string]string `json:"digests,omitempty"`
	// PICS holds the answers that were declared, by suite.
	PICS map[string]tp.PICS `json:"pics"`
	// Real lists the suites that met a real handset. The others met a simulated one.
	Real []Real `json:"real"`
}

// Real says how a suite reached a real handset.
type Real struct {
	Suite   string `json:"suite"`
	Through string `json:"through"`
	Caveat  string `json:"caveat"`
}

// isReal reports whether a suite met a real handset.
func (s Settings) isReal(suite string) bool {
	return slices.ContainsFunc(s.Real, func(r Real) bool { return r.Suite == suite })
}

// Differences names each setting that would make results under now unfit to
// join those under s. Patterns and Suite are not among them: they choose
// purposes and change no result.
func (s Settings) Differences(now Settings) []string {
	before, after := s.flatten(), now.flatten()
	all := maps.Clone(before)
	maps.Copy(all, after)
	var differences []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if before[name] != after[name] {
			differences = append(differences,
				fmt.Sprintf("%s was %s and is now %s", name, cmp.Or(before[name], "not set"), cmp.Or(after[name], "not set")))
		}
	}
	return differences
}

func (s Settings) flatten() map[string]string {
	values := s.keys()
	values["pmrbench's version"] = s.Version
	for key, digest := range s.Digests {
		values["the digest of what "+key+" gives"] = digest
	}
	values["--shard"] = s.Shard
	values["--seed"] = strconv.FormatUint(s.Seed, 10)
	values["--fault"] = s.Fault
	if s.Record {
		values["--record"] = "set"
	}
	return values
}

// keys is the configuration with its PICS, as a file would spell it.
func (s Settings) keys() map[string]string {
	values := map[string]string{}
	for key, value := range s.Configuration {
		values[key] = string(value)
		// results.json has a list over several lines.
		if compact, err := json.Marshal(value); err == nil {
			values[key] = string(compact)
		}
		// A tool that rewrites JSON may turn 30.0 into 30.
		if number, err := strconv.ParseFloat(string(value), 64); err == nil {
			values[key] = strconv.FormatFloat(number, 'f', -1, 64)
		}
	}
	for suite, pics := range s.PICS {
		for option, answer := range pics {
			values["pics."+suite+"."+option] = strconv.FormatBool(answer)
		}
	}
	return values
}
