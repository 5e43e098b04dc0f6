package report

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// ParseShard reads "I/N". An empty text is the whole list, 1/1.
func ParseShard(text string) (index, count int, err error) {
	if text == "" {
		return 1, 1, nil
	}
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return 0, 0, fmt.Errorf("--shard: got %q, want I/N with I from 1 to N, such as 2/4", text)
	}
	return index, count, nil
}

// part is the folder of one shard, and what it holds.
type part struct {
	Run
	folder       Folder
	index, count int
}

// Merge joins the folders of all shards of a run in a new one at out, as if the run
// had not been sharded, and publishes it. The shards' folders are only read.
func Merge(out string, paths []string) (Summary, error) {
	parts, err := readParts(paths)
	if err != nil {
		return Summary{}, err
	}
	whole, err := join(parts)
	if err != nil {
		return Summary{}, err
	}
	f, err := Create(out)
	if err != nil {
		return Summary{}, err
	}
	defer f.Close()
	if f.has(resultsFile) {
		return Summary{}, fmt.Errorf("%s already holds a run: choose another --out", f.Path)
	} else if err := f.CheckVacant(); err != nil {
		return Summary{}, err
	}
	for _, p := range parts {
		if err := f.copyFiles(p); err != nil {
			return Summary{}, err
		}
	}
	if err := f.Save(whole); err != nil {
		return Summary{}, err
	}
	return f.Publish()
}

// readParts returns the shards in order, if they are all those of one run.
func readParts(paths []string) ([]part, error) {
	if len(paths) == 0 {
		return nil, fmt.Errorf("nothing to merge: an empty list %w", ErrNoRun)
	}
	var first part
	parts := map[int]part{}
	for i, path := range paths {
		p, err := readPart(path)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			first = p
		}
		if differences := first.differences(p); len(differences) > 0 {
			return nil, fmt.Errorf("cannot merge %s with %s, which has other settings: %s", paths[0], path, strings.Join(differences, "; "))
		}
		if twin, twice := parts[p.index]; twice {
			return nil, fmt.Errorf("cannot merge: %s and %s are both shard %d/%d", twin.folder.Path, path, p.index, p.count)
		}
		parts[p.index] = p
	}
	if len(parts) < first.count {
		return nil, fmt.Errorf("cannot merge without every shard; missing: %s", missingShards(parts, first.count))
	}
	return slices.SortedFunc(maps.Values(parts), func(a, b part) int { return a.index - b.index }), nil
}

func readPart(path string) (p part, err error) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return p, fmt.Errorf("%s is not a folder", path)
	}
	p.folder.Path = path
	if p.Run, err = Read(path); err != nil {
		return p, err
	}
	if p.index, p.count, err = ParseShard(p.Shard); err != nil {
		return p, fmt.Errorf("%s is damaged: %w", p.folder.file(resultsFile), err)
	}
	return p, nil
}

// differences includes the selection, which decides what each shard is dealt.
func (p part) differences(other part) []string {
	if p.count == other.count {
		other.Shard = p.Shard
	}
	differences := p.Differences(other.Settings)
	if before, now := p.selection(), other.selection(); !strings.EqualFold(before, now) {
		differences = append(differences, fmt.Sprintf("the selection was %s and is now %s", before, now))
	}
	return differences
}

func (s Settings) selection() string {
	words := slices.Sorted(slices.Values(s.Patterns))
	if s.Suite != "" {
		words = append(words, "--suite", s.Suite)
	}
	if len(words) == 0 {
		return "every purpose"
	}
	return strings.Join(words, " ")
}

func missingShards(parts map[int]part, count int) string {
	const mostNamed = 32
	var names []string
	for index := 1; index <= count; index++ {
		if _, present := parts[index]; present {
			continue
		}
		if len(names) == mostNamed {
			return strings.Join(names, ", ") + " and more"
		}
		names = append(names, fmt.Sprintf("%d/%d", index, count))
	}
	return strings.Join(names, ", ")
}

// join takes one purpose from each shard in turn, as they were dealt.
func join(parts []part) (Run, error) {
	whole := Run{Settings: parts[0].Settings}
	whole.Shard, whole.Real = "", nil
	rounds := 0
	for _, p := range parts {
		rounds, whole.RF = max(rounds, len(p.Results)+len(p.Pending)), append(whole.RF, p.RF...)
	}
	owners := map[string]string{}
	for round := range rounds {
		for _, p := range parts {
			var purpose Purpose
			switch pending := round - len(p.Results); {
			case pending < 0:
				purpose, whole.Results = p.Results[round].Purpose, append(whole.Results, p.Results[round])
			case pending < len(p.Pending):
				purpose, whole.Pending = p.Pending[pending], append(whole.Pending, p.Pending[pending])
			default:
				continue
			}
			if owner, twice := owners[purpose.ID]; twice {
				return Run{}, fmt.Errorf("cannot merge: %s is in both %s and %s", purpose.ID, owner, p.folder.Path)
			}
			owners[purpose.ID] = p.folder.Path
			for _, link := range p.Real {
				if link.Suite == purpose.Suite && !slices.Contains(whole.Real, link) {
					whole.Real = append(whole.Real, link)
				}
			}
		}
	}
	return whole, nil
}

// copyFiles copies a shard's logs and recordings.
func (f *Folder) copyFiles(p part) error {
	if err := os.MkdirAll(f.file(logFolder), 0o777); err != nil {
		return err
	}
	names := p.folder.matching(".", recordings)
	for _, result := range p.Results {
		if name := logName(result.ID); p.folder.has(name) {
			names = append(names, name)
		}
	}
	for _, name := range names {
		err := f.replace(name, func(w io.Writer) error {
			source, err := os.Open(filepath.Join(p.folder.Path, name))
			if err != nil {
				return err
			}
			defer source.Close()
			_, err = io.Copy(w, source)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
