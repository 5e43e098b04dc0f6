package signal_test

import (
	"archive/tar"
	"bytes"
	"cmp"
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// The writers here follow the layouts, and share nothing with package iqfile.

func integers(x []complex64, width int, unsigned bool) (data []byte) {
	top := math.Exp2(float64(width - 1))
	for _, v := range x {
		for _, part := range []float32{real(v), imag(v)} {
			n := int64(max(-top, min(math.Round(float64(part)*top), top-1)))
			if unsigned {
				n += int64(top)
			}
			for shift := 0; shift < width; shift += 8 {
				data = append(data, byte(n>>shift))
			}
		}
	}
	return data
}

func chunk(id string, size int, body ...[]byte) []byte {
	return slices.Concat(append([][]byte{[]byte(id), le(uint32(size))}, body...)...)
}

func whole(id string, body ...[]byte) []byte { return chunk(id, len(slices.Concat(body...)), body...) }

func waveFormat(tag, width uint16) []byte {
	return le(tag, uint16(2), uint32(wideRate), wideRate*uint32(width/4), width/4, width)
}

func wave(format, data []byte, between ...[]byte) []byte {
	return whole("RIFF", []byte("WAVE"), whole("fmt ", format), slices.Concat(between...), whole("data", data))
}

type member struct {
	name string
	data []byte
}

func archive(t *testing.T, members ...member) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, m := range members {
		err := w.WriteHeader(&tar.Header{Name: m.name, Size: int64(len(m.data))})
		if _, failed := w.Write(m.data); err != nil || failed != nil {
			t.Fatal(err, failed)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

type form struct {
	name  string // of the file
	data  []byte
	with  member // a second file
	flags signal.Options
	piped bool // it can also come through a pipe
	says  string
}

// forms has x, whose channel lies 50 kHz above 390 MHz, as each recorder writes it.
func forms(t *testing.T, x []complex64) []form {
	s16, u8, pcm16, riff := integers(x, 16, false), integers(x, 8, true), waveFormat(1, 16), []byte("WAVE")
	raw, tuned := signal.Options{Rate: wideRate, Offset: 50_000}, signal.Options{Frequency: 390.05e6}
	meta := []byte(`{"global": {"core:datatype": "ci16_le", "core:version": "1.0.0", "core:sample_rate": 250000},
		"captures": [{"core:sample_start": 0, "core:frequency": 390000000}], "annotations": []}`)
	auxi := whole("auxi", le([16]uint16{2026, 1, 4, 1}, uint32(390e6), [128]byte{}))
	floatGUID := []byte("\x03\x00\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71")
	return []form{
		{name: "hackrf.cs8", data: integers(x, 8, false), flags: raw},
		{name: "RTL.CU8", data: u8, flags: raw},
		{name: "rtl.bin", data: u8, flags: signal.Options{Rate: wideRate, Offset: 50_000, Format: "cu8"}, piped: true},
		{name: "essai n° 2 à l'été.cfile", data: le(x), flags: raw},
		{name: "cut.cs16", data: s16[:len(s16)-3], flags: raw, says: "cut short"},
		{name: "gqrx_20260101_120000_390000000_250000_fc.raw", data: le(x), flags: tuned, says: "name: format cf32, rate 250000, centre 390000000 Hz"},
		{name: "GQRX_20260101_120000_400000000_96000_FC.RAW", data: s16, flags: signal.Options{Format: "cs16", Rate: wideRate, Centre: 390e6, Frequency: 390.05e6}},
		{name: "HackRF_20260101_120000Z_390000kHz_IQ.wav", data: wave(waveFormat(1, 8), u8), flags: tuned, says: "cut to whole kHz"},
		{name: "baseband_390000000Hz_12-00-00_01-01-2026.wav", data: wave(pcm16, s16), flags: tuned, says: "centre 390000000 Hz"},
		{name: "SDRSharp_20260101_120000Z_390000000Hz_IQ.WAV", data: wave(waveFormat(3, 32), le(x)), says: "(390.0"},
		{name: "HDSDR_20260101_120000Z_391000kHz_RF.wav", data: wave(waveFormat(1, 24), integers(x, 24, false), auxi), flags: tuned, piped: true},
		{name: "32.wav", data: wave(waveFormat(1, 32), integers(x, 32, false), auxi), flags: tuned},
		{name: "extensible.wav", data: wave(slices.Concat(waveFormat(0xFFFE, 32), le(uint16(22), uint16(32), uint32(3)), floatGUID), le(x), auxi), flags: tuned},
		{name: "rf64.wav", flags: tuned, piped: true, data: chunk("RF64", -1, riff, whole("ds64", le(uint64(len(s16)+244), uint64(len(s16)), uint64(len(x)), uint32(0))),
			whole("fmt ", pcm16), auxi, chunk("data", -1, s16))},
		{name: "zero.wav", data: chunk("RIFF", 0, riff, whole("fmt ", pcm16), auxi, chunk("data", 0, s16)), flags: tuned, piped: true, says: "goes on past"},
		{name: "wrapped.wav", data: chunk("RIFF", 4208, riff, whole("fmt ", pcm16), auxi, chunk("data", 4000, s16)), flags: tuned, says: "goes on past"},
		{name: "x.sigmf-meta", data: meta, with: member{"x.sigmf-data", s16}, flags: tuned},
		{name: "Y.SigMF-Data", data: s16, with: member{"y.SIGMF-META", meta}, flags: tuned},
		{name: "meta first.sigmf", data: archive(t, member{"a/a.sigmf-meta", meta}, member{"a/a.sigmf-data", s16}), flags: tuned, piped: true},
		{name: "DATA FIRST.SIGMF", data: archive(t, member{"a/a.sigmf-data", s16}, member{"a/a.sigmf-meta", meta}), flags: tuned, piped: true},
	}
}

func TestEveryRecordersFileGivesTheResultOfTheCleanOne(t *testing.T) {
	for _, air := range recordedAirs {
		t.Run(air, func(t *testing.T) {
			x := received(moved(onAir(t, air), 50_000), 0)
			commands := []string{"decode"}
			if air == "tetra-ul" || air == "tetrapol-ul" { // one of each waveform, as measuring is slow
				commands = append(commands, "measure")
			}
			var clean []result
			for _, command := range commands {
				clean = append(clean, pipe(t, command, x, signal.Options{Air: air, Offset: 50_000}))
			}
			t.Chdir(t.TempDir())
			for _, f := range forms(t, x) {
				t.Run(f.name, func(t *testing.T) {
					if err := errors.Join(os.WriteFile(f.name, f.data, 0o666), os.WriteFile(cmp.Or(f.with.name, "none"), f.with.data, 0o666)); err != nil {
						t.Fatal(err)
					}
					f.flags.Air = air
					for i, command := range commands {
						got := run(t, command, f.name, nil, f.flags)
						got.same(t, clean[i], 0)
						if got.says(t, f.says); f.piped && i == 0 {
							run(t, command, "-", f.data, f.flags).same(t, clean[i], 0)
						}
					}
				})
			}
		})
	}
}

func TestSaysThatTrafficIsEncrypted(t *testing.T) {
	// MAC-ACCESS from 5, with the encrypted flag.
	access, err := bits.Parse("00100" + "000000000000000000000101" + "0")
	if err != nil {
		t.Fatal(err)
	}
	block := mac.Block{Channel: lmac.SCHHU, Bits: append(access, make(bits.String, lmac.SCHHU.Bits()-len(access))...)}
	burst := mac.NewMux(ident.Cell{MNI: ident.MNI{MCC: 1, MNC: 1}, Colour: 1}).Uplink(nil, []mac.Block{block})
	samples, _ := modem.NewUplinkTransmitter().Modulate(burst, 1, 0, 0)
	quiet := make([]complex64, modem.SlotSamples)
	if !run(t, "decode", "-", le(quiet, samples, quiet), signal.Options{Air: "tetra-ul", Cell: "1/1/1", Format: "cf32", Rate: modem.Rate}).encrypted {
		t.Error("it was not said")
	}
}
