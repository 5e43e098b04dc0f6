package tetra

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// lab is a rig and a handset that outlives each purpose, as a real one does.
type lab struct {
	test    *testing.T
	config  Config
	air     *virtual.Air
	level   float64
	handset *handset.Handset
	pics    tp.PICS

	opened    int
	worst     mm.DisableState
	onDisable func(*labRadio) // called once, when the handset is first seen disabled
}

func newLab(t *testing.T, f fault.Fault) *lab {
	l := &lab{test: t, config: DefaultConfig(), air: virtual.New(virtual.Config{Rate: modem.Rate, Seed: 1}), level: -70, pics: tp.PICS{}.Complete(options)}
	l.config.Cell.Frequency, l.config.PIXIT.SecondFrequency = cell.StandInFrequency, cell.StandInFrequency+100_000
	l.config.Handset.RecordFolder, l.config.PIXIT.StartupTime = filepath.Join(t.TempDir(), "records"), 4*time.Second
	network, _ := l.config.network()
	l.handset = handset.New(l.config.referenceHandset(network, tp.Env{PICS: l.pics, Fault: string(f)}, 1), l.air.Open(l.port()))
	return l
}

func (l *lab) port() virtual.Port { return virtual.Port{Level: l.level, FullScale: -30, Noise: -170} }

func (l *lab) Open(ctx context.Context, _ radio.Hz, carriers ...radio.Carrier) (devices []radio.Device, err error) {
	l.opened++
	for i := range carriers {
		devices = append(devices, &labRadio{Radio: l.air.Open(l.port()), lab: l, first: i == 0})
	}
	return devices, ctx.Err()
}

// labRadio lets the handset take its turn before each read.
type labRadio struct {
	*virtual.Radio
	lab           *lab
	first         bool
	read, written radio.Index
	lost          uint64
}

func (r *labRadio) Read(buf []complex64) (at radio.Index, n int, err error) {
	if l := r.lab; r.first && r.written > r.read+2*handsetAhead && r.read > 0 {
		if err := l.handset.Run(r.read + handsetAhead); err != nil {
			return 0, 0, err
		}
		if state := l.handset.Disabled(); state > l.worst {
			if l.worst = state; !l.recorded() {
				l.test.Error("the handset was disabled before that was recorded")
			}
			if l.onDisable != nil {
				l.onDisable(r)
			}
		}
	}
	at, n, err = r.Radio.Read(buf)
	r.read = at + radio.Index(n)
	return at, n, err
}

func (r *labRadio) Write(samples []complex64, at radio.Index) error {
	r.written = at + radio.Index(len(samples))
	return r.Radio.Write(samples, at)
}

func (r *labRadio) Losses() radio.Losses { return radio.Losses{Overruns: r.lost} }

func (l *lab) recorded() bool { return l.config.ownRecord() != "" }

func (l *lab) env(named bool) tp.Env {
	return tp.Env{Seed: 1, PICS: l.pics, Radio: l, User: &simulatedUser{handset: l.handset}, Named: named}
}

func purposeNamed(suffix string) purpose {
	return purposes[slices.IndexFunc(purposes, func(p purpose) bool { return strings.HasSuffix(p.ID, suffix) })]
}

func (l *lab) run(suffix string, named bool) tp.Outcome {
	return purposeNamed(suffix).run(l.test.Context(), l.config, l.env(named))
}

func TestNothingIsSentWithoutItsConsent(t *testing.T) {
	const right = "destroy 1-1-1001"
	temporary := []string{"EN-01", "EN-02", "EN-03", "EN-04", "EN-05", "MM/BI-01", "MM/BI-02"}
	permanent := []string{"EN-06", "EN-07"}
	for _, c := range []struct {
		ids            []string
		allowed, named bool
		consent, want  string
	}{
		{temporary, false, true, right, "allow_temporary_disable"},
		{permanent, true, false, right, "whole identifier"},
		{permanent, true, true, "", right},
		{permanent, true, true, "destroy 1-1-1002", right},
		{permanent, true, true, "yes", right},
	} {
		l := newLab(t, "")
		l.config.Handset.AllowTemporary, l.config.Handset.PermanentConsent = c.allowed, c.consent
		for _, id := range c.ids {
			if got := l.run(id, c.named); got.Verdict != tp.Skipped || !strings.Contains(got.Reason, c.want) || l.opened > 0 {
				t.Errorf("%s with %+v: %s: %s, and the rig was opened %d times", id, c, got.Verdict, got.Reason, l.opened)
			}
		}
	}
}

