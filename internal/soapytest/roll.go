package soapytest

// Roll moves a manual clock on, and Start with it, so that a receiver which is
// opened later begins at the present.
func (a *Air) Roll(samples int64) { a.store(clockStart, a.load(clockStart)+samples) }
