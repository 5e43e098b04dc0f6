package config

import "github.com/pmrbench/pmrbench/internal/polprofile"

// UplinkOffset is how many bits after the downlink's frame the TETRAPOL profile has the uplink's.
func (c *Config) UplinkOffset() int {
	profile, _ := c.profile("tetrapol.profile", c.TETRAPOL.Network.Profile) // Build reports a bad one
	if profile == nil {
		profile = polprofile.BuiltIn()
	}
	return profile.MAC.Burst.UplinkOffset
}
