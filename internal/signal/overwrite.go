package signal

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// isInput reports whether path is one of the inputs, or the file behind standard input.
func isInput(path string, inputs []string, stdin io.Reader) bool {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	same := func(info os.FileInfo, err error) bool { return err == nil && os.SameFile(info, target) }
	if file, ok := stdin.(*os.File); ok && same(file.Stat()) {
		return true
	}
	return slices.ContainsFunc(inputs, func(name string) bool { return same(os.Stat(name)) })
}

func holdsData(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// holdsOther reports whether path holds something with neither an output's first bytes nor its extension.
func holdsOther(path, magic string, extensions ...string) bool {
	if !holdsData(path) || slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	start := make([]byte, len(magic))
	_, err = io.ReadFull(file, start)
	return err != nil || string(start) != magic
}

// keepOld renames those of the files that exist, x.cs8 to x.old1.cs8. All get
// one number, so that a SigMF pair stays a pair.
func (g Generation) keepOld(paths ...string) error {
	if g.Force || !slices.ContainsFunc(paths, holdsData) {
		return nil
	}
	n := 1
	old := func(path string) string {
		return fmt.Sprintf("%s.old%d%s", strings.TrimSuffix(path, filepath.Ext(path)), n, filepath.Ext(path))
	}
	for slices.ContainsFunc(paths, func(path string) bool { _, err := os.Lstat(old(path)); return err == nil }) {
		n++
	}
	for _, path := range paths {
		// A link is followed, so that /dev/stdout is never what is renamed.
		target, err := filepath.EvalSymlinks(path)
		if err != nil || !holdsData(target) {
			continue
		}
		if _, err := os.Lstat(old(target)); err == nil {
			return fmt.Errorf("%s exists; --force replaces it", path)
		}
		if err := os.Rename(target, old(target)); err != nil {
			return fmt.Errorf("%s exists, and cannot be kept: %w; --force replaces it", path, err)
		}
		g.note("%s existed, and is kept as %s; --force replaces it", path, old(target))
	}
	return nil
}
