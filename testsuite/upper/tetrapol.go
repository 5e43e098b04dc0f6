package upper

import (
	"fmt"
	"strings"
)

// PolState is a state of a TETRAPOL terminal that its user can see.
type PolState string

// The states that a user is asked about, each worded to follow "Is the terminal".
const (
	PolNotRegistered PolState = "switched on but not registered"
	PolIdle          PolState = "registered and idle"
	PolWaiting       PolState = "still waiting for the network"
	PolOnTraffic     PolState = "on a traffic channel"
)

// The requests to a TETRAPOL terminal. An address is an RFSI of nine digits. A
// priority is a word such as "routine" or "flash"; if empty, it is the terminal's own choice.
type (
	// PolCall starts a private call, to one party or to several.
	PolCall struct {
		To       []string
		Priority string
		// Hook is how the called terminal is to answer: "ring", "automatic" or
		// "automatic with tone". If empty, it is the terminal's own choice.
		Hook string
		// UserPriority sends the user's own priority with the call.
		UserPriority bool
	}
	// PolTransfer hands the call over to another party.
	PolTransfer struct{ To, Priority string }
	// PolReleaseCall clears the private call of another terminal.
	PolReleaseCall struct{ Party, Priority string }
	// PolIntrude joins the private call of another terminal.
	PolIntrude struct{ Party string }
	// PolCancel abandons the request that the terminal is working on.
	PolCancel struct{}
	// PolRespond accepts or rejects the waiting call or the emergency that is shown.
	PolRespond struct{ Accept bool }

	// PolSetUpChannel sets an open channel up, for the groups if there are any.
	PolSetUpChannel struct {
		Coverage uint8
		Priority string
		Groups   []uint16
	}
	// PolReleaseChannel releases an open channel.
	PolReleaseChannel struct {
		Coverage uint8
		Priority string
	}
	// PolSelectChannel selects an open channel. If it is not on offer, it does nothing.
	PolSelectChannel struct{ Coverage uint8 }
	// PolSelectTalkgroup selects a talkgroup. If it is not on offer, it does nothing.
	PolSelectTalkgroup struct{ Group uint16 }

	// PolSignalEmergency signals an emergency to the dispatcher, or with Remote
	// asks by short datagram for an emergency open channel.
	PolSignalEmergency struct{ Remote bool }
	// PolSetUpEmergency sets an emergency open channel up.
	PolSetUpEmergency struct{}
	// PolReleaseEmergency releases the emergency open channel of the cell.
	PolReleaseEmergency struct{}
	// PolSelectEmergency selects the emergency open channel. If it is not on offer, it does nothing.
	PolSelectEmergency struct{}

	// PolDataTerminal connects or disconnects the user data terminal (UDT).
	PolDataTerminal struct{ Connected bool }
	// PolSendData sends a text from the data terminal, in packet mode.
	PolSendData struct{ Text string }
	// PolSendDatagram sends a text as a short datagram.
	PolSendDatagram struct{ To, Text string }
	// PolForward starts call forwarding, or with no address stops it.
	PolForward struct{ To string }
	// PolInterruptPower takes the power away without switching off, and restores it.
	PolInterruptPower struct{}

	// PolShowsState asks whether the terminal is in a state.
	PolShowsState struct{ State PolState }
	// PolShowsText asks whether the terminal or its data terminal has received a text.
	PolShowsText struct{ Text string }
)

// polOrder ends an order with the priority, if there is one.
func polOrder(order, priority string) string {
	if priority != "" {
		order += ", at " + priority + " priority"
	}
	return order + "."
}

func (r PolCall) String() string {
	order := "Call " + strings.Join(r.To, " and ")
	if r.Hook != "" {
		order += fmt.Sprintf(", with the hook mode %q", r.Hook)
	}
	if r.UserPriority {
		order += ", with the user priority option"
	}
	return polOrder(order, r.Priority)
}

func (r PolTransfer) String() string { return polOrder("Transfer the call to "+r.To, r.Priority) }
func (r PolReleaseCall) String() string {
	return polOrder("Release the call of terminal "+r.Party, r.Priority)
}
func (r PolIntrude) String() string { return "Intrude in the call of terminal " + r.Party + "." }
func (PolCancel) String() string    { return "Cancel the request." }

func (r PolRespond) String() string {
	if r.Accept {
		return "Accept the waiting call or the emergency, if the terminal shows one."
	}
	return "Reject the waiting call or the emergency, if the terminal shows one."
}

func (r PolSetUpChannel) String() string {
	order := fmt.Sprintf("Set up open channel %d", r.Coverage)
	if len(r.Groups) > 0 {
		order += fmt.Sprintf(" for the groups %d", r.Groups)
	}
	return polOrder(order, r.Priority)
}

func (r PolReleaseChannel) String() string {
	return polOrder(fmt.Sprintf("Release open channel %d", r.Coverage), r.Priority)
}

func (r PolSelectChannel) String() string {
	return fmt.Sprintf("Select open channel %d, if the terminal offers it.", r.Coverage)
}

func (r PolSelectTalkgroup) String() string {
	return fmt.Sprintf("Select talkgroup %d, if the terminal offers it.", r.Group)
}

func (r PolSignalEmergency) String() string {
	if r.Remote {
		return "Ask for a remote emergency open channel."
	}
	return "Signal an emergency to the dispatcher."
}

func (PolSetUpEmergency) String() string   { return "Set up an emergency open channel." }
func (PolReleaseEmergency) String() string { return "Release the emergency open channel." }
func (PolSelectEmergency) String() string {
	return "Select the emergency open channel, if the terminal offers it."
}

func (r PolDataTerminal) String() string {
	if r.Connected {
		return "Connect the data terminal, unless it is connected."
	}
	return "Disconnect the data terminal, if one is connected."
}

func (r PolSendData) String() string { return fmt.Sprintf("Send %q from the data terminal.", r.Text) }
func (r PolSendDatagram) String() string {
	return fmt.Sprintf("Send the short datagram %q to %s.", r.Text, r.To)
}

func (r PolForward) String() string {
	if r.To == "" {
		return "Stop call forwarding."
	}
	return "Forward calls to " + r.To + "."
}

func (PolInterruptPower) String() string {
	return "Take the power away without switching off, then restore it and switch on if need be."
}

func (r PolShowsState) String() string { return "Is the terminal " + string(r.State) + "?" }
func (r PolShowsText) String() string {
	return fmt.Sprintf("Has the terminal, or its data terminal, received %q?", r.Text)
}

func (PolCall) request()             {}
func (PolTransfer) request()         {}
func (PolReleaseCall) request()      {}
func (PolIntrude) request()          {}
func (PolCancel) request()           {}
func (PolRespond) request()          {}
func (PolSetUpChannel) request()     {}
func (PolReleaseChannel) request()   {}
func (PolSelectChannel) request()    {}
func (PolSelectTalkgroup) request()  {}
func (PolSignalEmergency) request()  {}
func (PolSetUpEmergency) request()   {}
func (PolReleaseEmergency) request() {}
func (PolSelectEmergency) request()  {}
func (PolDataTerminal) request()     {}
func (PolSendData) request()         {}
func (PolSendDatagram) request()     {}
func (PolForward) request()          {}
func (PolInterruptPower) request()   {}
func (PolShowsState) request()       {}
func (PolShowsText) request()        {}
