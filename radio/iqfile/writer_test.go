package iqfile

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"os"
	"strings"
	"testing"
)

func TestWrittenBytes(t *testing.T) {
	samples := []complex64{0.5 - 1i, 2 - 3i, complex(float32(math.NaN()), 0)}
	const clipped16 = s16 + "\xff\x7f\x00\x80\x00\x00\x00\x00"
	for format, want := range map[Format]string{
		CS8:  s8 + "\x7f\x80\x00\x00",
		CU8:  "\xc0\x00\xff\x00\x7f\x80",
		CS16: clipped16,
		CF32: le(samples),
		WAV:  "RIFF" + ones + "WAVE" + fmt16 + "data" + ones + clipped16,
	} {
		var out strings.Builder
		w, err := NewWriter(&out, Options{Format: format, Rate: 48000})
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(w.Write(samples), w.Close(), w.Close()); err != nil {
			t.Fatal(err)
		}
		wantClipped := uint64(2)
		if format == CF32 {
			wantClipped = 0
		}
		if out.String() != want || w.Clipped() != wantClipped {
			t.Errorf("%v: got %q with %d clipped, want %q", format, &out, w.Clipped(), want)
		}
		if w.Write(samples) == nil {
			t.Errorf("%v: wrote after Close", format)
		}
	}
}

func create(t *testing.T, path string, o Options, samples []complex64) {
	t.Helper()
	w, err := Create(path, o)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(samples), w.Close()); err != nil {
		t.Fatal(err)
	}
}

func TestCreatedFiles(t *testing.T) {
	files{}.enter(t)
	o := Options{Rate: 48000, Centre: 390_012_500, Description: "a \"cell\"\n"}
	create(t, "x.wav", o, []complex64{0.5 - 1i})
	create(t, "x.sigmf-meta", o, []complex64{0.5 - 1i})
	for name, want := range (files{"x.wav": wav(1, 2, 16, s16), "x.sigmf-data": f32, "x.sigmf-meta": `{
  "global": {
    "core:datatype": "cf32_le",
    "core:version": "1.2.0",
    "core:sample_rate": 48000,
    "core:description": "a \"cell\"\n",
    "core:recorder": "pmrbench"
  },
  "captures": [
    {
      "core:sample_start": 0,
      "core:frequency": 390012500
    }
  ],
  "annotations": []
}
`}) {
		if got, err := os.ReadFile(name); string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
	r, err := Open("x.sigmf-data", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if expect(t, r, nil, ""); r.Centre() != o.Centre {
		t.Errorf("centre %d", r.Centre())
	}
}

func TestLongFiles(t *testing.T) {
	files{}.enter(t)
	samples := make([]complex64, 3*bufferSize+7)
	for i := range samples {
		samples[i] = complex64(cmplx.Rect(0.99, float64(i)))
	}
	for name, step := range map[string]float64{
		"x.cs8": 1.0 / 128, "x.cu8": 1.0 / 128, "x.cs16": 1.0 / 32768, "x.wav": 1.0 / 32768, "x.cf32": 0, "x.sigmf-data": 0,
	} {
		create(t, name, Options{Rate: 1}, samples)
		r, err := Open(name, Options{Rate: 1})
		if err != nil {
			t.Fatal(err)
		}
		got := readAll(t, r)
		if len(got) != len(samples) || len(r.Warnings()) > 0 {
			t.Fatalf("%s: %d samples, warnings %q", name, len(got), r.Warnings())
		}
		for i, x := range got {
			if cmplx.Abs(complex128(x-samples[i])) > step/math.Sqrt2 {
				t.Fatalf("%s: sample %d is %v, want %v", name, i, x, samples[i])
			}
		}
	}
}

func TestCreateErrorsKeepTheOldFile(t *testing.T) {
	for _, c := range []struct {
		want, path string
		rate       float64
	}{
		{"format unknown", "x.bin", 1},
		{"rate not given", "x.wav", 0},
		{"rate not given", "x.sigmf-meta", 0},
		{"whole numbers", "x.wav", 100.5},
		{"not a positive number", "x.wav", math.NaN()},
	} {
		files{c.path: "old"}.enter(t)
		_, err := Create(c.path, Options{Rate: c.rate})
		if kept, _ := os.ReadFile(c.path); err == nil || !strings.Contains(err.Error(), c.want) || string(kept) != "old" {
			t.Errorf("%+v: got %v; the file holds %q", c, err, kept)
		}
	}
}

func TestOutputFails(t *testing.T) {
	in, out := io.Pipe()
	in.Close()
	w, err := NewWriter(out, Options{Format: CS8})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write([]complex64{0}), w.Close()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestParseFormat(t *testing.T) {
	for name, want := range map[string]Format{"cs16": CS16, ".WAV": WAV, "SigMF": SigMF, "fc32": CF32, "": 0, "bits": 0} {
		if got, err := ParseFormat(name); got != want || errors.Is(err, ErrUnknownFormat) != (want == 0) {
			t.Errorf("%q: got %v, %v", name, got, err)
		}
	}
}
