package lmac

import "github.com/pmrbench/pmrbench/phy/ident"

// DirectScrambling is the DM colour code of a direct mode transmission: the last
// six bits of the MNI in its header, then its source address (EN 300 396-2 clause 8).
func DirectScrambling(network ident.MNI, source ident.SSI) Scrambling {
	return Scrambling(network.MNC&0x3F)<<24 | Scrambling(source)
}
