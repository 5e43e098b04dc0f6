package dmfault

// Faults of the short data service.
var (
	DataAlwaysAcknowledged = define("data-always-acknowledged", "sends DM-SDS DATA when DM-SDS UDATA is asked for")
	DataNeverAcknowledged  = define("data-never-acknowledged", "sends DM-SDS UDATA when DM-SDS DATA is asked for")
	DataNotWithinCall      = define("data-not-within-call", "marks short data within a call as stand-alone")
	NoDataInReservation    = define("no-data-in-reservation", "drops the short data that its user sends in its reservation")
	IgnoresDataAck         = define("ignores-data-ack", "sends short data again after DM-SDS ACK")
	IgnoresDataReject      = define("ignores-data-reject", "sends short data again after DM-REJECT")
	NoDataAck              = define("no-data-ack", "does not acknowledge DM-SDS DATA")
	NegativeDataAck        = define("negative-data-ack", "acknowledges sound data as incomplete")
	UndeclaredDataInAck    = define("undeclared-data-in-ack", "puts data in DM-SDS ACK although its PICS denies that")
	DataEndsCall           = define("data-ends-call", "leaves the call after short data within it")
	OmitsFCS               = define("omits-fcs", "sends no FCS although it is programmed to")
	SendsWrongFCS          = define("sends-wrong-fcs", "sends a wrong FCS")
	RefusesGoodFCS         = define("refuses-good-fcs", "finds every FCS wrong")
	DN314TooMany           = define("dn314-too-many", "sends DM-SDS UDATA once more than DN314")
	DT316Short             = define("dt316-short", "waits a quarter of DT316")
	DT316Long              = define("dt316-long", "waits three times DT316")
	DT316NeverExpires      = define("dt316-never-expires", "waits for ever for DM-SDS ACK")
	DN316TooMany           = define("dn316-too-many", "makes one attempt more than DN316")
)
