// Package floor codes the floor control messages of MCPTT (TS 24.380, clause 8),
// which travel as RTCP APP packets.
package floor

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Type is a message's subtype, without the bit that asks for a Floor Ack (8.2.2).
type Type uint8

// The messages. The last three are of later releases than 13.
const (
	Request                 Type = 0
	Granted                 Type = 1
	Taken                   Type = 2
	Deny                    Type = 3
	Release                 Type = 4
	Idle                    Type = 5
	Revoke                  Type = 6
	QueuePositionRequest    Type = 8
	QueuePositionInfo       Type = 9
	Ack                     Type = 10
	UnicastMediaFlowControl Type = 11
	QueuedFloorRequests     Type = 14
	ReleaseMultiTalker      Type = 15
)

var typeNames = map[Type]string{
	Request: "Floor Request", Granted: "Floor Granted", Taken: "Floor Taken", Deny: "Floor Deny",
	Release: "Floor Release", Idle: "Floor Idle", Revoke: "Floor Revoke",
	QueuePositionRequest: "Floor Queue Position Request", QueuePositionInfo: "Floor Queue Position Info", Ack: "Floor Ack",
	UnicastMediaFlowControl: "Unicast Media Flow Control", QueuedFloorRequests: "Queued Floor Requests",
	ReleaseMultiTalker: "Floor Release Multi Talker",
}

func (t Type) String() string {
	if name, ok := typeNames[t]; ok {
		return name
	}
	return fmt.Sprintf("floor message of subtype %d", uint8(t))
}

// Message is one floor control message.
type Message struct {
	Type        Type
	AckRequired bool
	SSRC        uint32
	Fields      []Field // in their order on the wire
}

const (
	version2   = 0x80
	paddingBit = 0x20
	ackBit     = 0x10
	rtcpAPP    = 204
	appName    = "MCPT"
	headerSize = 12
)

// The errors of Parse.
var (
	ErrTruncated = errors.New("cut short")
	ErrNotRTCP   = errors.New("not RTCP version 2")
	ErrNoMessage = errors.New("no RTCP APP packet named " + appName)
	// ErrProtected is for a whole packet followed by what can only be an SRTCP trailer.
	ErrProtected = errors.New("protected by SRTCP")
)

// Get returns the message's first field of type F.
func Get[F Field](m Message) (field F, ok bool) {
	for _, f := range m.Fields {
		if field, ok = f.(F); ok {
			break
		}
	}
	return field, ok
}

// Acknowledge returns the Floor Ack that answers m.
func (m Message) Acknowledge(source Source) Message {
	return Message{Type: Ack, Fields: []Field{source, MessageType(m.Type)}}
}

// Subtype is the five bits on the wire.
func (m Message) Subtype() uint8 {
	if m.AckRequired {
		return uint8(m.Type) | ackBit
	}
	return uint8(m.Type)
}

// Append adds the message to a datagram.
func (m Message) Append(b []byte) ([]byte, error) {
	if m.Type >= ackBit {
		return nil, fmt.Errorf("message type %d does not fit four bits", uint8(m.Type))
	}
	start := len(b)
	b = append(b, version2|m.Subtype(), rtcpAPP, 0, 0)
	b = append(binary.BigEndian.AppendUint32(b, m.SSRC), appName...)
	for _, f := range m.Fields {
		var err error
		if b, err = appendField(b, f); err != nil {
			return nil, fmt.Errorf("%v: %w", m.Type, err)
		}
	}
	words := (len(b)-start)/4 - 1
	if words > 0xFFFF {
		return nil, fmt.Errorf("%v: too long for RTCP", m.Type)
	}
	binary.BigEndian.PutUint16(b[start+2:], uint16(words))
	return b, nil
}

// Parse reads the messages of a datagram, and skips other RTCP packets. With an
// error it returns those that came before the damage.
func Parse(datagram []byte) (messages []Message, err error) {
	for rest := datagram; len(rest) > 0; {
		if rest[0]&0xC0 != version2 {
			return messages, ErrNotRTCP
		}
		if len(rest) < 4 {
			return messages, fmt.Errorf("RTCP header: %w", ErrTruncated)
		}
		size := 4 * (int(binary.BigEndian.Uint16(rest[2:])) + 1)
		if size > len(rest) {
			return messages, fmt.Errorf("RTCP packet of %d octets: %w at %d", size, ErrTruncated, len(rest))
		}
		packet := rest[:size]
		rest = rest[size:]
		if packet[1] == rtcpAPP && isSRTCPTrailer(rest) {
			return messages, ErrProtected
		}
		if packet[1] != rtcpAPP || size < headerSize || string(packet[8:headerSize]) != appName {
			continue
		}
		m, err := parseMessage(packet)
		if err != nil {
			return messages, fmt.Errorf("%v: %w", m.Type, err)
		}
		messages = append(messages, m)
	}
	if len(messages) == 0 {
		return nil, ErrNoMessage
	}
	return messages, nil
}

// isSRTCPTrailer knows a trailer by its size, that of an index, a tag of 10 or
// 16 octets and an optional key identifier of 4 or 8, and by its being no RTCP.
func isSRTCPTrailer(b []byte) bool {
	return slices.Contains([]int{14, 18, 20, 22, 24, 28}, len(b)) && (b[1] < 192 || b[1] > 223)
}

func parseMessage(packet []byte) (Message, error) {
	m := Message{Type: Type(packet[0] & 0x0F), AckRequired: packet[0]&ackBit != 0, SSRC: binary.BigEndian.Uint32(packet[4:])}
	rest := packet[headerSize:]
	if packet[0]&paddingBit != 0 {
		padding := int(packet[len(packet)-1])
		if padding > len(rest) {
			return m, fmt.Errorf("RTCP padding: %w", ErrTruncated)
		}
		rest = rest[:len(rest)-padding]
	}
	for len(rest) > 0 {
		f, size, err := parseField(rest)
		if err != nil {
			return m, err
		}
		m.Fields, rest = append(m.Fields, f), rest[size:]
	}
	return m, nil
}

// Details words the fields for people, with any text quoted.
func (m Message) Details() string {
	var parts []string
	if m.AckRequired {
		parts = append(parts, "acknowledgement required")
	}
	for _, f := range m.Fields {
		parts = append(parts, f.ID().String()+" "+describe(f))
	}
	return strings.Join(parts, ", ")
}

func (m Message) String() string {
	if details := m.Details(); details != "" {
		return fmt.Sprintf("%v (%s)", m.Type, details)
	}
	return m.Type.String()
}
