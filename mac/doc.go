// Package mac is the upper MAC of TETRA V+D (EN 300 392-2 clauses 21.4 and 23):
// its PDUs, the mapping of blocks to bursts, and the machines of both ends, BS
// and MS. Each machine takes a slot and gives a slot; neither reads a clock.
//
// It covers π/4-DQPSK on one carrier with single-slot channels, in clear.
package mac
