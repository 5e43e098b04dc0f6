package iqfile

import (
	"archive/tar"
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pmrbench/pmrbench/radio"
)

var fileNames = map[string]named{
	"a/gqrx_20260101_120000_390012500_1800000_fc.raw":       {format: CF32, rate: 1_800_000, centre: 390_012_500},
	"HackRF_20260101_120000Z_380012kHz_IQ.wav":              {centre: 380_012_000, cut: true},
	"baseband_390012500Hz_12-00-00_01-01-2026.wav":          {centre: 390_012_500},
	"Copie de SDRSHARP_20260101_120000Z_390012500HZ_IQ.wav": {centre: 390_012_500},
	"HDSDR_20260101_120000Z_390012kHz_RF (2).wav":           {centre: 390_012_000, cut: true},
	"cell_25kHz_390.0125MHz.cs8":                            {centre: 390_012_500},
	"cell_380MHz_390MHz.cs8":                                {},
	"at_390000000Hz_/x.cs8":                                 {},
	"rate_2000000Hz.cs8":                                    {},
}

func TestNames(t *testing.T) {
	for name, want := range fileNames {
		if got := parseName(name); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestAuxi(t *testing.T) {
	xml := utf16.Encode([]rune(`<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="390012500"/></SDR-XML-Root>`))
	for body, want := range map[string]radio.Hz{
		le([16]uint16{2026}, uint32(390_012_500), [128]byte{}): 390_012_500, le(xml): 390_012_500, le(xml[:40]): 0, "short": 0,
	} {
		r, err := NewReader(strings.NewReader(riff(fmt16, chunk("auxi", body), chunk("data", s16))), Options{})
		if err != nil || r.Centre() != want {
			t.Errorf("%q: %v, %+v", body, err, r)
		}
	}
}

// tarOf takes names and contents in turn.
func tarOf(members ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for m := range slices.Chunk(members, 2) {
		_ = w.WriteHeader(&tar.Header{Name: m[0], Size: int64(len(m[1]))})
		_, _ = io.WriteString(w, m[1])
	}
	_ = w.Close()
	return out.String()
}

var meta8 = sigmf("ci8", "", "", "")["x.sigmf-meta"]

func TestArchives(t *testing.T) {
	for _, c := range []struct{ name, file, warning, err string }{
		{name: "metadata first", file: tarOf("a/a.sigmf-meta", meta8, "README", "x", "a/a.sigmf-data", s8)},
		{name: "data first", file: tarOf("a/._a.sigmf-data", "junk", "a/A.SIGMF-DATA", s8, "a/a.sigmf-meta", meta8)},
		{name: "two", file: tarOf("a.sigmf-data", s8, "b.sigmf-meta", "", "b.sigmf-data", s16, "a.sigmf-meta", meta8), warning: `"b" was left out`},
		{name: "dataset", file: tarOf("a.sigmf-meta", sigmf("ci8", `, "core:dataset": "y.bin"`, `, "core:header_bytes": 3`, "")["x.sigmf-meta"], "y.bin", "abc"+s8)},
		{name: "cut", file: tarOf("a.sigmf-meta", meta8, "a.sigmf-data", s8+s8)[:3*512+2], warning: "ends 2 bytes before"},
		{name: "no metadata", file: tarOf("a.sigmf-data", s8), err: "no .sigmf-meta file"},
		{name: "no data", file: tarOf("a.sigmf-meta", meta8), err: "no data file"},
		{name: "many members", file: tarOf(slices.Repeat([]string{"x", ""}, maxMembers+1)...), err: "more than 1000 members"},
		{name: "deep", file: tarOf("a.sigmf-meta", strings.Repeat("[", 65)), err: "nested more than 64"},
		{name: "large", file: tarOf("a.sigmf-meta", strings.Repeat(" ", maxMetaSize+1)), err: "larger than 16 MiB"},
		{name: "compressed", file: "\x1f\x8b\x08\x00", err: "compressed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			files{"x.sigmf": c.file}.enter(t)
			t.Setenv("TMPDIR", ".")
			for _, open := range []func() (*Reader, error){
				func() (*Reader, error) { return Open("x.sigmf", Options{}) },
				func() (*Reader, error) { return NewReader(bytes.NewBufferString(c.file), Options{}) },
			} {
				switch r, err := open(); {
				case err == nil && c.err == "":
					expect(t, r, nil, c.warning)
				case err == nil || c.err == "" || !strings.Contains(err.Error(), c.err):
					t.Errorf("got %v", err)
				}
			}
			if left, _ := os.ReadDir("."); len(left) != 1 {
				t.Errorf("files left behind: %v", left)
			}
		})
	}
}

func TestFilesNamesAllThatIsRead(t *testing.T) {
	files{"Y.BIN": s8, "X.SIGMF-META": sigmf("ci8", `, "core:dataset": "Y.BIN"`, "", "")["x.sigmf-meta"]}.enter(t)
	r, err := Open("X.SIGMF-META", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if got := r.Files(); !slices.Equal(got, []string{"X.SIGMF-META", "Y.BIN"}) {
		t.Errorf("got %q", got)
	}
}

func FuzzName(f *testing.F) {
	for name := range fileNames {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if n := parseName(name); n.centre < 0 || n.centre >= 1e12 || !(n.rate >= 0 && n.rate < 1e10) {
			t.Errorf("%+v", n)
		}
	})
}

func FuzzMetadata(f *testing.F) {
	f.Add([]byte(meta8))
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		r := new(Reader)
		if m, err := parseMetadata(bytes.NewReader(text)); err == nil && r.describe(m) == nil && !slices.Contains([]int{1, 2, 4, 8}, r.encoding.bytes) {
			t.Errorf("%+v", r.encoding)
		}
	})
}

func FuzzArchive(f *testing.F) {
	f.Add([]byte(tarOf("a.sigmf-meta", meta8, "a.sigmf-data", s8)))
	f.Add([]byte(tarOf("a.sigmf-data", s8, "a.sigmf-meta", meta8)))
	f.Fuzz(func(t *testing.T, data []byte) { checkStream(t, data, SigMF) })
}

func FuzzWAV(f *testing.F) {
	for _, seed := range []string{wav(1, 2, 24, s24), extensible, rf64, riff(fmt16, chunk("auxi", strings.Repeat("x", 36)), chunk("data", s16))} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkStream(t, data, WAV) })
}

func checkStream(t *testing.T, data []byte, format Format) {
	if r, err := NewReader(bytes.NewReader(data), Options{Format: format}); err == nil {
		if n := len(readAll(t, r)); n == 0 || 2*n > len(data) {
			t.Errorf("%d samples from %d bytes", n, len(data))
		}
	}
}
