package dmo

import "time"

// Errors makes the bench a tp.Lossy. It reads no symptoms from the air: a block that
// fails its check is a Doubt, and one that vanishes is known only to the virtual air.
func (b *bench) Errors(time.Duration) string { return b.site.Losing() }
