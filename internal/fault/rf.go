package fault

var rfCatalogue Catalogue

// RF lists the defects of the TETRA V+D handset's radio hardware, which the bench
// check catches.
func RF() Catalogue { return rfCatalogue }

// Defects of the transmitter and the receiver.
var (
	Late         = rfCatalogue.Define("late", "sends half a symbol late")
	OffFrequency = rfCatalogue.Define("off-frequency", "sends 180 Hz high")
	Distorted    = rfCatalogue.Define("distorted", "drives its amplifier into compression, which also splatters")
	CarrierLeak  = rfCatalogue.Define("carrier-leak", "has a modulator that lets 8 % of the carrier through")
	Weak         = rfCatalogue.Define("weak", "sends 5 dB too little")
	SlowRamp     = rfCatalogue.Define("slow-ramp", "is still ramping down when it should be silent")
	Overshoot    = rfCatalogue.Define("overshoot", "overshoots by 8 dB as it ramps up")
	KeyClicks    = rfCatalogue.Define("key-clicks", "switches its amplifier on and off with no ramp")
	Deaf         = rfCatalogue.Define("deaf", "has lost 12 dB ahead of its receiver")
)
