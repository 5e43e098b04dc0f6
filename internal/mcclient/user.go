package mcclient

import "slices"

// Notice is something that the user is told about the floor.
type Notice uint8

// The notices.
const (
	Granted Notice = iota
	Denied
	Queued
	Revoked
	Taken
	Idle
	Unanswered
)

// Shows reports whether the user has had the notice since PTT was last pressed.
func (c *Client) Shows(n Notice) bool {
	return c.call != nil && slices.Contains(c.call.participant.notices, n)
}

// HearsSpeech reports whether another member's speech is being played.
func (c *Client) HearsSpeech() bool { return c.call != nil && c.call.participant.hearing }

// PressPTT asks for the floor, or accepts a grant that came from the queue.
func (c *Client) PressPTT() error { return c.inCall((*participant).press) }

// ReleasePTT gives up the floor, or the request for it.
func (c *Client) ReleasePTT() { _ = c.inCall((*participant).letGo) }

// AskPosition asks for the place of a queued request.
func (c *Client) AskPosition() error { return c.inCall((*participant).askPosition) }

func (c *Client) inCall(action func(*participant)) error {
	if c.call == nil || !c.call.established {
		return errNoCall
	}
	action(&c.call.participant)
	return nil
}
