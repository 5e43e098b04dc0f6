package tetra

import "github.com/pmrbench/pmrbench/testsuite/tp"

var options []*tp.Option

func option(name string, usual bool, help string) *tp.Option {
	o := &tp.Option{Name: name, Default: usual, Help: help}
	options = append(options, o)
	return o
}

// The questions of the PICS. A default is the reference handset's answer when no
// purpose needs another.
var (
	individualCall   = option("individual_call", true, "Makes and takes individual calls with hook signalling.")
	receivesText     = option("receives_text", true, "Takes user defined short data.")
	sendsText        = option("sends_text", true, "Sends user defined short data, of 100 characters or more.")
	receivesStatus   = option("receives_status", true, "Takes status messages.")
	sendsStatus      = option("sends_status", true, "Sends status messages.")
	userRegistration = option("user_registration", true, "Registers when its user asks.")
	groupAttachment  = option("group_attachment", true, "Attaches its talk group when it registers.")

	sendsAcknowledged    = option("sends_acknowledged", true, "Sends BL-DATA, and sends it again under T.251 and N.252.")
	receivesAcknowledged = option("receives_acknowledged", true, "Takes BL-DATA and BL-ADATA.")
	sendsUDATA           = option("sends_unacknowledged", true, "Can be made to send a text in BL-UDATA, repeated under N.253.")
	receivesUDATA        = option("receives_unacknowledged", true, "Takes BL-UDATA.")
	sendsFCS             = option("sends_acknowledged_fcs", false, "Puts an FCS on BL-DATA and BL-ADATA.")
	sendsUDATAFCS        = option("sends_unacknowledged_fcs", false, "Puts an FCS on BL-UDATA.")
	receivesFCS          = option("receives_fcs", true, "Checks the FCS of basic link PDUs.")

	minimumMode = option("minimum_mode", false, "Supports the minimum mode procedures.")
)
