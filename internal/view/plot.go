package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The size of a drawing, and the margins round its frame.
const (
	width, height            = 360, 250
	left, right, top, bottom = 46, 14, 24, 38
)

// Point is x and y, in the units of a plot's axes.
type Point = [2]float64

// axis is widened to whole ticks.
type axis struct {
	label     string // with the unit
	low, high float64
}

// plot is readings and limits on two axes. What lies outside is drawn on the frame.
type plot struct {
	title      string
	x, y       axis
	square     bool
	line, dots []Point
	ideal      []Point
	limits     [][]Point
	limitName  string
}

// Drawing is a plot as SVG shapes, in a box of 360 by 250.
type Drawing struct {
	Title  string  `json:"title"`
	Shapes []Shape `json:"shapes"`
}

// Shape is an SVG path or, without one, a text. Style knows the classes.
type Shape struct {
	Class string  `json:"class"`
	Path  string  `json:"path,omitempty"`
	Text  string  `json:"text,omitempty"`
	X     float64 `json:"x,omitempty"`
	Y     float64 `json:"y,omitempty"`
}

// scale maps an axis onto the drawing.
type scale struct {
	low, high, step float64
	from, to        float64
}

func (a axis) scale(from, to float64) scale {
	const ticks, largest = 7, 1e12
	if !(a.low >= -largest && a.high <= largest && a.low <= a.high) {
		a.low, a.high = 0, 1
	}
	if least := max(1e-6, math.Abs(a.low)*1e-6); a.high-a.low < least {
		a.low, a.high = a.low-max(least, 0.5), a.high+max(least, 0.5)
	}
	rough := (a.high - a.low) / ticks
	decade := math.Pow10(int(math.Floor(math.Log10(rough))))
	step := 10 * decade
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*decade >= rough {
			step = multiple * decade
		}
	}
	return scale{math.Floor(a.low/step+1e-9) * step, math.Ceil(a.high/step-1e-9) * step, step, from, to}
}

func (s scale) at(v float64) float64 {
	share := min(max((v-s.low)/(s.high-s.low), 0), 1)
	return math.Round(10*(s.from+share*(s.to-s.from))) / 10
}

func (s scale) ticks() (values []float64) {
	for n := math.Round(s.low / s.step); n <= math.Round(s.high/s.step); n++ {
		values = append(values, n*s.step)
	}
	return values
}

func (s scale) label(v float64) string {
	return Number(v, max(0, -int(math.Floor(math.Log10(s.step)+1e-9))))
}

// Number has a true minus sign, and none on zero.
func Number(v float64, decimals int) string {
	digits := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 && strings.Trim(digits, "0.") != "" {
		return "−" + digits
	}
	return digits
}

// canvas is a drawing in the making.
type canvas struct {
	x, y   scale
	shapes []Shape
}

func (p plot) draw() Drawing {
	x0, x1 := float64(left), float64(width-right)
	if side := float64(height - top - bottom); p.square {
		x0, x1 = (width-side)/2, (width+side)/2
	}
	c := canvas{x: p.x.scale(x0, x1), y: p.y.scale(height-bottom, top)}
	c.frame(p.x.label, p.y.label)
	c.path("trace", p.line, "L", "")
	c.path("ideal", p.ideal, "M", "m-7 0a7 7 0 0 0 14 0a7 7 0 0 0 -14 0") // a ring
	c.path("dots", p.dots, "M", "h0")
	for _, limit := range p.limits {
		c.path("limit", limit, "L", "")
	}
	if len(p.limits) > 0 {
		c.text("end key", "- - "+p.limitName, x1, top-9)
	}
	return Drawing{p.title, c.shapes}
}

func (c *canvas) frame(xLabel, yLabel string) {
	x, y := c.x, c.y
	var grid strings.Builder
	for _, v := range x.ticks() {
		fmt.Fprintf(&grid, "M%g %gV%g", x.at(v), y.from, y.to)
		c.text("middle", x.label(v), x.at(v), y.from+15)
	}
	for _, v := range y.ticks() {
		fmt.Fprintf(&grid, "M%g %gH%g", x.from, y.at(v), x.to)
		c.text("end", y.label(v), x.from-6, y.at(v)+4)
	}
	c.text("middle axis", xLabel, (x.from+x.to)/2, height-5)
	c.text("axis", yLabel, x.from-left+10, top-9)
	c.shapes = append(c.shapes,
		Shape{Class: "frame", Path: fmt.Sprintf("M%g %gH%gV%gH%gZ", x.from, y.from, x.to, y.to, x.from)},
		Shape{Class: "grid", Path: grid.String()})
}

func (c *canvas) text(class, text string, x, y float64) {
	c.shapes = append(c.shapes, Shape{Class: class, Text: text, X: x, Y: y})
}

// path goes to each point with the command join, and draws mark there.
func (c *canvas) path(class string, points []Point, join, mark string) {
	var d strings.Builder
	command := "M"
	for _, p := range points {
		if !math.IsNaN(p[0]) && !math.IsNaN(p[1]) {
			fmt.Fprintf(&d, "%s%g %g%s", command, c.x.at(p[0]), c.y.at(p[1]), mark)
			command = join
		}
	}
	if d.Len() > 0 {
		c.shapes = append(c.shapes, Shape{Class: class, Path: d.String()})
	}
}

// span is an axis that holds coordinate i of the points, and the values.
func span(label string, i int, points []Point, values ...float64) axis {
	for _, p := range points {
		values = append(values, p[i])
	}
	values = slices.DeleteFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if len(values) == 0 {
		return axis{label, 0, 1}
	}
	return axis{label, slices.Min(values), slices.Max(values)}
}
