package dmmac

import "fmt"

// MessageType says which message a PDU carries. Package dmcc has their contents.
type MessageType uint8

// The message types of MS to MS operation.
const (
	Reserved MessageType = iota
	SDSOccupied
	TimingRequest
	TimingAck
	Setup MessageType = iota + 4
	SetupPres
	Connect
	Disconnect
	ConnectAck
	Occupied
	Release
	TxCeased
	TxRequest
	TxAccept
	Preempt
	PreAccept
	Reject
	Info
	SDSUData
	SDSData
	SDSAck
)

var messageNames = [...]string{
	Reserved: "DM-RESERVED", SDSOccupied: "DM-SDS OCCUPIED", TimingRequest: "DM-TIMING REQUEST", TimingAck: "DM-TIMING ACK",
	Setup: "DM-SETUP", SetupPres: "DM-SETUP PRES", Connect: "DM-CONNECT", Disconnect: "DM-DISCONNECT",
	ConnectAck: "DM-CONNECT ACK", Occupied: "DM-OCCUPIED", Release: "DM-RELEASE", TxCeased: "DM-TX CEASED",
	TxRequest: "DM-TX REQUEST", TxAccept: "DM-TX ACCEPT", Preempt: "DM-PREEMPT", PreAccept: "DM-PRE ACCEPT",
	Reject: "DM-REJECT", Info: "DM-INFO", SDSUData: "DM-SDS UDATA", SDSData: "DM-SDS DATA", SDSAck: "DM-SDS ACK",
}

func (t MessageType) String() string {
	if int(t) < len(messageNames) && messageNames[t] != "" {
		return messageNames[t]
	}
	return fmt.Sprintf("message type %d", uint8(t))
}

// announcesTraffic reports whether the message gives the colour code of a call.
func (t MessageType) announcesTraffic() bool {
	return t == Setup || t == SetupPres || t == ConnectAck || t == Occupied
}

// fromSlave reports whether the message may be sent on another station's timing.
func (t MessageType) fromSlave() bool {
	switch t {
	case Connect, Disconnect, TimingRequest, TxRequest, Preempt, Reject, SDSAck:
		return true
	}
	return false
}
