package upper

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// Requests for data services. A handset has no keys for them: they need its
// maker's test interface.
type (
	// LinkOpen sets up an acknowledged advanced link.
	LinkOpen struct{}
	// LinkClose disconnects the advanced link.
	LinkClose struct{}
	// DataSend sends one SDU of any content over the open advanced link. Its
	// length, which leaves out the FCS, need only be roughly as asked.
	DataSend struct{ Octets int }
	// PacketSend sends a packet by the connectionless network protocol, SCLNP.
	PacketSend struct {
		To   ident.SSI
		Text string
	}
)

func (LinkOpen) String() string {
	return "Make the handset open an acknowledged advanced link, through its test interface."
}

func (LinkClose) String() string {
	return "Make the handset disconnect its advanced link, through its test interface."
}

func (r DataSend) String() string {
	return fmt.Sprintf("Make the handset send one SDU of about %d octets, of any content, over its advanced link.", r.Octets)
}

func (r PacketSend) String() string {
	return fmt.Sprintf("Send a connectionless (SCLNP) packet that holds %q to %d.", r.Text, r.To)
}

func (LinkOpen) request()   {}
func (LinkClose) request()  {}
func (DataSend) request()   {}
func (PacketSend) request() {}
