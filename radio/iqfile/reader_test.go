package iqfile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

type files map[string]string

// enter makes a directory with the files the current one.
func (f files) enter(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range f {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func readAll(t *testing.T, r *Reader) (samples []complex64) {
	t.Helper()
	defer r.Close()
	for buf := make([]complex64, 1000); ; {
		n, err := r.Read(buf)
		if errors.Is(err, io.EOF) {
			return samples
		} else if err != nil {
			t.Fatal(err)
		}
		samples = append(samples, buf[:n]...)
	}
}

func le(values ...any) string {
	var data []byte
	for _, v := range values {
		data, _ = binary.Append(data, binary.LittleEndian, v)
	}
	return string(data)
}

func chunk(id, body string) string {
	return id + le(uint32(len(body))) + body + strings.Repeat("\x00", len(body)%2)
}

func riff(chunks ...string) string { return chunk("RIFF", "WAVE"+strings.Join(chunks, "")) }

func fmtBody(tag, channels, bits uint16) string {
	frame := channels * bits / 8
	return le(tag, channels, uint32(48000), 48000*uint32(frame), frame, bits)
}

func wav(tag, channels, bits uint16, data string) string {
	return riff(chunk("fmt ", fmtBody(tag, channels, bits)), chunk("data", data))
}

// sigmf is the pair x, with more fields for its global object and its capture.
func sigmf(datatype, global, capture, data string) files {
	return files{"x.sigmf-data": data, "x.sigmf-meta": fmt.Sprintf(`{"global": {"core:datatype": %q,
		"core:sample_rate": 4.8e4 %s}, "captures": [{"core:sample_start": 0 %s}]}`, datatype, global, capture)}
}

// Each of these is the one sample 0.5 - i.
const (
	s8  = "\x40\x80"
	s16 = "\x00\x40\x00\x80"
	s24 = "\x00\x00\x40\x00\x00\x80"
	s32 = "\x00\x00\x00\x40\x00\x00\x00\x80"
	f32 = "\x00\x00\x00\x3f\x00\x00\x80\xbf"
	f64 = "\x00\x00\x00\x00\x00\x00\xe0\x3f\x00\x00\x00\x00\x00\x00\xf0\xbf"
)

var (
	fmt16   = chunk("fmt ", fmtBody(1, 2, 16))
	trailer = chunk("LIST", "INFO!")
	ones    = "\xff\xff\xff\xff"
	rf64    = "RF64" + ones + "WAVE" + chunk("ds64", le(uint64(90), uint64(4), uint64(1), uint32(0))) +
		fmt16 + "data" + ones + s16 + trailer
	extensible = riff(chunk("fmt ", fmtBody(0xFFFE, 2, 32)+le(uint16(22), uint16(32), uint32(3), uint16(3), [14]byte{})),
		chunk("data", f32))
)

func TestOpen(t *testing.T) {
	rate := Options{Rate: 48000}
	for _, c := range []struct {
		name, path string
		files      files
		options    Options
		want       []complex64 // by default, 0.5 - i
		warning    string
	}{
		{name: "cs8", path: "x.cs8", files: files{"x.cs8": s8}, options: rate},
		{name: "cu8", path: "x.cu8", files: files{"x.cu8": "\xff\x7f"}, options: rate, want: []complex64{(127.5 - 0.5i) / 128}},
		{name: "cs16", path: "X.CS16", files: files{"X.CS16": s16}, options: rate},
		{name: "cf32", path: "x.cfile", files: files{"x.cfile": f32}, options: rate},
		{name: "format given", path: "x.cs8", files: files{"x.cs8": s16}, options: Options{Format: CS16, Rate: 48000}},
		{name: "partial sample", path: "x.cs16", files: files{"x.cs16": s16 + "abc"}, options: rate, warning: "3 of 4 bytes"},
		{name: "not finite", path: "x.cf32", files: files{"x.cf32": ones + "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80\x7f" + f32},
			options: rate, want: []complex64{0, 0, 0.5 - 1i}, warning: "read as 0: 2"},
		{name: "header over extension", path: "x.cs8", files: files{"x.cs8": wav(1, 2, 16, s16)}},

		{name: "SigMF by data", path: "x.sigmf-data", files: sigmf("ci8", "", "", s8)},
		{name: "SigMF by stem", path: "x", files: sigmf("ci8", "", "", s8), options: Options{Format: SigMF}},
		{name: "SigMF as raw", path: "x.sigmf-data", files: files{"x.sigmf-data": s8}, options: Options{Format: CS8, Rate: 48000}},
		{name: "SigMF in capitals", path: "X.SIGMF-DATA", files: files{"X.SIGMF-DATA": s8, "X.SIGMF-META": sigmf("ci8", "", "", "")["x.sigmf-meta"]}},
		{name: "cu8 SigMF", files: sigmf("cu8", "", "", "\xff\x7f"), want: []complex64{(127.5 - 0.5i) / 128}},
		{name: "ci16_le", files: sigmf("ci16_le", "", "", s16)},
		{name: "ci16_be", files: sigmf("ci16_be", "", "", "\x40\x00\x80\x00")},
		{name: "cu16_be", files: sigmf("cu16_be", "", "", "\xff\xff\x7f\xff"), want: []complex64{(32767.5 - 0.5i) / 32768}},
		{name: "ci32_le", files: sigmf("ci32_le", "", "", s32)},
		{name: "cf32_be", files: sigmf("cf32_be", "", "", "\x3f\x00\x00\x00\xbf\x80\x00\x00")},
		{name: "cf64_le", files: sigmf("cf64_le", "", "", f64)},
		{name: "rate given", files: sigmf("ci8", `, "core:sample_rate": 1`, "", s8), options: rate},
		{name: "two captures", files: sigmf("ci8", "", `}, {"core:sample_start": 1`, s8), warning: "2 captures"},
		{name: "foreign dataset", files: files{"y.bin": "abc" + s8 + "z", "x.sigmf-meta": sigmf("ci8",
			`, "core:dataset": "y.bin", "core:trailing_bytes": 1`, `, "core:header_bytes": 3`, "")["x.sigmf-meta"]}},
		{name: "byte-order mark", options: rate,
			files: files{"x.sigmf-data": s8, "x.sigmf-meta": "\uFEFF" + `{"global":{"core:datatype":"ci8"}}`}},
		{name: "UTF-16", options: rate, files: files{"x.sigmf-data": s8,
			"x.sigmf-meta": "\xff\xfe" + strings.Join(strings.Split(`{"global":{"core:datatype":"ci8"}}`, ""), "\x00") + "\x00"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.files.enter(t)
			r, err := Open(cmp.Or(c.path, "x.sigmf-meta"), c.options)
			if err != nil {
				t.Fatal(err)
			}
			expect(t, r, c.want, c.warning)
		})
	}
}

func expect(t *testing.T, r *Reader, want []complex64, warning string) {
	t.Helper()
	if want == nil {
		want = []complex64{0.5 - 1i}
	}
	if got := readAll(t, r); !slices.Equal(got, want) || r.Rate() != 48000 {
		t.Errorf("got %v at %v Hz, want %v", got, r.Rate(), want)
	}
	if got := r.Warnings(); len(got) != min(len(warning), 1) || !strings.Contains(strings.Join(got, ""), warning) {
		t.Errorf("got warnings %q, want %q", got, warning)
	}
}

func TestWAVStream(t *testing.T) {
	for _, c := range []struct {
		name, file string
		want       []complex64
		warning    string
	}{
		{name: "8 bits", file: wav(1, 2, 8, "\xc0\x00")},
		{name: "16 bits", file: wav(1, 2, 16, s16)},
		{name: "24 bits", file: wav(1, 2, 24, s24)},
		{name: "32 bits", file: wav(1, 2, 32, s32)},
		{name: "float", file: wav(3, 2, 32, f32)},
		{name: "double", file: wav(3, 2, 64, f64)},
		{name: "extensible", file: extensible},
		{name: "RF64", file: rf64},
		{name: "other chunks", file: riff(chunk("JUNK", strings.Repeat("x", 70001)), fmt16, trailer, chunk("data", s16), trailer)},
		{name: "unknown length", file: "RIFF" + ones + "WAVE" + fmt16 + "data" + ones + s16},
		{name: "size left at 0", file: wav(1, 2, 16, "") + s16, warning: "goes on past"},
		{name: "samples like a chunk", file: wav(1, 2, 16, s16) + "\x20\x20\x40\x40\x00\x00\x00\x00", warning: "goes on past",
			want: []complex64{0.5 - 1i, (0x2020 + 0x4040i) / 32768, 0}},
		{name: "cut short", file: wav(1, 2, 16, s16+s16+s16)[:48], warning: "8 bytes before"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, in := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file))} {
				r, err := NewReader(in, Options{})
				if err != nil {
					t.Fatal(err)
				}
				expect(t, r, c.want, c.warning)
			}
		})
	}
}

