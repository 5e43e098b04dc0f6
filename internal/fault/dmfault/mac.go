package dmfault

// Faults in building and reading MAC PDUs.
var (
	FillNotIndicated      = define("fill-not-indicated", "adds fill bits to a DSB and does not indicate them")
	FillAllZeros          = define("fill-all-zeros", "does not begin the fill bits of a DSB with a 1")
	KeepsFillBits         = define("keeps-fill-bits", "leaves fill bits on, and drops the message as too long")
	StripsTooMuch         = define("strips-too-much", "deletes one bit more than the fill bits")
	SetupInNormalBurst    = define("setup-in-normal-burst", "sends DM-SETUP on stolen slots")
	ClaimsChannelB        = define("claims-channel-b", "says that it uses channel B")
	GroupAsPseudo         = define("group-as-pseudo", "marks a group address as a pseudo SSI")
	GroupAddressTruncated = define("group-address-truncated", "sends only the low octet of a group address")
	WrongMNI              = define("wrong-mni", "sends an MNI of 0")
	CountdownStuck        = define("countdown-stuck", "sends the first frame countdown in every repeat")
	AnswersInNormalBurst  = define("answers-in-normal-burst", "sends DM-CONNECT in a DNB")
	SkipsLastRepeat       = define("skips-last-repeat", "leaves out the frame with countdown 0")
	RepeatsAfterZero      = define("repeats-after-zero", "repeats a set-up for a frame after countdown 0")
	NoFragmentationFlag   = define("no-fragmentation-flag", "does not set the fragmentation flag")
	EndSentAsFrag         = define("end-sent-as-frag", "sends its last fragment as DMAC-FRAG")
	GapAfterFirstFragment = define("gap-after-first-fragment", "leaves two frames out after its first fragment")
	LosesMiddleFragments  = define("loses-middle-fragments", "joins DMAC-SYNC and DMAC-END, but no DMAC-FRAG")
)

// Faults in holding the channel.
var (
	OccupiedSkipsFrame18      = define("occupied-skips-frame-18", "sends no DM-OCCUPIED in frame 18")
	OccupiedInSlot4           = define("occupied-in-slot-4", "sends DM-OCCUPIED in slot 4 instead of slot 3")
	OccupiedWrongSource       = define("occupied-wrong-source", "puts another source address in DM-OCCUPIED")
	OccupiedWrongMNI          = define("occupied-wrong-mni", "puts another MNI in DM-OCCUPIED")
	OccupiedForbidsPreemption = define("occupied-forbids-preemption", "clears the pre-emption flag in DM-OCCUPIED")
	ReservedOnlyInSlot3       = define("reserved-only-in-slot-3", "sends no DM-RESERVED in slot 1")
	ReservedWrongPriority     = define("reserved-wrong-priority", "puts another priority level in DM-RESERVED")
	ReservedForbidsRequests   = define("reserved-forbids-requests", "clears the requests flag in DM-RESERVED")
	ReservedForbidsChangeover = define("reserved-forbids-changeover", "clears the changeover requests flag in DM-RESERVED")
	ReservationStopsEarly     = define("reservation-stops-early", "sends no DM-RESERVED with 0 remaining")
	ReservationNotCounted     = define("reservation-not-counted", "does not count the reservation time down")
	ReservationNeverEnds      = define("reservation-never-ends", "goes on sending DM-RESERVED with 0 remaining")
	NoSDSOccupied             = define("no-sds-occupied", "sends no DM-SDS OCCUPIED between fragments")
	SDSOccupiedOnlyInSlot3    = define("sds-occupied-only-in-slot-3", "sends no DM-SDS OCCUPIED in slot 1 of frame 18")
)

// Faults of random access.
var (
	RequestInNormalBurst   = define("request-in-normal-burst", "sends its requests in a DNB")
	RequestToGroup         = define("request-to-group", "addresses its requests to the call's destination, not to the master")
	DN213TooFew            = define("dn213-too-few", "makes one attempt fewer than DN213")
	DN213TooMany           = define("dn213-too-many", "makes one attempt more than DN213")
	EmergencyNotDoubled    = define("emergency-not-doubled", "makes only DN213 attempts in an emergency")
	IgnoresTimingRejection = define("ignores-timing-rejection", "goes on asking after a DM-TIMING ACK that rejects")
	AcceptsLate            = define("accepts-late", "answers DM-PREEMPT only after DT211")
	AcceptInNormalBurst    = define("accept-in-normal-burst", "sends DM-PRE ACCEPT in no DSB")
	AcceptChangesInRepeat  = define("accept-changes-in-repeat", "changes DM-PRE ACCEPT in its last repeat")
)
