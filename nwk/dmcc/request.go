package dmcc

import "github.com/pmrbench/pmrbench/mac/dmmac"

// TxRequest is DM-TX REQUEST, which asks for changeover during a reservation.
type TxRequest struct {
	Requirement
	Priority Priority `pdu:"priority_level,2"`
}

// Type is the message type.
func (TxRequest) Type() dmmac.MessageType { return dmmac.TxRequest }

// TxAccept is DM-TX ACCEPT, which grants changeover.
type TxAccept struct {
	Announcement
}

// Type is the message type.
func (TxAccept) Type() dmmac.MessageType { return dmmac.TxAccept }

// Preempt is DM-PREEMPT, which asks for a busy channel.
type Preempt struct {
	Perceived ChannelState `pdu:"perceived_channel_state,2"`
	Requirement
	Purpose
	Priority Priority `pdu:"priority_level,2"`
}

// Type is the message type.
func (Preempt) Type() dmmac.MessageType { return dmmac.Preempt }

// PreAccept is DM-PRE ACCEPT, which grants pre-emption.
type PreAccept struct {
	Announcement
	Purpose
}

// Type is the message type.
func (PreAccept) Type() dmmac.MessageType { return dmmac.PreAccept }

// Reject is DM-REJECT, which refuses a request or short data.
type Reject struct {
	Cause uint8 `pdu:"reject_cause,4"`
}

// Type is the message type.
func (Reject) Type() dmmac.MessageType { return dmmac.Reject }

// TimingRequest is DM-TIMING REQUEST, which asks the master to move its slots.
type TimingRequest struct {
	Adjustment Adjustment `pdu:"timing_adjustment,12"`
}

// Type is the message type.
func (TimingRequest) Type() dmmac.MessageType { return dmmac.TimingRequest }

// TimingAck is DM-TIMING ACK, which answers DM-TIMING REQUEST.
type TimingAck struct {
	Accepted bool `pdu:"timing_acceptance_flag,1"`
	Announcement
}

// Type is the message type.
func (TimingAck) Type() dmmac.MessageType { return dmmac.TimingAck }
