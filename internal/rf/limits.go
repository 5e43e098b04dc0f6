package rf

import "time"

// Limits is the table [limits]. Those for TETRA are a handset's, under normal
// conditions and below 700 MHz (EN 300 394-1 clause 7). Those for GMSK are pmrbench's own.
type Limits struct {
	Timing    float64 `toml:"timing" range:"0,100" help:"How many symbols a burst may be early or late."`
	Frequency float64 `toml:"frequency" range:"0,10000" help:"The frequency error of a burst, in Hz."`
	EVMRMS    float64 `toml:"evm_rms" range:"0,1" help:"The RMS vector error of a burst, as a fraction."`
	EVMPeak   float64 `toml:"evm_peak" range:"0,2" help:"The vector error of any symbol, as a fraction."`
	Carrier   float64 `toml:"residual_carrier" range:"0,1" help:"The residual carrier of a burst, as a fraction."`

	Power          float64 `toml:"power" range:"0,60" help:"The power expected, in dBm: 30 for class 4, 32.5 for 3L, 35 for 3. With 0, power is not judged."`
	PowerTolerance float64 `toml:"power_tolerance" range:"0,30" help:"How many dB the mean power may be from that."`
	RampUp         float64 `toml:"ramp_up" range:"-10,30" help:"The mask before a burst, in dBc."`
	RampDown       float64 `toml:"ramp_down" range:"-10,30" help:"The mask after a burst, in dBc."`
	Idle           float64 `toml:"idle" range:"-120,0" help:"The power outside a burst and its ramps, in dBc."`

	Adjacent25   float64 `toml:"adjacent_25" range:"-120,0" help:"The power 25 kHz away, in dBc. It is -55 for classes 4 and 4L, and above 700 MHz."`
	Adjacent50   float64 `toml:"adjacent_50" range:"-120,0" help:"The power 50 kHz away, in dBc. It is -65 above 700 MHz."`
	Adjacent75   float64 `toml:"adjacent_75" range:"-120,0" help:"The power 75 kHz away, in dBc. It is -65 above 700 MHz."`
	AdjacentRamp float64 `toml:"adjacent_ramp" range:"-120,0" help:"The peak 25 kHz away during the ramps, in dBc. It is -45 for classes 4 and 4L."`
	Floor        float64 `toml:"floor" range:"-150,0" help:"With a power calibration, no limit on idle or adjacent power is tighter than this many dBm."`

	GMSKTiming    float64 `toml:"gmsk_timing" range:"0,80" help:"TETRAPOL: how many bits a frame may be early or late."`
	GMSKFrequency float64 `toml:"gmsk_frequency" range:"0,10000" help:"TETRAPOL: the frequency error of a frame, in Hz."`
	PhaseRMS      float64 `toml:"gmsk_phase_rms" range:"0,180" help:"TETRAPOL: the RMS phase error of a frame, in degrees."`
	PhasePeak     float64 `toml:"gmsk_phase_peak" range:"0,180" help:"TETRAPOL: the peak phase error, in degrees."`
	Deviation     float64 `toml:"gmsk_deviation" range:"0,2000" help:"TETRAPOL: how many Hz the deviation may be from 2000."`
}

// DefaultLimits is the table with no key set.
func DefaultLimits() Limits {
	return Limits{
		Timing: 0.25, Frequency: 100, EVMRMS: 0.10, EVMPeak: 0.30, Carrier: 0.05,
		PowerTolerance: 2, RampUp: 6, RampDown: 3, Idle: -70,
		Adjacent25: -60, Adjacent50: -70, Adjacent75: -70, AdjacentRamp: -50, Floor: -36,
		GMSKTiming: 0.5, GMSKFrequency: 200, PhaseRMS: 5, PhasePeak: 20, Deviation: 100,
	}
}

// Calibration is the table [calibration]: what is known of the path from the
// handset to the samples. The zero value knows nothing.
type Calibration struct {
	Level     float64       `toml:"level" range:"-150,60" help:"The power in dBm of a known signal at the handset's connector."`
	Reading   float64       `toml:"reading" range:"-150,0" help:"The power in dBFS that this signal was measured as. With 0, there is no calibration and no figure in dBm."`
	Frequency float64       `toml:"frequency" range:"-3000,3000" help:"The frequency error in Hz that a signal exactly on frequency was measured as. It is taken off every reading."`
	Delay     time.Duration `toml:"delay" range:"-5ms,5ms" help:"How late a burst exactly on time was measured as. It is taken off every timing error."`
}

// HasPower reports whether levels can be given in dBm.
func (c Calibration) HasPower() bool { return c.Reading != 0 }

// WithFullScale falls back on the level in dBm that reads as 0 dBFS, unless that is 0.
func (c Calibration) WithFullScale(dBm float64) Calibration {
	if !c.HasPower() && dBm != 0 {
		c.Level, c.Reading = dBm-1, -1
	}
	return c
}
