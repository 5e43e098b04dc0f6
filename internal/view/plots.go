package view

import (
	"math"
	"slices"
)

// maxPoints bounds the readings in one drawing.
const maxPoints = 2000

// Curve gives the points of values at even steps.
func Curve[F float32 | float64](first, step float64, values []F) []Point {
	points := make([]Point, len(values))
	for i, v := range values {
		points[i] = Point{first + float64(i)*step, float64(v)}
	}
	return points
}

// thin keeps the lowest and the highest of each stretch, so that no outlier is hidden.
func thin(points []Point) []Point {
	if len(points) <= maxPoints {
		return points
	}
	var kept []Point
	for stretch := range slices.Chunk(points, 2*len(points)/maxPoints+1) {
		low, high := 0, 0
		for i, p := range stretch {
			if p[1] < stretch[low][1] {
				low = i
			} else if p[1] > stretch[high][1] {
				high = i
			}
		}
		kept = append(kept, stretch[min(low, high)], stretch[max(low, high)])
	}
	return kept
}

// Series draws readings against any x, with a line across for each limit. The
// labels include the units.
func Series(title, xLabel, yLabel string, points []Point, joined bool, limits ...float64) Drawing {
	p := plot{title: title, dots: thin(points), limitName: "limit"}
	p.x, p.y = span(xLabel, 0, points), span(yLabel, 1, points, slices.Clone(limits)...)
	room := (p.y.high - p.y.low) / 20
	if p.y.high += room; p.y.low != 0 { // a rate has nothing below 0
		p.y.low -= room
	}
	if joined {
		p.line = p.dots
	}
	for _, limit := range limits {
		p.limits = append(p.limits, []Point{{math.Inf(-1), limit}, {math.Inf(1), limit}})
	}
	return p.draw()
}

// Constellation draws symbols whose ideal magnitude is 1, and with dqpsk the eight
// ideal points of π/4-DQPSK.
func Constellation(symbols []Point, dqpsk bool) Drawing {
	p := plot{
		title: "Constellation", square: true, dots: symbols[max(0, len(symbols)-maxPoints):],
		x: axis{"I, relative", -1.5, 1.5}, y: axis{"Q, relative", -1.5, 1.5},
	}
	for k := 0.0; dqpsk && k < 8; k++ {
		p.ideal = append(p.ideal, Point{math.Cos(k * math.Pi / 4), math.Sin(k * math.Pi / 4)})
	}
	return p.draw()
}

// Profile draws power in dBc against symbols, under the pieces of its mask.
func Profile(title string, power []Point, mask [][]Point) Drawing {
	p := plot{title: title, line: thin(power), limits: mask, limitName: "mask", x: span("Time, symbols", 0, power, 0, 100)}
	p.y = span("Power, dBc", 1, slices.Concat(power, slices.Concat(mask...)), -60, 10)
	p.y.low = max(p.y.low-1, -100) // digital silence would squeeze the rest
	return p.draw()
}

// Spectrum draws levels in dB against Hz from the channel's centre.
func Spectrum(levels []Point, unit string) Drawing {
	p := plot{title: "Spectrum", line: slices.Clone(thin(levels))}
	for i := range p.line {
		p.line[i][0] /= 1000
	}
	p.x, p.y = span("From the channel's centre, kHz", 0, p.line, -10, 10), span("Level, "+unit, 1, p.line, -60, 0)
	p.y.low = max(p.y.low, p.y.high-100)
	return p.draw()
}
