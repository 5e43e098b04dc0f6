package rf

import "math"

// Record is what was measured of one burst. What could not be measured, or does not
// apply to the air interface, is nil. Every number is finite.
type Record struct {
	Air Air `json:"air"`
	// Burst is CB, NUB, SB, NDB, DSB or DNB; or for TETRAPOL frame, or unframed for a
	// frame's worth of bits whose start is not known.
	Burst string `json:"burst"`
	// SN1 is the index at which the first data symbol peaks, and Time the same in seconds.
	SN1  float64 `json:"sn1_sample"`
	Time float64 `json:"time_s"`
	// Timing is how many symbols late the burst is. It needs a slot clock.
	Timing    *float64 `json:"timing_error_symbols,omitempty"`
	Frequency float64  `json:"freq_error_hz"`

	// The vector errors include the noise. These three are fractions.
	EVMRMS  float64 `json:"evm_rms"`
	EVMPeak float64 `json:"evm_peak"`
	Carrier float64 `json:"residual_carrier"`

	PhaseRMS  *float64 `json:"phase_error_rms_deg,omitempty"`
	PhasePeak *float64 `json:"phase_error_peak_deg,omitempty"`
	Deviation *float64 `json:"deviation_hz,omitempty"`

	Power    float64  `json:"power_dbfs"`
	PowerDBm *float64 `json:"power_dbm,omitempty"`
	// EsN0 counts distortion as noise. Noise is the level in a silence near the burst.
	EsN0  float64  `json:"esn0_db"`
	Noise *float64 `json:"noise_dbc,omitempty"`

	// Idle is the power just outside the mask's ramps, where no other burst adjoins.
	Idle *float64 `json:"idle_dbc,omitempty"`
	// Adjacent has the channels that the sample rate takes in, if Detail asks for them.
	Adjacent []Channel `json:"adjacent,omitempty"`

	// The plots are there if Detail asks for them.
	Constellation [][2]float32 `json:"constellation,omitempty"`
	Profile       *Curve       `json:"profile,omitempty"`  // dBc against symbols from SN0
	Spectrum      *Curve       `json:"spectrum,omitempty"` // dBc in 1 kHz against Hz

	symbols int
	ramps   *ramps
}

// Channel is the power in an adjacent channel.
type Channel struct {
	Offset float64 `json:"offset_hz"`
	Power  float64 `json:"power_dbc"`
	// RampPeak is the highest power while the burst ramps up or down, at ±25 kHz.
	RampPeak *float64 `json:"ramp_peak_dbc,omitempty"`
}

// Curve is levels in dB at even steps.
type Curve struct {
	First float64   `json:"first"`
	Step  float64   `json:"step"`
	DB    []float32 `json:"db"`
}

func newCurve(first, step float64, powers []float64, reference float64) *Curve {
	c := &Curve{First: first, Step: step, DB: make([]float32, len(powers))}
	for i, p := range powers {
		c.DB[i] = float32(round(decibels(p/reference), 1))
	}
	return c
}

// silence is the lowest level reported, in dB.
const silence = -200

// decibels takes a ratio of powers.
func decibels(ratio float64) float64 {
	if !(ratio > 0) {
		return silence
	}
	return round(min(max(10*math.Log10(ratio), silence), -silence), 2)
}

func linear(dB float64) float64 { return math.Pow(10, dB/10) }

// round keeps the digits that mean nothing out of JSON.
func round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(x*scale)/scale + 0 // and not -0
}
