package handset

// ShowsService is the handset's service indicator: it has a cell that it may use.
func (h *Handset) ShowsService() bool { return h.inService() }
