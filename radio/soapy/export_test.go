package soapy

// KeepFromStart keeps the samples that come before the first Read.
func (d *Device) KeepFromStart() { d.rx.wanted.Store(true) }
