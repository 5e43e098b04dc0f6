package virtual

// Leak makes the open radios of a name hear their own transmissions, as a rig does
// that sends and receives on one frequency: gain dB more strongly than others hear them.
func (a *Air) Leak(name string, gain float64) {
	for _, r := range a.radios {
		if r.port.Name == name {
			r.paths = append(r.paths, newPath(r, r, gain))
		}
	}
}
