package floor

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
)

// layout is how a field's value is coded.
type layout struct {
	name  string
	early FieldID // its identifier before V13.3.0, which is read and never sent
	// size is the length of a value of numbers, with its spare octets, and the
	// least length of any other.
	size  int
	parse func([]byte) (Field, error) // nil for an Opaque
}

var layouts = [...]layout{
	0:  {"Floor Priority", 102, 2, numbers[Priority]},
	1:  {"Duration", 103, 2, numbers[Duration]},
	2:  {"Reject Cause", 104, 2, parseRejectCause},
	3:  {"Queue Info", 105, 2, numbers[QueueInfo]},
	4:  {"Granted Party's Identity", 106, 0, text[GrantedParty]},
	5:  {"Permission to Request the Floor", 108, 2, numbers[Permission]},
	6:  {"User ID", 109, 0, text[UserID]},
	7:  {"Queue Size", 110, 2, numbers[QueueSize]},
	8:  {"Message Sequence Number", 111, 2, numbers[SequenceNumber]},
	9:  {"Queued User ID", 112, 0, text[QueuedUserID]},
	10: {"Source", 113, 2, numbers[Source]},
	11: {"Track Info", 114, 2, parseTrackInfo},
	12: {"Message Type", 115, 2, numbers[MessageType]},
	13: {"Floor Indicator", 116, 2, numbers[Indicator]},
	14: {"SSRC", 0, 6, numbers[SSRC]},
	15: {name: "List of Granted Users"},
	16: {name: "List of SSRCs"},
	17: {"Functional Alias", 0, 0, text[FunctionalAlias]},
	18: {name: "List of Functional Aliases"},
	19: {"Location", 0, 1, parseLocation},
	20: {name: "List of Locations"},
	21: {name: "Queued Floor Requests Purpose"},
	22: {name: "List of Queued Users"},
	23: {name: "Response State"},
	24: {name: "Media Flow Control Indicator"},
}

// firstLongField is the first identifier whose length takes two octets.
const firstLongField = 192

// layout also returns today's identifier for an early one.
func (id FieldID) layout() (FieldID, layout) {
	for i, l := range layouts {
		if FieldID(i) == id || l.early == id {
			return FieldID(i), l
		}
	}
	return id, layout{name: fmt.Sprintf("Field %d", uint8(id))}
}

func (id FieldID) String() string {
	_, l := id.layout()
	return l.name
}

func padding(size int) int { return -size & 3 }

// parseField also returns how many octets the field takes.
func parseField(b []byte) (Field, int, error) {
	id, l := FieldID(b[0]).layout()
	start := 2
	if id >= firstLongField {
		start = 3
	}
	if len(b) < start {
		return nil, 0, fmt.Errorf("%v: %w", id, ErrTruncated)
	}
	length := int(b[1])
	if id >= firstLongField {
		length = int(binary.BigEndian.Uint16(b[1:]))
	}
	end := start + length
	if end > len(b) || length < l.size {
		return nil, 0, fmt.Errorf("%v of length %d: %w", id, length, ErrTruncated)
	}
	value, size := b[start:end], min(end+padding(end), len(b))
	if l.parse == nil {
		return Opaque{id, bytes.Clone(value)}, size, nil
	}
	f, err := l.parse(value)
	if err != nil {
		return nil, 0, fmt.Errorf("%v: %w", id, err)
	}
	return f, size, nil
}

func numbers[F Field](b []byte) (Field, error) {
	var f F
	_, err := binary.Decode(b, binary.BigEndian, &f)
	return f, err
}

func text[F interface {
	~string
	Field
}](b []byte) (Field, error) {
	return F(b), nil
}

func parseRejectCause(b []byte) (Field, error) {
	return RejectCause{binary.BigEndian.Uint16(b), string(b[2:])}, nil
}

func parseLocation(b []byte) (Field, error) { return Location{b[0], bytes.Clone(b[1:])}, nil }

func parseTrackInfo(b []byte) (Field, error) {
	length, rest := int(b[1]), b[2:]
	padded := length + padding(length)
	if padded > len(rest) || len(rest)%4 != 0 {
		return nil, ErrTruncated
	}
	t := TrackInfo{b[0], string(rest[:length]), make([]uint32, (len(rest)-padded)/4)}
	_, err := binary.Decode(rest[padded:], binary.BigEndian, t.References)
	return t, err
}

func appendField(b []byte, f Field) ([]byte, error) {
	value, err := valueOf(f)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", f.ID(), err)
	}
	start := len(b)
	switch id := f.ID(); {
	case id < firstLongField && len(value) <= 0xFF:
		b = append(b, byte(id), byte(len(value)))
	case id >= firstLongField && len(value) <= 0xFFFF:
		b = binary.BigEndian.AppendUint16(append(b, byte(id)), uint16(len(value)))
	default:
		return nil, fmt.Errorf("%v: %d octets are too many", id, len(value))
	}
	b = append(b, value...)
	return append(b, make([]byte, padding(len(b)-start))...), nil
}

func valueOf(field Field) ([]byte, error) {
	switch f := field.(type) {
	case Opaque:
		return f.Value, nil
	case Location:
		return append([]byte{f.Type}, f.Data...), nil
	case RejectCause:
		return append(binary.BigEndian.AppendUint16(nil, f.Cause), f.Phrase...), nil
	case TrackInfo:
		b := append([]byte{f.Queueing, byte(len(f.ParticipantType))}, f.ParticipantType...)
		return binary.Append(append(b, make([]byte, padding(len(f.ParticipantType)))...), binary.BigEndian, f.References)
	}
	if v := reflect.ValueOf(field); v.Kind() == reflect.String {
		return []byte(v.String()), nil
	}
	_, l := field.ID().layout()
	b := make([]byte, l.size)
	_, err := binary.Encode(b, binary.BigEndian, field)
	return b, err
}

func describe(f Field) string {
	if reflect.ValueOf(f).Kind() == reflect.String {
		return fmt.Sprintf("%q", f)
	}
	return fmt.Sprint(f)
}
