package signal

import (
	"fmt"
	"io"
	"strings"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// waveform is what the air interfaces of one modem have in common. Frequencies are in Hz.
type waveform struct {
	modemRate, symbolRate, bitRate float64
	minRate                        float64   // of a recording
	width                          float64   // of a carrier, 10 dB down
	spacings                       []float64 // of channels, the narrowest first
	unit                           string    // what is sent at a time
}

var (
	dqpskWaveform = &waveform{modem.Rate, 18_000, 36_000, dsp.MinRate, 21_500, []float64{25_000}, "burst"}
	gmskWaveform  = &waveform{gmsk.Rate, gmsk.BitRate, gmsk.BitRate, 12_000, 8000, []float64{10_000, 12_500}, "frame"}
)

// air is what the commands can do with one value of --air. What it cannot do is nil.
type air struct {
	name string
	*waveform
	decoder  func(j *job) decoder
	dissect  func(d Dissection, stdout io.Writer) error
	generate func(g Generation, stdout io.Writer) error
}

// airs has tetra-ul after the other two of its waveform, whose bursts its receiver also finds.
func airs() []air {
	return []air{
		{"tetra-dl", dqpskWaveform, newTETRADecoder, Dissection.tetra, Generation.tetra},
		{"dmo", dqpskWaveform, newDirectDecoder, Dissection.dmo, nil},
		{"tetra-ul", dqpskWaveform, newTETRADecoder, Dissection.tetra, nil},
		{"tetrapol-dl", gmskWaveform, newPolDecoder, Dissection.tetrapol, Generation.tetrapol},
		{"tetrapol-ul", gmskWaveform, newPolDecoder, Dissection.tetrapol, nil},
		{"mcptt-floor", nil, nil, Dissection.floor, nil},
	}
}

func (a air) recorded() bool { return a.decoder != nil }

func (a air) tetraUplink() bool { return a.name == "tetra-ul" }

// air finds the air interface of --air among those that a command can work on.
func (o Options) air(command string, can func(air) bool) (air, error) {
	var names []string
	problem := fmt.Sprintf("--air %q is unknown", o.Air)
	for _, a := range airs() {
		switch named := strings.EqualFold(a.name, o.Air); {
		case named && can(a) && o.Profile != nil && a.waveform != gmskWaveform:
			return air{}, fmt.Errorf("--profile is for TETRAPOL, not %s", a.name)
		case named && can(a):
			return a, nil
		case named:
			problem = fmt.Sprintf("--air %s is not one that %s works on", a.name, command)
		case can(a):
			names = append(names, a.name)
		}
	}
	if o.Air == "" {
		problem = "--air is missing"
	} else if hint := suggest.Hint(o.Air, names); hint != "" && strings.HasSuffix(problem, "unknown") {
		return air{}, fmt.Errorf("%s%s", problem, hint)
	}
	return air{}, fmt.Errorf("%s: use %s", problem, strings.Join(names, ", "))
}
