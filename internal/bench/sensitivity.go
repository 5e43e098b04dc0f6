package main

import (
	"fmt"
	"math"
	"os"
	"strings"
)

// curve is the per cent of blocks lost against Es/N0, which rises.
type curve []point

type point struct{ dB, lost float64 }

// curves is by link and propagation model, such as "uplink_SCH-F/TU50".
type curves map[string]curve

func (c curve) at(dB float64) float64 {
	for _, p := range c {
		if p.dB == dB {
			return p.lost
		}
	}
	return math.NaN()
}

// reaches is the Es/N0 at which the loss falls to a limit.
func (c curve) reaches(limit float64) float64 {
	for i, b := range c[1:] {
		if a := c[i]; a.lost >= limit && b.lost < limit {
			return a.dB + (b.dB-a.dB)*math.Log(a.lost/limit)/math.Log(a.lost/b.lost)
		}
	}
	return math.NaN()
}

// referenceDB is the Es/N0 that the standard's faded reference sensitivity stands for.
const referenceDB = 19

func sensitivity() error {
	results, err := benchmark("./phy/modem", "BlockErrorRate", "")
	if err != nil {
		return err
	}
	all := curves{}
	for dB := range 30 {
		for name, m := range results {
			if link, model, ok := strings.Cut(name, fmt.Sprintf("/%ddB", dB)); ok {
				all[link+model] = append(all[link+model], point{float64(dB), m["%lost"]})
			}
		}
	}
	row("SCH/F lost, static, Es/N0 7 dB", "at most 3 %", "downlink %.1f %%, uplink %.1f %%",
		all["downlink_SCH-F/static"].at(7), all["uplink_SCH-F/static"].at(7))
	// The limits of a base station of class A, EN 300 392-2 table 6.31.
	for _, c := range []struct {
		link, model string
		limit       float64
	}{
		{"uplink_SCH-F", "TU50", 11}, {"uplink_SCH-F", "HT200", 11}, {"uplink_SCH-HU", "TU50", 8}, {"uplink_SCH-HU", "HT200", 9.5},
		{"downlink_SCH-F", "TU50", 11}, {"downlink_SCH-F", "HT200", 11},
	} {
		faded := all[c.link+"/"+c.model]
		row(fmt.Sprintf("%s lost, %s, %d dB", label(c.link), c.model, referenceDB), fmt.Sprintf("at most %v %%", c.limit),
			"%.1f %%: a margin of %.1f dB", faded.at(referenceDB), referenceDB-faded.reaches(c.limit))
	}
	if *plotPath == "" {
		return nil
	}
	return os.WriteFile(*plotPath, []byte(all.plot()), 0o666)
}

var label = strings.NewReplacer("uplink_", "Uplink ", "downlink_", "Downlink ", "-", "/").Replace

// plot draws SCH/F on a logarithmic scale.
func (all curves) plot() string {
	const (
		left, right, top, bottom = 60, 700, 20, 320
		firstDB, lastDB, least   = 4, 22, 0.1
	)
	x := func(dB float64) float64 { return left + (dB-firstDB)/(lastDB-firstDB)*(right-left) }
	y := func(lost float64) float64 { return top + math.Log(100/lost)/math.Log(100/least)*(bottom-top) }
	var svg strings.Builder
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 365" font-family="sans-serif" font-size="13">`)
	draw(`<rect width="720" height="365" fill="white"/>`)
	for _, lost := range []float64{0.1, 0.3, 1, 3, 10, 30, 100} {
		draw(`<path d="M%d %.0fH%d" stroke="#ddd"/><text x="%d" y="%.0f" text-anchor="end">%v %%</text>`, left, y(lost), right, left-6, y(lost)+4, lost)
	}
	for dB := float64(firstDB); dB <= lastDB; dB += 2 {
		draw(`<path d="M%.0f %dV%d" stroke="#ddd"/><text x="%.0[1]f" y="%[4]d" text-anchor="middle">%v</text>`, x(dB), top, bottom, bottom+17, dB)
	}
	draw(`<text x="380" y="358" text-anchor="middle">SCH/F blocks lost against Es/N0 in dB. Solid: uplink. Dashed: downlink.</text>`)
	for i, m := range []struct{ model, colour string }{{"static", "#1f5fa8"}, {"TU50", "#1b7f4b"}, {"HT200", "#b8480f"}} {
		for _, l := range []struct{ link, dashes string }{{"uplink", "none"}, {"downlink", "6 4"}} {
			var points []string
			for _, p := range all[l.link+"_SCH-F/"+m.model] {
				if p.lost >= least {
					points = append(points, fmt.Sprintf("%.0f,%.0f", x(p.dB), y(p.lost)))
				}
			}
			draw(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s"/>`, strings.Join(points, " "), m.colour, l.dashes)
		}
		draw(`<text x="%d" y="%d" fill="%s" font-weight="bold">%s</text>`, right-60, bottom-52+19*i, m.colour, m.model)
	}
	draw(`<circle cx="%.0f" cy="%.0f" r="4"/><text x="%.0f" y="%.0f">the standard's limit</text>`, x(referenceDB), y(11), x(referenceDB)-20, y(11)-10)
	draw(`</svg>`)
	return svg.String()
}
