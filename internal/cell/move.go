package cell

import "github.com/pmrbench/pmrbench/radio"

// Move puts a cell that has been stopped on another device, tuned as the last was,
// such as a rig's after a new alignment. Its slot numbers and links go on.
func (c *Cell) Move(device radio.Device) error {
	c.air.epoch = c.next
	scheduler, err := radio.NewScheduler(device, c.air, timing(c.config.Lead))
	if err == nil {
		c.device, c.scheduler = device, scheduler
	}
	return err
}
