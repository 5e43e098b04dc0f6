package sdp

import (
	"fmt"
	"strconv"
	"strings"
)

const floorFormat = "MCPTT"

// FloorOptions is the fmtp line of a floor control entity (TS 24.380, clause 14).
type FloorOptions struct {
	Queueing        bool
	Priority        uint8 // the highest floor priority; 0 if none is given
	ImplicitRequest bool
	Granted         bool
}

// Floor describes a floor control entity.
func Floor(port uint16, o FloorOptions) Media {
	var parameters []string
	add := func(present bool, text string) {
		if present {
			parameters = append(parameters, text)
		}
	}
	add(o.Queueing, "mc_queueing")
	add(o.Priority > 0, fmt.Sprint("mc_priority=", o.Priority))
	add(o.Granted, "mc_granted")
	add(o.ImplicitRequest, "mc_implicit_request")

	m := Media{Kind: "application", Port: port, Protocol: "udp", Formats: []string{floorFormat}}
	if len(parameters) > 0 {
		m.Attributes = []string{"fmtp:" + floorFormat + " " + strings.Join(parameters, ";")}
	}
	return m
}

func (m Media) isFloor() bool {
	return m.Kind == "application" && strings.EqualFold(m.Protocol, "udp") && len(m.Formats) > 0 && strings.EqualFold(m.Formats[0], floorFormat)
}

// FloorOptions reads the fmtp line, and skips the parameters that it does not know.
func (m Media) FloorOptions() (o FloorOptions) {
	for parameter := range strings.SplitSeq(m.attribute("fmtp:"+floorFormat), ";") {
		switch name, value, _ := strings.Cut(strings.TrimSpace(parameter), "="); name {
		case "mc_queueing":
			o.Queueing = true
		case "mc_priority":
			n, _ := strconv.ParseUint(value, 10, 8) // too large gives 255, and no number 0
			o.Priority = uint8(n)
		case "mc_implicit_request":
			o.ImplicitRequest = true
		case "mc_granted":
			o.Granted = true
		}
	}
	return o
}
