package dmo

import "time"

// Errors makes the bench a tp.Lossy. It reads no symptoms from the air: a block that
// fails its check is a Doubt, and one that vanishes leaves no trace.
func (b *bench) Errors(time.Duration) string { return "" }
