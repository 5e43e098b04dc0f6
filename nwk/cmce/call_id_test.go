package cmce

import "testing"

func TestCallOf(t *testing.T) {
	for _, c := range []struct {
		pdu Downlink
		id  CallID
		has bool
	}{
		{DTxWait{Call: 7}, 7, true},
		{UDisconnect{}, DummyCall, true},
		{FunctionNotSupported{HasCall: true, Call: 9}, 9, true},
		{FunctionNotSupported{}, DummyCall, false},
		{DStatus{}, DummyCall, false},
		{nil, DummyCall, false},
	} {
		if id, has := CallOf(c.pdu); id != c.id || has != c.has {
			t.Errorf("%T: got %d, %v; want %d, %v", c.pdu, id, has, c.id, c.has)
		}
	}
}
