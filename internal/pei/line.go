package pei

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// line is an answer or an event, such as "+CTCR: 1,13". Fields may be empty or
// missing at the end, and newer radios add more (6.4.4, 6.4.7).
type line struct {
	name   string // empty if it has no prefix
	fields []string
}

func parseLine(text string) line {
	var l line
	if name, rest, ok := strings.Cut(text, ":"); ok && strings.HasPrefix(name, "+") {
		l.name, text = name, rest
	}
	for field := range strings.SplitSeq(text, ",") {
		l.fields = append(l.fields, strings.TrimSpace(field))
	}
	return l
}

func (l line) field(i int) string {
	if i >= len(l.fields) {
		return ""
	}
	return l.fields[i]
}

// missing is the value of a number that is absent or malformed.
const missing = -1

func (l line) number(i int) int {
	n, err := strconv.ParseUint(l.field(i), 10, 24)
	if err != nil {
		return missing
	}
	return int(n)
}

// ssi reads a field that holds an SSI, a TSI or an extended TSI (6.5.3). It goes
// by the length, since radios send bare SSIs under the type of a TSI. 0 is none.
func (l line) ssi(i int) ident.SSI {
	const ssiDigits, mniDigits, extendedDigits = 8, 7, 17
	digits := l.field(i)
	switch n := len(digits); {
	case n > mniDigits+ssiDigits && n <= extendedDigits:
		digits = digits[n-ssiDigits:]
	case n > ssiDigits:
		digits = digits[mniDigits:]
	}
	ssi, err := strconv.ParseUint(digits, 10, 24)
	if err != nil {
		return 0
	}
	return ident.SSI(ssi)
}

// mni reads an MCC and an MNC of 3 and 4 digits, or of 4 and 5. Radios also send 3 and 5.
func (l line) mni(i int) ident.MNI {
	digits, split := l.field(i), 3
	if len(digits) == 9 {
		split = 4
	}
	if len(digits) <= split {
		return ident.MNI{}
	}
	mcc, errMCC := strconv.ParseUint(digits[:split], 10, 10)
	mnc, errMNC := strconv.ParseUint(digits[split:], 10, 14)
	if errMCC != nil || errMNC != nil {
		return ident.MNI{}
	}
	return ident.MNI{MCC: ident.MCC(mcc), MNC: ident.MNC(mnc)}
}

// userData reads hex digits that hold length bits (6.3). Sepura pads them to a
// digit, and Motorola to an octet.
func userData(digits string, length int) (bits.String, bool) {
	if length < 0 || 4*len(digits) < length || 4*len(digits) >= length+8 {
		return nil, false
	}
	octets, err := hex.DecodeString(digits + strings.Repeat("0", len(digits)%2))
	if err != nil {
		return nil, false
	}
	return bits.Unpack(octets)[:length], true
}

// refusal is a final result other than OK.
type refusal struct {
	command, result string
	code            int // of +CME ERROR, or else missing
}

// Error codes (6.17.23).
const (
	notAllowed   = 3
	notSupported = 4
	wrongType    = 33
	outOfRange   = 34
	syntaxError  = 35
	busy         = 42
	unknownValue = 44
)

var meanings = map[int]string{
	notAllowed: "not allowed now", notSupported: "not supported", 30: "no service", 31: "no acknowledgement",
	wrongType: "wrong type", outOfRange: "out of range", syntaxError: "syntax", 36: "data without a command", 37: "data time-out",
	40: "not in direct mode", 41: "transmit inhibit", busy: "busy", 43: "not in trunked mode", unknownValue: "unknown parameter",
}

func (r refusal) Error() string {
	text := fmt.Sprintf("the handset answered %s with %q", r.command, r.result)
	if meaning, ok := meanings[r.code]; ok {
		text += " (" + meaning + ")"
	}
	return text
}

// Is makes a refusal of the command itself, rather than of its moment, [errors.ErrUnsupported].
func (r refusal) Is(target error) bool {
	switch r.code {
	case notSupported, wrongType, outOfRange, syntaxError, unknownValue:
		return target == errors.ErrUnsupported
	}
	return target == errors.ErrUnsupported && r.result == "ERROR"
}

func refusedWith(err error, code int) bool {
	r, ok := errors.AsType[refusal](err)
	return ok && r.code == code
}

// finalResult reports whether a line ends a command, and how (6.4.6, 6.5.2).
func finalResult(command, text string) (final bool, err error) {
	switch l := parseLine(text); {
	case text == "OK":
		return true, nil
	case text == "ERROR":
		return true, refusal{command, text, missing}
	case l.name == "+CME ERROR":
		return true, refusal{command, text, l.number(0)}
	case !strings.HasPrefix(command, "ATD") && command != "ATA":
		return false, nil // NO CARRIER may come at the end of any call
	case strings.HasPrefix(text, "CONNECT"):
		return true, nil
	case text == "BUSY", text == "NO CARRIER", text == "NO ANSWER", text == "NO DIAL TONE", text == "NO DIALTONE":
		return true, refusal{command, text, missing}
	}
	return false, nil
}

// cannot is a reason for which another upper tester should be asked.
type cannot string

func (c cannot) Error() string { return string(c) }
func (cannot) Unwrap() error   { return errors.ErrUnsupported }
