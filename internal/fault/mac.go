package fault

// Faults of random access.
var (
	AnswersOnlyInGrants   = define("answers-only-in-grants", "holds an acknowledgement back until it is granted a slot")
	AnswersInFullSlot     = define("answers-in-full-slot", "sends an acknowledgement in MAC-DATA without a grant")
	IgnoresAccessCode     = define("ignores-access-code", "makes random access under any access code")
	T205NeverExpires      = define("t205-never-expires", "keeps a random access waiting for ever")
	NuCountsRetries       = define("nu-counts-retries", "makes Nu + 1 random access transmissions")
	GivesUpEarly          = define("gives-up-early", "makes Nu - 1 random access transmissions")
	WTFixed               = define("wt-fixed", "waits 5 frames for an answer, whatever WT the cell defines")
	WTDoubled             = define("wt-doubled", "waits twice WT for an answer")
	AccessOutsideFrame18  = define("access-outside-frame-18", "makes random access in traffic frames during minimum mode")
	AccessesInMinimumMode = define("accesses-in-minimum-mode", "makes random access during minimum mode without supporting it")
	StaysInMinimumMode    = define("stays-in-minimum-mode", "keeps to frame 18 after minimum mode has ended")
)

// Faults of addressing.
var (
	IgnoresEventLabel = define("ignores-event-label", "does not know its event label as its address")
	T201Short         = define("t201-short", "forgets its event label after 15 multiframes")
	T201NeverExpires  = define("t201-never-expires", "keeps its event label for ever")
)

// Faults of fragmentation and reserved access.
var (
	LosesMiddleFragments = define("loses-middle-fragments", "leaves MAC-FRAG out when it reassembles")
	AsksTooFewSlots      = define("asks-too-few-slots", "asks for one slot, however long the rest of the SDU is")
	NoMACEnd             = define("no-mac-end", "sends the last of several fragments as MAC-FRAG")
	IgnoresGrantingDelay = define("ignores-granting-delay", "uses every grant at once")
	TakesSlotForSubslot  = define("takes-slot-for-subslot", "uses only the first subslot of a granted slot")
	StartsInSubslot      = define("starts-in-subslot", "starts a fragmented SDU in MAC-ACCESS, even in a granted slot")
	StartsInFullSlot     = define("starts-in-full-slot", "starts a fragmented SDU in MAC-DATA without a grant")
	T202Short            = define("t202-short", "gives up a fragmented SDU after 5 frames without a grant")
	T202NeverExpires     = define("t202-never-expires", "waits for ever to continue a fragmented SDU")
)
