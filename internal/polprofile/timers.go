package polprofile

import "time"

// Timer names an application timer of the terminal (PAS 0001-3-1).
type Timer string

type timer struct {
	name  Timer
	value time.Duration
	help  string
}

// timers has the built-in values, which are all invented.
var timers []timer

func define(name Timer, seconds int, help string) Timer {
	timers = append(timers, timer{name, time.Duration(seconds) * time.Second, help})
	return name
}

// The timers that the conformance tests name.
var (
	T504 = define("T504", 15, "From D_INFORMATION_DELIVERY to its end.")
	T710 = define("T710", 30, "How long an incoming call rings.")
	T711 = define("T711", 15, "From U_CALL_ANSWER to the conversation.")
	T712 = define("T712", 30, "From the D_ACK of U_CALL_SETUP to the conversation.")
	T714 = define("T714", 15, "From the D_ACK of U_CALL_INTRUSION_PC to the conversation.")
	T717 = define("T717", 15, "From the D_ACK of U_CALL_RELEASE to the challenge.")
	T718 = define("T718", 16, "From answering that challenge to the outcome.")
	T730 = define("T730", 120, "How long a registered terminal stays quiet before U_LOCATION_ACTIVITY.")
	T750 = define("T750", 20, "From U_ECH_SETUP until the channel is listed.")
	T752 = define("T752", 30, "How long the user can join a notified emergency open channel.")
	T753 = define("T753", 15, "From the D_ACK of U_ECH_CLOSE to the challenge.")
	T754 = define("T754", 16, "From answering that challenge to the outcome.")
	T757 = define("T757", 15, "From an emergency U_SHORT_DATA until the channel is listed.")
	T758 = define("T758", 15, "From U_ECH_ACTIVATION to its answer.")
	T75A = define("T75A", 20, "From U_EMERGENCY_REQ to its outcome.")
	T75C = define("T75C", 25, "From D_EMERGENCY_ACK to a notification or a call.")
	T75D = define("T75D", 18, "From that notification until the channel is listed.")
	T770 = define("T770", 15, "From the D_ACK of U_OCH_SETUP to the challenge.")
	T772 = define("T772", 16, "From answering that challenge to the outcome.")
	T773 = define("T773", 15, "From U_GROUP_ACTIVATION to its answer.")
	T775 = define("T775", 16, "From answering the challenge of an open channel release to the outcome.")
	T777 = define("T777", 15, "From the D_ACK of U_OCH_RELEASE to the challenge.")
	T779 = define("T779", 30, "How long the user can join a notified crisis open channel.")
	T780 = define("T780", 15, "From the D_ACK of U_DATA_REQUEST to the challenge.")
	T787 = define("T787", 16, "From U_AUTHENTICATION or U_DATA_DOWN_ACCEPT to the start of the transfer.")
)
