package soapy

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// arguments are SoapySDR's keyword arguments.
type arguments map[string]string

// parseArguments reads "key=value,key=value".
func parseArguments(text string) (arguments, error) {
	args := arguments{}
	for pair := range strings.SplitSeq(text, ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		key, value, ok := strings.Cut(pair, "=")
		if key = strings.TrimSpace(key); !ok || key == "" || strings.ContainsRune(pair, 0) {
			return nil, fmt.Errorf("SoapySDR arguments: got %q, want key=value, as in \"driver=lime,serial=1D58\"", pair)
		}
		args[key] = strings.TrimSpace(value)
	}
	return args, nil
}

func (a arguments) String() string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(a)) {
		pairs = append(pairs, key+"="+a[key])
	}
	return strings.Join(pairs, ",")
}

// over returns the arguments, and those of defaults that they do not set.
func (a arguments) over(defaults arguments) arguments {
	all := arguments{}
	maps.Copy(all, defaults)
	maps.Copy(all, a)
	return all
}
