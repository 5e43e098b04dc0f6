package fault

// Faults of mobility management and call control.
var (
	RegistersUnasked        = define("registers-unasked", "registers on a cell that does not require it")
	NoCallsUntilRegistered  = define("no-calls-until-registered", "ignores calls on a cell that needs no registration")
	NeverRegisters          = define("never-registers", "does not register at power-on")
	RegistrationSurvivesOff = define("registration-survives-off", "believes that it is still registered after a power cycle")
	IgnoresAccept           = define("ignores-accept", "goes on waiting after D-LOCATION UPDATE ACCEPT")
	ConnectsWithoutAlert    = define("connects-without-alert", "answers a call with hook signalling at once, with no U-ALERT")
)

// Faults of the short data service.
var (
	DropsText              = define("drops-text", "does not show an incoming text")
	TextLosesLastCharacter = define("text-loses-last-character", "cuts the last character off a text, coming or going")
	DropsStatus            = define("drops-status", "does not show an incoming status")
	StatusBytesSwapped     = define("status-bytes-swapped", "swaps the two octets of a status, coming or going")
	TextSentAsStatus       = define("text-sent-as-status", "sends U-STATUS when asked for a text")
	StatusSentAsSDS        = define("status-sent-as-sds", "sends a status as user data in U-SDS-DATA")
)
