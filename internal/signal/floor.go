package signal

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// floorLine is the JSON of one datagram of MCPTT floor control.
type floorLine struct {
	Channel string         `json:"channel"`
	OK      bool           `json:"ok"`
	PDUs    []string       `json:"pdus"`
	Decoded []floorMessage `json:"decoded"`
	Errors  []string       `json:"errors,omitempty"`
	Bits    string         `json:"bits"`
}

type floorMessage struct {
	PDU         string                 `json:"pdu"`
	AckRequired bool                   `json:"ack_required"`
	SSRC        uint32                 `json:"ssrc"`
	Fields      map[string]floor.Field `json:"fields"`
}

func (d Dissection) floor(stdout io.Writer) error {
	digits := strings.ReplaceAll(strings.Join(strings.Fields(d.Data), ""), ":", "")
	data, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(digits), "0x"))
	switch {
	case d.Channel != "":
		return fmt.Errorf("--channel: %s has no channels", d.Air)
	case err != nil:
		return errors.New("the datagram is not pairs of hexadecimal digits")
	case len(data) == 0:
		return errors.New("the datagram is empty")
	}
	messages, damage := floor.Parse(data)
	if d.JSON {
		return json.NewEncoder(stdout).Encode(newFloorLine(data, messages, damage))
	}
	var text strings.Builder
	for _, m := range messages {
		fmt.Fprintf(&text, "SSRC %08x  %s\n", m.SSRC, console.Line(m.String()))
	}
	if damage != nil {
		fmt.Fprintf(&text, "not decoded: %v\n", damage)
	}
	_, err = io.WriteString(stdout, text.String())
	return err
}

var floorKey = strings.NewReplacer("'s", "", " ", "_")

func newFloorLine(data []byte, messages []floor.Message, damage error) floorLine {
	var digits strings.Builder
	for _, octet := range data {
		fmt.Fprintf(&digits, "%08b", octet)
	}
	l := floorLine{Channel: "MCPT", OK: damage == nil, PDUs: []string{}, Decoded: []floorMessage{}, Bits: digits.String()}
	for _, m := range messages {
		fields := map[string]floor.Field{}
		for _, f := range m.Fields {
			key := strings.ToLower(floorKey.Replace(f.ID().String()))
			for base, n := key, 2; fields[key] != nil; n++ {
				key = fmt.Sprint(base, "_", n)
			}
			fields[key] = f
		}
		l.PDUs = append(l.PDUs, m.Type.String())
		l.Decoded = append(l.Decoded, floorMessage{m.Type.String(), m.AckRequired, m.SSRC, fields})
	}
	if damage != nil {
		l.Errors = []string{damage.Error()}
	}
	return l
}
