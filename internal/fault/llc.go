package fault

// Faults of the basic link's sender.
var (
	VSStartsAt1        = define("vs-starts-at-1", "numbers its first SDU 1")
	VSStuck            = define("vs-stuck", "numbers every SDU 0")
	AlwaysSendsADATA   = define("always-sends-adata", "sends BL-ADATA with nothing to acknowledge")
	IgnoresPlainAck    = define("ignores-plain-ack", "does not take a BL-ACK without data as an acknowledgement")
	IgnoresAckWithData = define("ignores-ack-with-data", "does not take a BL-ACK with data as an acknowledgement")
	IgnoresAckInADATA  = define("ignores-ack-in-adata", "does not take BL-ADATA as an acknowledgement")
	NoRetransmission   = define("no-retransmission", "never sends BL-DATA again")
	ResendFlipsNS      = define("resend-flips-ns", "sends BL-DATA again under a new number")
	ResendsAsADATA     = define("resends-as-adata", "sends BL-DATA again as BL-ADATA, with an old acknowledgement")
	T251Short          = define("t251-short", "sends BL-DATA again after 2 frames")
	T251Long           = define("t251-long", "sends BL-DATA again after 12 frames")
	FCSNotInverted     = define("fcs-not-inverted", "leaves out the last inversion of the FCS")
	FCSWrongWhenShort  = define("fcs-wrong-when-short", "presets the whole FCS register for an SDU of under 32 bits")
	UDATASentAsDATA    = define("udata-sent-as-data", "sends unacknowledged data in BL-DATA")
	UDATANotRepeated   = define("udata-not-repeated", "sends BL-UDATA once, whatever N.253 is")
	UDATATooOften      = define("udata-too-often", "repeats BL-UDATA N.253 + 1 times")
)

// Faults of the basic link's receiver.
var (
	DATANotAcked       = define("data-not-acked", "does not acknowledge BL-DATA")
	ADATANotAcked      = define("adata-not-acked", "does not acknowledge BL-ADATA")
	AckNextExpected    = define("ack-next-expected", "acknowledges with the number that it expects next")
	AckAlways0         = define("ack-always-0", "acknowledges every SDU with number 0")
	RejectsGoodFCS     = define("rejects-good-fcs", "drops every PDU that has an FCS")
	FCSNotChecked      = define("fcs-not-checked", "takes an SDU whose FCS is wrong")
	AcksBadFCS         = define("acks-bad-fcs", "drops an SDU whose FCS is wrong, but acknowledges it")
	DeliversBadFCS     = define("delivers-bad-fcs", "does not acknowledge an SDU whose FCS is wrong, but delivers it")
	UDATAOnlyForGroups = define("udata-only-for-groups", "drops BL-UDATA to its individual address")
)
