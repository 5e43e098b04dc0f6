package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// pathKind says how a key names a file.
type pathKind int

const (
	notPath     pathKind = iota
	filePath             // relative to the configuration's folder
	commandPath          // likewise its first item, unless that is a bare name for $PATH
	devicePath           // as it stands, like COM3
)

var paths = map[string]pathKind{
	"tetrapol.profile": filePath, "tetrapol.reference_profile": filePath, "handset.disable_records": filePath,
	"upper.program": commandPath, "upper.pei_port": devicePath,
	"mcptt.release_hook": commandPath, "mcptt.t0_hook": commandPath, "mcptt.t1_hook": commandPath, "mcptt.t2_hook": commandPath,
}

// resolve makes the path in f independent of the working folder. Results keep it as
// it was typed, so that a bench's folder can move.
func (c *Config) resolve(f *field, kind pathKind) (err error) {
	switch value := f.get().(type) {
	case string:
		if kind == filePath && value != "" {
			f.typed = value
			value, err = c.fromFile(value)
			f.value.SetString(value)
		}
	case []string:
		if kind == commandPath && len(value) > 0 && strings.ContainsAny(value[0], `/\`) {
			f.typed = slices.Clone(value)
			value[0], err = c.fromFile(value[0])
		}
	}
	return err
}

var windowsRoot = regexp.MustCompile(`^([A-Za-z]:[/\\]|\\\\)`)

func (c *Config) fromFile(path string) (string, error) {
	if filepath.IsAbs(path) {
		return path, nil
	} else if windowsRoot.MatchString(path) {
		return "", fmt.Errorf("%s is a path of Windows, and this is not Windows: give it from this file's folder", path)
	}
	path = filepath.Join(filepath.Dir(c.path), strings.ReplaceAll(path, `\`, "/"))
	if filepath.Base(path) == path {
		path = "." + string(filepath.Separator) + path // or a program would be looked for in $PATH
	}
	return path, nil
}
