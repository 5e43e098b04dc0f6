package iqfile

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/radio"
)

// named is what a recorder's file name says. What it does not say is 0.
type named struct {
	format Format
	rate   float64
	centre radio.Hz
	cut    bool // the centre is in whole kHz
}

var (
	// gqrx_DATE_TIME_CENTRE_RATE_fc.raw
	gqrxName = regexp.MustCompile(`gqrx_\d{8}_\d{6}_(\d{1,12})_(\d{1,10})_fc`)
	// SDR++, SDR#, HDSDR and hackrf_transfer all put the centre, with its unit, after an underscore.
	centreName = regexp.MustCompile(`_(\d{1,12}(?:\.\d{1,9})?)([km]?)hz(?:[^a-z0-9]|$)`)
	units      = map[string]float64{"": 1, "k": 1e3, "m": 1e6}
)

// The centres that a name is believed for. A lower figure is more likely a bandwidth or a rate.
const lowestCentre, highestCentre = 30e6, 100e9

func parseName(path string) (n named) {
	name := strings.ToLower(filepath.Base(path))
	if parts := gqrxName.FindStringSubmatch(name); parts != nil {
		return named{format: CF32, centre: radio.Hz(number(parts[1])), rate: number(parts[2])}
	}
	// Doubled, an underscore can end one match and begin the next.
	for _, parts := range centreName.FindAllStringSubmatch(strings.ReplaceAll(name, "_", "__"), -1) {
		centre := math.Round(number(parts[1]) * units[parts[2]])
		if centre < lowestCentre || centre > highestCentre {
			continue
		}
		if n.centre != 0 {
			return named{} // which of the two is meant is not for us to guess
		}
		n.centre, n.cut = radio.Hz(centre), parts[2] == "k" && !strings.Contains(parts[1], ".")
	}
	return n
}

// number takes digits that a pattern has matched.
func number(digits string) float64 {
	x, _ := strconv.ParseFloat(digits, 64)
	return x
}

// assume fills in from the file's name what neither options nor header gave.
func (r *Reader) assume(n named) {
	if r.rate == 0 && n.rate != 0 {
		r.rate = n.rate
		r.assumed = append(r.assumed, fmt.Sprintf("rate %.0f", n.rate))
	}
	if r.centre == 0 && n.centre != 0 {
		r.centre = n.centre
		text := fmt.Sprintf("centre %d Hz", int64(n.centre))
		if n.cut {
			text += " (cut to whole kHz)"
		}
		r.assumed = append(r.assumed, text)
	}
}
