package soapy_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/soapytest"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/soapy"
)

func newRadio(t *testing.T, model soapytest.Model) (*soapytest.Air, *soapytest.Radio) {
	t.Helper()
	air := soapytest.NewAir(t, soapytest.Clock{Manual: true})
	air.Advance(4 * block)
	return air, air.Radio(model)
}

func TestTheKeysChooseThePreset(t *testing.T) {
	lime := "gain rx LNA=18; gain rx TIA=9; gain rx PGA=0; rate tx 512000; "
	limeEnd := "gain tx PAD=16; gain tx IAMP=0; setup rx latency=0; setup tx latency=0"
	for _, c := range []struct {
		model         soapytest.Model
		preset, calls string
	}{
		{soapytest.Model{}, "limesdr", "rate rx 512000; antenna rx LNAL; " + lime + "antenna tx BAND1; " + limeEnd},
		{soapytest.Model{Driver: "FT601", Hardware: "LimeSDR-Mini_v2"}, "limesdr-mini", "rate rx 512000; antenna rx LNAW; " + lime + "antenna tx BAND2; " + limeEnd},
		{soapytest.Model{Driver: "b200", Hardware: "B210"}, "usrp-b2xx",
			"rate rx 512000; antenna rx RX2; gain rx PGA=30; rate tx 512000; antenna tx TX/RX; gain tx PGA=35; setup rx; setup tx"},
		{soapytest.Model{Driver: "PlutoSDR", Hardware: "ADALM-PLUTO", NoClock: true}, "pluto",
			"rate rx 1000000; antenna rx A_BALANCED; gain rx PGA=20; rate tx 1000000; antenna tx A; gain tx PGA=59; setup rx; setup tx"},
		{soapytest.Model{Driver: "sx", Hardware: "sx"}, "sxceiver", "rate rx 600000; antenna rx RX; gain rx LNA=24; gain rx PGA=16; " +
			"rate tx 600000; antenna tx TX; gain tx DAC=6; gain tx MIXER=16; setup rx period=900; setup tx period=900"},
	} {
		t.Run(c.preset, func(t *testing.T) {
			_, r := newRadio(t, c.model)
			d := open(t, soapy.Config{Args: r.Args(), Transmit: true})
			if got := d.Describe(); got.Preset != c.preset || got.Firmware != "firmwareVersion=4" || !got.FullDuplex || !got.Timestamps {
				t.Errorf("got %+v", got)
			}
			if diff := cmp.Diff(strings.Split("agc rx off; "+c.calls, "; "), r.Calls()[1:]); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestSettingsOverrideThePreset(t *testing.T) {
	_, r := newRadio(t, soapytest.Model{})
	d := open(t, soapy.Config{Args: r.Args(), Preset: "Pluto", Rate: 2_000_000, RXAntenna: "RX2", TXGain: []string{"PGA = 3"}, Transmit: true})
	if want := (radio.Info{Name: "LimeSDR-USB", Rate: 2_000_000, Lead: 50_000, RealTime: true, Block: 3000}); d.Info() != want {
		t.Errorf("got %+v, want %+v", d.Info(), want)
	}
	calls := strings.Join(r.Calls(), "; ")
	for text, want := range map[string]bool{"timestamp_every=1500": true, "antenna rx RX2": true, "gain tx PGA=3;": true, "PGA=59": false} {
		if strings.Contains(calls, text) != want {
			t.Errorf("%q should be among the calls: %v. Got %s", text, want, calls)
		}
	}
}

func TestOpenRefuses(t *testing.T) {
	for _, c := range []struct {
		model  soapytest.Model
		config soapy.Config
		want   string
	}{
		{model: soapytest.Model{HalfDuplex: true}, want: "not full duplex"},
		{model: soapytest.Model{NoClock: true}, want: "no timestamps"},
		{model: soapytest.Model{Driver: "HackRF", HalfDuplex: true, NoClock: true}, want: "use a pair"},
		{model: soapytest.Model{Driver: "bladeRF"}, want: "no preset knows a safe transmit gain"},
		{model: soapytest.Model{Ignores: "rate"}, want: "receive sample rate: set 512000, but it reads back 0"},
		{model: soapytest.Model{Ignores: "gain"}, want: "receive gain LNA: set 18, but it reads back 0"},
		{model: soapytest.Model{Ignores: "antenna"}, want: `receive antenna: set "LNAL", but it reads back ""`},
		{model: soapytest.Model{Ignores: "agc"}, want: "automatic gain control stays on"},
		{config: soapy.Config{RXGain: []string{"VGA=0"}}, want: `no receive gain stage "VGA": it has ["LNA" "TIA" "PGA"]`},
		{config: soapy.Config{TXGain: []string{"PAD=120"}}, want: "transmit gain PAD: set 120, but it reads back 89"},
		{config: soapy.Config{TXAntenna: "LNAL"}, want: `no transmit antenna "LNAL"`},
		{config: soapy.Config{RXGain: []string{"18"}}, want: `gain: got "18"`},
		{config: soapy.Config{TXGain: []string{"PAD=NaN"}}, want: `gain: got "PAD=NaN"`},
		{config: soapy.Config{Preset: "lime"}, want: "there are limesdr, limesdr-mini"},
		{config: soapy.Config{Rate: -1}, want: "sample rate: got -1"},
		{config: soapy.Config{Args: "lime"}, want: "want key=value"},
		{config: soapy.Config{Args: "driver=absent"}, want: "its module installed"},
		{config: soapy.Config{Args: "serial=9"}, want: "found no LimeSDR"},
		{config: soapy.Config{Args: "driver=null,type=null"}, want: "not full duplex"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, r := newRadio(t, c.model)
			if c.config.Transmit = true; c.config.Args == "" {
				c.config.Args = r.Args()
			}
			_, err := soapy.Open(c.config)
			wantError(t, err, c.want)
			if calls := r.Calls(); len(calls) > 0 && calls[len(calls)-1] != "unmake" {
				t.Errorf("the radio was not released: %q", calls)
			}
		})
	}
}

func TestTuneReadsBack(t *testing.T) {
	for _, c := range []struct {
		model soapytest.Model
		tx    radio.Hz
		want  string
	}{
		{soapytest.Model{Ignores: "frequency"}, carrier, "transmit frequency: set 390000000, but it reads back 0"},
		{soapytest.Model{}, 5e9, "the synthesizer does not lock"},
	} {
		_, r := newRadio(t, c.model)
		d := open(t, soapy.Config{Args: r.Args(), Transmit: true})
		wantError(t, d.Tune(carrier, c.tx), c.want)
		wantError(t, d.Write(ramp(1), lead), c.want)
		if r.Transmitting() {
			t.Error("the transmitter is on")
		}
	}
}

func TestSamplesWithoutTimestampsAreRefusedBeforeAnyIsSent(t *testing.T) {
	air, r := newRadio(t, soapytest.Model{Driver: "PlutoSDR", NoClock: true, StampEvery: -1})
	d := open(t, soapy.Config{Args: r.Args(), Rate: 100_000, Transmit: true})
	air.Advance(200_000)
	wantError(t, d.Tune(carrier, carrier), "without timestamps")
	wantError(t, d.Write(ramp(1), lead), "without timestamps")
}

func TestNothingIsSentWithoutTransmitAndAFrequency(t *testing.T) {
	_, r := newRadio(t, soapytest.Model{})
	d := open(t, soapy.Config{Args: r.Args()})
	_, _, err := d.Read(make([]complex64, 1))
	wantError(t, err, "read before it was tuned")
	must(t, d.Tune(carrier, carrier))
	wantError(t, d.Write(ramp(1), lead), "not opened to transmit")
	must(t, d.Close())
	if i := slices.IndexFunc(r.Calls(), func(c string) bool { return strings.Contains(c, " tx") }); i >= 0 {
		t.Errorf("a monitor made the call %q", r.Calls()[i])
	}

	d = open(t, soapy.Config{Args: r.Args(), Transmit: true})
	must(t, d.Tune(carrier, 0))
	wantError(t, d.Write(ramp(1), lead), "no transmit frequency")
	if r.Transmitting() {
		t.Error("the transmitter is on")
	}
}

func TestAnUntimedRadioCanMonitor(t *testing.T) {
	air, r := newRadio(t, soapytest.Model{Driver: "RTLSDR", HalfDuplex: true, NoClock: true, StampEvery: -1})
	b := &bench{t: t, air: air, radio: r, Device: open(t, soapy.Config{Args: r.Args()})}
	b.KeepFromStart()
	must(t, b.Tune(carrier, 0))
	at, n, err := b.Read(make([]complex64, block))
	if at != 0 || n != block || err != nil {
		t.Fatalf("read %d samples at %d: %v", n, at, err)
	}
	r.Overflow(10)
	air.Advance(4 * block)
	for next := at; at == next; {
		next += radio.Index(n)
		at, n, err = b.Read(make([]complex64, block))
		must(t, err)
	}
	b.wantLosses(radio.Losses{Overruns: 1})
}

func TestEnumerateKeepsOffTheNetwork(t *testing.T) {
	air, first := newRadio(t, soapytest.Model{})
	soapytest.Attach(t, first, air.Radio(soapytest.Model{Driver: "FT601", Hardware: "LimeSDR-Mini"}))
	found, err := soapy.Enumerate("")
	must(t, err)
	want := []soapy.Found{
		{Args: "driver=lime,serial=1", Driver: "lime", Label: "LimeSDR-USB, for tests", Serial: "1"},
		{Args: "driver=lime,serial=2", Driver: "lime", Label: "LimeSDR-Mini, for tests", Serial: "2"},
	}
	if diff := cmp.Diff(want, found); diff != "" {
		t.Error(diff)
	}
	if named, err := soapy.Enumerate("driver=plutosdr"); err != nil || len(named) != 1 {
		t.Errorf("a driver that is named gave %v, %v", named, err)
	}

	_, err = soapy.Open(soapy.Config{})
	wantError(t, err, `choose one of ["driver=lime,serial=1" "driver=lime,serial=2"]`)
	if got := open(t, soapy.Config{Args: "serial=2"}).Describe().Preset; got != "limesdr-mini" {
		t.Errorf("serial=2 opened a %s", got)
	}
}