func TestOpenErrors(t *testing.T) {
	for _, c := range []struct {
		want, path string
		files      files
		options    Options
		is         error
	}{
		{want: `"x.cs8": sample rate not given`, path: "x.cs8", files: files{"x.cs8": s8}, is: ErrNoRate},
		{want: "rate -1 is not a positive", path: "x.cs8", files: files{"x.cs8": s8}, options: Options{Rate: -1}},
		{want: "format unknown", path: "x.bin", files: files{"x.bin": s8}, is: ErrUnknownFormat},
		{want: `"a\nb.cs8": `, path: "a\nb.cs8", is: os.ErrNotExist},
		{want: "is a directory", path: "d", files: files{"d/x": ""}},
		{want: "is empty", path: "x.cs8", files: files{"x.cs8": ""}},
		{want: "no whole sample", path: "x.cs16", files: files{"x.cs16": s8}},

		{want: "not a WAV file", path: "x.wav", files: files{"x.wav": f64}},
		{want: "mono", path: "x.wav", files: files{"x.wav": wav(1, 1, 16, s16)}},
		{want: "4 channels", path: "x.wav", files: files{"x.wav": wav(1, 4, 8, s16)}},
		{want: "neither PCM nor float", path: "x.wav", files: files{"x.wav": wav(6, 2, 8, s16)}},
		{want: "16 bits are not supported", path: "x.wav", files: files{"x.wav": wav(3, 2, 16, s16)}},
		{want: "frames of 3 bytes", path: "x.wav", files: files{"x.wav": wav(1, 2, 12, s24)}},
		{want: "ends before its data", path: "x.wav", files: files{"x.wav": wav(1, 2, 16, s16)[:30]}},
		{want: "no format chunk", path: "x.wav", files: files{"x.wav": riff(chunk("data", s16))}},
		{want: "no whole sample", path: "x.wav", files: files{"x.wav": riff(fmt16, chunk("data", ""), trailer)}},

		{want: `data file "x.sigmf-data"`, files: files{"x.sigmf-meta": sigmf("ci8", "", "", "")["x.sigmf-meta"]}, is: os.ErrNotExist},
		{want: `metadata file "x.sigmf-meta"`, path: "x.sigmf-data", files: files{"x.sigmf-data": s8}, is: os.ErrNotExist},
		{want: "metadata is empty", files: files{"x.sigmf-meta": "\n"}},
		{want: "bad JSON on line 2", files: sigmf("ci8", ",", "", s8)},
		{want: "core:frequency cannot be a JSON string", files: sigmf("ci8", "", `, "core:frequency": "390 MHz"`, s8)},
		{want: "no core:datatype", files: files{"x.sigmf-meta": "{}"}},
		{want: "is real", files: sigmf("rf32_le", "", "", f32)},
		{want: "needs a byte order", files: sigmf("cf32", "", "", f32)},
		{want: `"c\n" is not a SigMF datatype`, files: sigmf("c\n", "", "", f32)},
		{want: "only one channel", files: sigmf("ci8", `, "core:num_channels": 2`, "", s16)},
		{want: "same directory", files: sigmf("ci8", `, "core:dataset": "../y"`, "", s8)},
		{want: "first capture only", files: sigmf("ci8", "", `}, {"core:header_bytes": 1`, s8)},
		{want: "rate not given", files: sigmf("ci8", `, "core:sample_rate": 0`, "", s8), is: ErrNoRate},
		{want: "not cs8 samples", files: sigmf("ci8", "", "", s8), options: Options{Format: CS8}},
		{want: "archive", path: "x.sigmf", files: files{"x.sigmf": "tar"}},
	} {
		t.Run(c.want, func(t *testing.T) {
			c.files.enter(t)
			_, err := Open(cmp.Or(c.path, "x.sigmf-meta"), c.options)
			if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") ||
				c.is != nil && !errors.Is(err, c.is) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestInputFails(t *testing.T) {
	broken := errors.New("broken")
	in := io.MultiReader(strings.NewReader(strings.Repeat(s16, 5)), iotest.ErrReader(broken))
	r, err := NewReader(in, Options{Format: CS16, Rate: 1})
	if err != nil {
		t.Fatal(err)
	}
	buf := make([]complex64, 9)
	n, first := r.Read(buf)
	if _, err := r.Read(buf); n != 5 || first != nil || !errors.Is(err, broken) {
		t.Errorf("got %d samples and %v, then %v", n, first, err)
	}
}

func TestDevice(t *testing.T) {
	r, err := NewReader(strings.NewReader(s8+s8+"\x00\x40"), Options{Format: CS8, Rate: 71999.9})
	if err != nil {
		t.Fatal(err)
	}
	d, buf := r.Device(), make([]complex64, 2)
	var got []string
	for range 3 {
		at, n, err := d.Read(buf)
		got = append(got, fmt.Sprint(at, buf[:n], err))
	}
	want := []string{"0 [(0.5-1i) (0.5-1i)] <nil>", "2 [(0+0.5i)] <nil>", "3 [] EOF"}
	if !slices.Equal(got, want) || d.Info().Rate != 72000 {
		t.Errorf("got %q at %d Hz", got, d.Info().Rate)
	}
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) { clear(p); return len(p), nil }

func BenchmarkRead(b *testing.B) {
	for _, format := range []Format{CS8, CS16, CF32} {
		b.Run(format.String(), func(b *testing.B) {
			r, err := NewReader(zeros{}, Options{Format: format, Rate: 1})
			if err != nil {
				b.Fatal(err)
			}
			buf := make([]complex64, 4096)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := r.Read(buf); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(r.count), "ns/sample")
		})
	}
}
