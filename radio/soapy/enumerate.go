package soapy

import (
	"fmt"
	"strings"
)

// Found is a radio that is attached.
type Found struct {
	// Args opens it, as [Config.Args].
	Args                  string
	Driver, Label, Serial string
}

// Enumerate lists the radios that match args, such as "driver=lime". If args
// names no driver, only those of the presets are asked, and of them none that
// would search the network: a Pluto needs "driver=plutosdr".
func Enumerate(args string) ([]Found, error) {
	filter, err := parseArguments(args)
	if err != nil {
		return nil, err
	}
	var all []Found
	for _, filter := range filters(filter) {
		radios, err := enumerate(filter)
		if err != nil {
			return nil, err
		}
		for _, r := range radios {
			all = append(all, Found{Args: address(r).over(filter).String(), Driver: r["driver"], Label: r["label"], Serial: r["serial"]})
		}
	}
	return all, nil
}

// filters completes a filter so that it names a driver, in every way there is.
func filters(filter arguments) []arguments {
	if filter["driver"] != "" {
		return []arguments{filter}
	}
	var all []arguments
	asked := map[string]bool{}
	for _, p := range presets {
		if driver := p.find["driver"]; !p.searchesNetwork && !asked[driver] {
			asked[driver] = true
			all = append(all, p.find.over(filter))
		}
	}
	return all
}

// address keeps what tells a radio from others of its driver. The rest, such as
// the label, may hold commas, which arguments cannot.
func address(found arguments) arguments {
	for _, key := range []string{"serial", "uri", "addr"} {
		if value := found[key]; value != "" && !strings.Contains(value, ",") {
			return arguments{key: value}
		}
	}
	return nil
}

// locate completes args so that they name a driver.
func locate(args arguments) (arguments, error) {
	if args["driver"] != "" {
		return args, nil
	}
	radios, err := Enumerate(args.String())
	if err != nil {
		return nil, err
	}
	if len(radios) == 1 {
		return parseArguments(radios[0].Args)
	}
	if len(radios) == 0 {
		return nil, fmt.Errorf("found no LimeSDR, USRP B2xx or SXceiver that matches %q: check the cable and that its SoapySDR module is installed, "+
			"or name another driver, as in \"driver=plutosdr\"", args)
	}
	var choices []string
	for _, r := range radios {
		choices = append(choices, r.Args)
	}
	return nil, fmt.Errorf("found %d SoapySDR radios: choose one of %q", len(radios), choices)
}
