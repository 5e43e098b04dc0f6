// Package burst builds TETRA bursts and takes them apart (EN 300 392-2, 9.4.4).
package burst

// Kind is a burst's layout together with its training sequence.
type Kind uint8

// The kinds of burst. Training sequence n says that one logical channel fills
// the burst, p that it is split into two half-slot channels.
const (
	None          Kind = iota // nothing was found where a burst could be
	Sync                      // synchronisation downlink burst
	Downlink                  // normal downlink burst, sequence n
	DownlinkSplit             // normal downlink burst, sequence p
	Uplink                    // normal uplink burst, sequence n
	UplinkSplit               // normal uplink burst, sequence p
	Control                   // control uplink burst
	DirectSync                // direct mode synchronisation burst
	Direct                    // direct mode normal burst, sequence n
	DirectSplit               // direct mode normal burst, sequence p
)

// Received is a burst as a receiver heard it. A soft bit is positive for 0,
// negative for 1, and larger the surer it is.
type Received struct {
	Kind Kind
	// AACH is the broadcast block of a downlink burst.
	AACH [30]int8
	// Data is block 1, then block 2: 120 + 216 bits of a Sync or DirectSync burst,
	// 168 bits of a Control burst, 216 + 216 bits of the others.
	Data [432]int8
	// SN1 is where the first data symbol peaks, in samples from the start of
	// the stream. In a bit stream it is the offset of the burst's first bit.
	SN1 float64
	// Resync is set on a downlink burst that is not known to lie one slot after
	// the one before: the first after a lock or a slip.
	Resync bool

	FrequencyError float64 // Hz
	Power          float64 // dB relative to a mean sample power of 1
	SNR            float64 // estimated Es/N0, dB
}
