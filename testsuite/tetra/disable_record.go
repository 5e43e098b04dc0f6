package tetra

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/pmrbench/pmrbench/nwk/mm"
)

// hazard is what one purpose may do to the handset, and whether it has. For a real
// handset, a file stands for it from before D-DISABLE until the handset is enabled.
type hazard struct {
	kind    mm.DisableState
	purpose string
	config  Config
	real    bool
	pending bool // the handset may be disabled
}

const recordSuffix = ".disabled"

func (d Disabling) folder() (string, error) {
	if d.RecordFolder != "" {
		return d.RecordFolder, nil
	}
	home, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("handset.disable_records is not set, and %w", err)
	}
	return filepath.Join(home, "pmrbench", "disabled"), nil
}

func (c Config) recordPath() (string, error) {
	folder, err := c.Handset.folder()
	return filepath.Join(folder, c.itsi()+recordSuffix), err
}

// open returns once the record would outlive a power cut.
func (h *hazard) open() error {
	if h.real {
		path, err := h.config.recordPath()
		if err != nil {
			return err
		}
		text := fmt.Sprintf("Handset %s (MCC-MNC-ISSI) may be %s: %s sent it D-DISABLE on %d Hz.\n"+
			"\"pmrbench enable --config FILE --transmit\" undoes a temporary disable, and removes this file.\n",
			h.config.itsi(), h.kind, h.purpose, h.config.Cell.Frequency)
		if err := writeSynced(path, text); err != nil {
			return err
		}
	}
	h.pending = true
	return nil
}

// close is for when the handset has confirmed that it is enabled.
func (h *hazard) close() error {
	if path, err := h.config.recordPath(); h.real && err == nil {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	h.pending = false
	return nil
}

func writeSynced(path, text string) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	// The folder may be as new as the file.
	if err = errors.Join(err, file.Sync(), file.Close(), syncFolder(folder), syncFolder(filepath.Dir(folder))); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil // which cannot, and need not
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// ownRecord is a warning if the configured handset has an open record, or empty.
func (c Config) ownRecord() string {
	path, err := c.recordPath()
	if _, missing := os.Stat(path); err != nil || missing != nil {
		return ""
	}
	return recordWarning(path)
}

// DisabledHandsets is a warning on each handset that has an open record.
func (c Config) DisabledHandsets() (warnings []string) {
	folder, err := c.Handset.folder()
	if err != nil {
		return nil // then nothing can have been recorded
	}
	entries, _ := os.ReadDir(folder)
	for _, e := range entries {
		if strings.HasSuffix(e.Name(), recordSuffix) {
			warnings = append(warnings, recordWarning(filepath.Join(folder, e.Name())))
		}
	}
	return warnings
}

func recordWarning(path string) string {
	return fmt.Sprintf("HANDSET %s MAY STILL BE DISABLED: see %s, and run \"pmrbench enable\"",
		strings.TrimSuffix(filepath.Base(path), recordSuffix), path)
}
