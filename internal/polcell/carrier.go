package polcell

import (
	"fmt"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// carrier is the control channel or the traffic channel, with its signalling.
type carrier struct {
	cell      *Cell
	channel   polmac.Channel // SDCH or SCH
	on        bool
	fullScale float64
	air       *airInterface
	scheduler *radio.Scheduler[downlinkSlot, polframe.Burst]

	datagrams pollink.Queue
	sending   pollink.Outgoing
	frames    []polframe.Frame // what is left of it
	store     [polmac.MaxFrames]polframe.Frame
	octets    [polmac.MaxBlocks * polmac.BlockSize]byte

	heard     radio.Slot
	assembler polmac.Assembler
	polled    *Terminal  // the one that has the uplink
	answerAt  radio.Slot // where its answer is due
}

// channelFree is what an idle traffic channel sends.
var channelFree = polframe.Frame{X: 1, Block: polframe.Block(pollink.ChannelFree.Frame().Append(nil))}

func (c *Cell) newCarrier(channel polmac.Channel, device radio.Device, tuning radio.Carrier) (k *carrier, err error) {
	info := device.Info()
	if info.Rate != gmsk.Rate {
		return nil, fmt.Errorf("%s runs at %d S/s, and a TETRAPOL cell needs %d", info.Name, info.Rate, gmsk.Rate)
	}
	if err := device.Tune(tuning.RX, tuning.TX); err != nil {
		return nil, err
	}
	k = &carrier{cell: c, channel: channel, fullScale: info.FullScale, heard: -1, air: &airInterface{
		epoch: c.config.Epoch, idle: channelFree,
		modulator: gmsk.NewModulator(false, 0), receiver: polframe.NewUplinkReceiver(c.config.MAC.Burst),
	}}
	if channel == polmac.SDCH {
		k.air.access, k.air.idle = &c.config.MAC, polframe.Frame{Block: polmac.Fill(0)}
	}
	k.scheduler, err = radio.NewScheduler(keyed{device}, k.air, k.air.timing(c.config.Lead))
	return k, err
}

func (k *carrier) exchange() error { return k.scheduler.Exchange(k.transmit, k.receive) }