func TestAPurposeCannotExceedItsConsent(t *testing.T) {
	for declared, sent := range map[mm.DisableState][]bool{mm.Enabled: {false, true}, mm.TemporarilyDisabled: {true}} {
		for _, permanent := range sent {
			l := newLab(t, "")
			l.config.Handset.AllowTemporary, l.config.Handset.PermanentConsent = true, "destroy 1-1-1001"
			rogue := purpose{Disables: declared, Initial: registered, Body: func(t *tester) {
				t.sendLLC(llc.BLUData{Payload: payload(mm.DDisable{Permanent: permanent, Target: subscription(t.home, t.issi)}, llc.NoFCS)}, t.link.Route())
				t.Wait(time.Second)
			}}
			got := rogue.run(t.Context(), l.config, l.env(true))
			if !strings.Contains(got.Reason, cell.ErrRefused.Error()) || l.worst != mm.Enabled {
				t.Errorf("declared %s, permanent %v: %s: %s; the handset is %s", declared, permanent, got.Verdict, got.Reason, l.worst)
			}
		}
	}
}

func TestATemporaryDisableIsUndoneHoweverThePurposeEnds(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	for name, c := range map[string]struct {
		prepare func(*lab)
		want    tp.Verdict
	}{
		"in order":  {func(*lab) {}, tp.Pass},
		"Ctrl-C":    {func(l *lab) { l.onDisable = func(*labRadio) { interrupt() } }, tp.Inconclusive},
		"disturbed": {func(l *lab) { l.onDisable = func(r *labRadio) { r.lost++ } }, tp.Inconclusive},
		"guard":     {func(l *lab) { l.config.PIXIT.GuardTime = 7 * time.Second }, tp.Inconclusive},
		"panic":     {func(l *lab) { l.onDisable = func(*labRadio) { panic("a defect") } }, ""},
	} {
		l, runIn := newLab(t, ""), t.Context()
		l.config.Handset.AllowTemporary = true
		if c.prepare(l); name == "Ctrl-C" {
			runIn = ctx
		}
		var got tp.Outcome
		func() {
			defer func() { _ = recover() }()
			got = purposeNamed("EN-04").run(runIn, l.config, l.env(false))
		}()
		if got.Verdict != c.want || l.worst != mm.TemporarilyDisabled || l.handset.Disabled() != mm.Enabled || l.recorded() {
			t.Errorf("%s: %s: %s; the handset was %s and is %s; recorded: %v", name, got.Verdict, got.Reason, l.worst, l.handset.Disabled(), l.recorded())
		}
	}
}

func TestARecordStaysUntilTheHandsetConfirms(t *testing.T) {
	l := newLab(t, fault.IgnoresEnable)
	l.config.Handset.AllowTemporary = true
	const warning = "HANDSET 1-1-1001 MAY STILL BE DISABLED"
	for _, id := range []string{"EN-01", "MM/CA-02"} {
		if got := l.run(id, false); got.Verdict != tp.Inconclusive || !strings.Contains(got.Reason, warning) {
			t.Errorf("%s: %s: %s", id, got.Verdict, got.Reason)
		}
	}
	if suite, _ := Suite(l.config); !strings.Contains(suite.Caveat, warning) {
		t.Errorf("the next run starts with %q", suite.Caveat)
	}

	sound := newLab(t, "") // and switched off
	sound.config = l.config
	if err := sound.config.Enable(t.Context(), sound.env(false)); err != nil || l.recorded() {
		t.Errorf("Enable: %v; recorded: %v", err, l.recorded())
	}
}

func TestNothingIsSentThatCannotBeRecorded(t *testing.T) {
	l := newLab(t, "")
	l.config.Handset.AllowTemporary = true
	if err := os.WriteFile(l.config.Handset.RecordFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if got := l.run("EN-01", false); !strings.Contains(got.Reason, "could not be recorded") || l.worst != mm.Enabled {
		t.Errorf("%s: %s; the handset was %s", got.Verdict, got.Reason, l.worst)
	}
}

func TestAPermanentDisableRunsWhenNamedAndConsented(t *testing.T) {
	l := newLab(t, "")
	l.config.Handset.PermanentConsent = "destroy 1-1-1001"
	if got := l.run("EN-06", true); got.Verdict != tp.Pass || l.worst != mm.PermanentlyDisabled || !l.recorded() {
		t.Errorf("%s: %s; the handset is %s; recorded: %v", got.Verdict, got.Reason, l.worst, l.recorded())
	}
}

func TestThresholdsFollowTheDeclaredLevel(t *testing.T) {
	for _, c := range []struct {
		declared, actual float64
		want             tp.Verdict
	}{{-85, -90, tp.Pass}, {-41, -36, tp.Pass}, {-85, -50, tp.Inconclusive}} {
		l := newLab(t, "")
		l.config.PIXIT.RxLevel, l.level = c.declared, c.actual
		l.config.PIXIT.ScanTime, l.config.PIXIT.ReselectionTime = 5*time.Second, 15*time.Second
		if got := l.run("MLE/CA/CR-04", false); got.Verdict != c.want {
			t.Errorf("%+v: %s: %s", c, got.Verdict, got.Reason)
		}
	}
}
