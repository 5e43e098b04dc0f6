// Package pollink has TETRAPOL's link and transport layers (PAS 0001-3-3 clauses
// 7 to 9), which both ends share.
package pollink

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/mac/polmac"
)

// Command is the type of an HDLC frame: its command octet without the counters
// and the poll bit.
type Command uint8

// The commands.
const (
	I     Command = 0x00
	RR    Command = 0x01
	RNR   Command = 0x05
	REJ   Command = 0x09
	DACH  Command = 0x0d
	UI    Command = 0x03
	UIP0  Command = 0x07
	DM    Command = 0x0f
	DISC  Command = 0x43
	UA    Command = 0x63
	SNRM  Command = 0x83
	FRMR  Command = 0x87
	UICD  Command = 0xa3
	UIVCH Command = 0xc3
)

var commandNames = [256]string{
	I: "I", RR: "RR", RNR: "RNR", REJ: "REJ", DACH: "DACH", UI: "UI", UIP0: "UI_P0", DM: "DM", DISC: "DISC",
	UA: "UA", SNRM: "SNRM", FRMR: "FRMR", UICD: "UI_CD", UIVCH: "UI_VCH", 0x27: "U_RR", 0x67: "U_RR", 0xa7: "U_RR", 0xe7: "U_RR",
}

func (c Command) String() string {
	if name := commandNames[c]; name != "" {
		return name
	}
	return fmt.Sprintf("command %02x", uint8(c))
}

// Numbered reports whether the frame carries N(R).
func (c Command) Numbered() bool { return c&3 != 3 }

// Frame is an HDLC frame.
type Frame struct {
	Address polmac.Address
	Command Command
	Poll    bool // the poll or final bit
	NS, NR  uint8
	Info    []byte // when received, with its padding
}

const (
	headerSize = 3
	overhead   = headerSize + polmac.FCSSize
	pollBit    = 0x10
	modulus    = 8
)

// room is how much information a frame of so many blocks holds.
func room(blocks int) int { return blocks*polmac.BlockSize - overhead }

// Append appends the frame, padded to whole blocks.
func (f Frame) Append(dst []byte) []byte {
	command := byte(f.Command)
	if f.Poll {
		command |= pollBit
	}
	if f.Command.Numbered() {
		command |= f.NR << 5
	}
	if f.Command == I {
		command |= f.NS % modulus << 1
	}
	start := len(dst)
	dst = append(append(binary.BigEndian.AppendUint16(dst, uint16(f.Address)), command), f.Info...)
	dst = append(dst, 0, 0)
	for (len(dst)-start)%polmac.BlockSize != 0 {
		dst = append(dst, 0)
	}
	polmac.Seal(dst[start:])
	return dst
}

// ErrFCS is a frame whose check sequence does not hold.
var ErrFCS = errors.New("the FCS does not hold")

// Parse decodes a frame. Its information is part of message.
func Parse(message []byte) (Frame, error) {
	if len(message) < overhead || !polmac.Sealed(message) {
		return Frame{}, ErrFCS
	}
	command := message[2]
	f := Frame{
		Address: polmac.Address(binary.BigEndian.Uint16(message)),
		Command: Command(command &^ pollBit),
		Poll:    command&pollBit != 0,
		Info:    message[headerSize : len(message)-polmac.FCSSize],
	}
	switch {
	case command&1 == 0:
		f.Command, f.NS, f.NR = I, command>>1%modulus, command>>5
	case f.Command.Numbered():
		f.Command, f.NR = Command(command&0x0f), command>>5
	}
	return f, nil
}

// Signal is the code of a circuit mode LSDU in a UI_VCH frame (PAS 0001-3-4).
type Signal uint8

// The signals that the stations send.
const (
	ChannelFree Signal = 0x00
	StartSpeech Signal = 0x10
	EndSpeech1  Signal = 0x11
	EndSpeech2  Signal = 0x12
	EndSpeech3  Signal = 0x13
)

var signalNames = [256]string{
	ChannelFree: "D_CHANNEL_FREE", 1: "D_FORCED_LISTENING", 2: "D_VOICE_STUFFING", 3: "D_START_SPEECH", 4: "D_VOICE_STUFFING_2",
	StartSpeech: "U_START_SPEECH", EndSpeech1: "U_END_SPEECH_1", EndSpeech2: "U_END_SPEECH_2", EndSpeech3: "U_END_SPEECH_3",
}

func (s Signal) String() string {
	if name := signalNames[s]; name != "" {
		return name
	}
	return fmt.Sprintf("LSDU %02x", uint8(s))
}

// Frame is the frame that carries the signal. Speech starts at standard priority.
func (s Signal) Frame() Frame {
	info := []byte{byte(s), 0, 0}
	if s == StartSpeech {
		info[2] = 1
	}
	return Frame{Address: polmac.All, Command: UIVCH, Info: info}
}

// CallData is the code of a circuit mode LSDU in a UI_CD frame.
type CallData uint8

func (c CallData) String() string {
	switch c {
	case 1, 4, 5, 6:
		return "TP_ADDRESS"
	case 2:
		return "TP_ALIAS"
	case 3:
		return "AMBIENCE_LISTENING"
	}
	return fmt.Sprintf("LSDU %02x", uint8(c))
}
