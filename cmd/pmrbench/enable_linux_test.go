package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

func TestEnableThroughHackRFsClearsTheRecord(t *testing.T) {
	t.Parallel()
	records := t.TempDir()
	record := filepath.Join(records, "1-1-1001.disabled")
	if err := os.WriteFile(record, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	const warning = `warning: .*HANDSET 1-1-1001 MAY STILL BE DISABLED`
	tables := fmt.Sprintf("[handset]\ndisable_records = %q\n[pixit.tetra]\nstartup_time = '3s'\n", records)
	bench := onAir + tables
	runOnHackRFs(t, rigtest.New(t), bench, "", firstPurpose).expect(3, warning)
	checkOnHackRFs(t, rigtest.New(t), tables, "--only", "transmitter", "--bursts", "20").expect(0, warning)
	newProgram(t, rigtest.New(t).Env(), hackRFPair+bench, "cell", "--transmit", "--seconds", "0.5").expect(0, warning)

	b := rigtest.New(t)
	p := runOnHackRFs(t, b, bench, "")
	p.Args = []string{"pmrbench", "enable", "--transmit", "--config", "bench.toml"}
	p.expect(0, `Handset 1001 has confirmed that it is enabled`)
	expectOff(t, b, rigtest.TX, rigtest.RX)
	if _, err := os.Stat(record); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the record remains: %v", err)
	}
}
