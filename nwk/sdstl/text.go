package sdstl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// ErrNoText says that a PDU is no text message.
var ErrNoText = errors.New("not a text message")

// textSDU is the user data of a text message (29.5.3.3). Simple text messaging
// has the same form, but its first bit is reserved (29.5.2.3).
type textSDU struct {
	Stamped bool        `pdu:"timestamp_used,1"`
	Coding  Coding      `pdu:"coding,7"`
	_       uint32      `pdu:"timestamp,24,if=timestamp_used:1"`
	Text    bits.String `pdu:"text,rest"`
}

// NewText is a text message that asks for no report.
func NewText(text string, coding Coding) (Transfer, error) {
	data, err := textData(text, coding)
	return Transfer{Protocol: TextMessaging, UserData: data}, err
}

// NewSimpleText is a text message with no transport header.
func NewSimpleText(text string, coding Coding) (Simple, error) {
	data, err := textData(text, coding)
	return Simple{Protocol: SimpleTextMessaging, UserData: data}, err
}

func textData(text string, coding Coding) (bits.String, error) {
	octets, err := coding.encode(text)
	if err != nil {
		return nil, err
	}
	return codec.Append(nil, textSDU{Coding: coding, Text: bits.Unpack(octets)})
}

// TextOf is the text of a message, simple or not. It is valid UTF-8, but may hold
// any control character.
func TextOf(p PDU) (string, error) {
	data, ok := textDataOf(p)
	if !ok {
		return "", ErrNoText
	}
	var sdu textSDU
	if _, err := codec.Decode(data, &sdu); err != nil {
		return "", err
	}
	if len(sdu.Text)%8 != 0 {
		return "", fmt.Errorf("the text has %d bits, which is no whole number of octets", len(sdu.Text))
	}
	return sdu.Coding.decode(sdu.Text.Pack())
}

func textDataOf(p PDU) (bits.String, bool) {
	switch p := p.(type) {
	case Transfer:
		return p.UserData, p.Protocol == TextMessaging || p.Protocol == ImmediateTextMessaging
	case Simple:
		data := slices.Clone(p.UserData)
		clear(data[:min(1, len(data))]) // the reserved bit announces no timestamp
		return data, p.Protocol == SimpleTextMessaging || p.Protocol == SimpleImmediateTextMessaging
	}
	return nil, false
}
