package main

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// provide makes a file that the manual takes its reader to have.
func (r *reader) provide(t *testing.T, name string) {
	path := filepath.Join(r.folder, name)
	if _, err := os.Stat(path); err == nil {
		return
	}
	generate := func(rate, out string) string {
		pmrbench(t, "generate", "--air", "tetra-dl", "--rate", rate, "--seconds", "1", "--out", out)
		return out
	}
	switch name {
	case "capture.sigmf-meta":
		generate("72000", path)
	case "wide.cs8":
		convert(t, generate("2000000", filepath.Join(t.TempDir(), "centred.sigmf-meta")), path, -312500)
	case "capture.cs16":
		r.write(t, name, string(vectors.Read(t, "tetrapol/cch_uhf_scr67_32k.cs16")))
	case "uplink.cs16":
		convert(t, recordedUplink(t, firstPurpose), path, 0)
	case "handset.sigmf-meta": // through the receiver of the page's calibration
		convert(t, recordedUplink(t, firstPurpose), path, 212)
	case "call.sigmf-meta":
		convert(t, recordedUplink(t, "DMO_MSMS_DMCC_CM_CA_02"), path, 0)
	case "s1ap.pcap":
		rigtest.Require(t, "tshark")
		r.write(t, name, string(vectors.Read(t, "mcptt/s1ap-attach-two-pdn.pcap")))
	case "profile.toml":
		r.write(t, name, shell(t, r.folder, nil, "pmrbench", "profile"))
	case "before", "firmware-1.4", "firmware-1.5":
		pmrbench(t, "run", firstPurpose, "--out", path)
	}
}

// recordedUplink is what the reference handset sends in a purpose, on a clean air.
func recordedUplink(t *testing.T, purpose string) string {
	out := t.TempDir()
	bench := writeMCPTTFile(t, t.TempDir(), "bench.toml", "radio.snr = 70\ncell = {mcc = 901, mnc = 4321, colour_code = 23}\n")
	pmrbench(t, "run", purpose, "--record", "--config", bench, "--out", out)
	files, err := filepath.Glob(filepath.Join(out, "*-uplink.sigmf-meta"))
	if err != nil || len(files) != 1 {
		t.Fatal(files, err)
	}
	return files[0]
}

// convert copies a recording into another format, moved by so many Hz.
func convert(t *testing.T, from, to string, offset float64) {
	in, err := iqfile.Open(from, iqfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	out, err := iqfile.Create(to, iqfile.Options{Rate: in.Rate()})
	if err != nil {
		t.Fatal(err)
	}
	phase, turn := complex128(1), cmplx.Rect(1, 2*math.Pi*offset/in.Rate())
	for block := make([]complex64, 1<<14); err == nil; {
		var n int
		n, err = in.Read(block)
		for i := range n {
			block[i], phase = block[i]*complex64(phase), phase*turn
		}
		if unwritten := out.Write(block[:n]); unwritten != nil {
			err = unwritten
		}
	}
	if unclosed := out.Close(); unclosed != nil || !errors.Is(err, io.EOF) {
		t.Fatal(err, unclosed)
	}
}
