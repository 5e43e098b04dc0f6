package site

import (
	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Fading is the air's propagation model, unless it is static.
func Fading(air tp.Air) (model fading.Model, fades bool) {
	model, err := fading.Parse(air.Fading)
	return model, err == nil
}

// fade gives a port of the virtual air a fading of its own.
func (s *Site) fade(port virtual.Port) virtual.Port {
	if model, fades := Fading(s.plan.Air); fades {
		s.faded++
		port.Channel = fading.NewTransmission(model, s.plan.Carriers[0].TX, s.plan.Rate, s.plan.Seed+s.faded)
	}
	return port
}

// fadeRig fades what a rig sends, if the air asks for that.
func (s *Site) fadeRig(devices []radio.Device) {
	if model, fades := Fading(s.plan.Air); fades && s.plan.Air.FadeRig {
		for i, device := range devices {
			devices[i] = fading.Downlink(device, model, s.plan.Carriers[i].TX, s.plan.Seed+uint64(i))
		}
	}
}
