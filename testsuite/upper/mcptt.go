package upper

import "fmt"

// The requests that only an MCPTT client or its LTE network knows.
type (
	// MCPTTCall starts a pre-arranged group call.
	MCPTTCall struct{ Group string }
	// MCPTTAskPosition asks the server for the floor request's place in the queue.
	MCPTTAskPosition struct{}
	// MCPTTShowsGranted asks whether the last floor request was shown as granted.
	MCPTTShowsGranted struct{}
	// MCPTTShowsDenied asks whether the last floor request was shown as denied.
	MCPTTShowsDenied struct{}
	// MCPTTShowsQueued asks whether the last floor request was shown as queued.
	MCPTTShowsQueued struct{}
	// MCPTTSetCells switches one LTE cell of TS 36.579-1, 5.4.9 on, and the others off.
	MCPTTSetCells struct{ On int }
)

func (r MCPTTCall) String() string {
	return fmt.Sprintf("Make a pre-arranged group call to %s.", r.Group)
}

func (MCPTTAskPosition) String() string { return "Make the handset ask for its position in the queue." }

func (MCPTTShowsGranted) String() string {
	return "Since PTT was last pressed, has the handset shown or sounded that the floor is granted?"
}

func (MCPTTShowsDenied) String() string {
	return "Since PTT was last pressed, has the handset shown or sounded that the floor is denied?"
}

func (MCPTTShowsQueued) String() string {
	return "Since PTT was last pressed, has the handset shown or sounded that the request is queued?"
}

func (r MCPTTSetCells) String() string {
	return fmt.Sprintf("Set LTE cell %d to -79 dBm/15 kHz, and switch the other cells off.", r.On)
}

func (MCPTTCall) request()         {}
func (MCPTTAskPosition) request()  {}
func (MCPTTShowsGranted) request() {}
func (MCPTTShowsDenied) request()  {}
func (MCPTTShowsQueued) request()  {}
func (MCPTTSetCells) request()     {}
