package drawing

import (
	"math"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// axes is a framed part of the page that shows a region of the plane. Gonum's own axes move with
// their labels, which would spoil equal scales and make an animation shake.
type axes struct {
	draw.Canvas
	view region
}

func newAxes(page draw.Canvas, corner, size vg.Point, view region) axes {
	page.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(size)}
	return axes{page, view}
}

func (a axes) point(z complex128) vg.Point {
	return vg.Point{X: a.X(a.view.x.fraction(real(z))), Y: a.Y(a.view.y.fraction(imag(z)))}
}

// path maps points to the page, leaving out those too close to the one before to be seen.
func (a axes) path(points []complex128, shift complex128) []vg.Point {
	var path []vg.Point
	for j, z := range points {
		p := a.point(z + shift)
		if j == 0 || j == len(points)-1 || distance(p, path[len(path)-1]) > 0.4 {
			path = append(path, p)
		}
	}
	return path
}

func distance(p, q vg.Point) float64 { return math.Hypot(float64(p.X-q.X), float64(p.Y-q.Y)) }

func (a axes) stroke(style draw.LineStyle, path []vg.Point) {
	a.StrokeLines(style, a.ClipLinesXY(path)...)
}

func (a axes) border() {
	a.SetLineStyle(pen(ink(), hairline))
	a.Stroke(a.Path())
}

func (a axes) frame(xTicks, yTicks []tick) {
	a.border()
	for _, t := range xTicks {
		x := a.X(a.view.x.fraction(t.Value))
		a.StrokeLine2(pen(ink(), hairline), x, a.Min.Y, x, a.Min.Y-tickLength)
		a.FillText(lettering(text.XCenter, text.YTop), vg.Point{X: x, Y: a.Min.Y - tickLength - 1}, t.Label)
	}
	for _, t := range yTicks {
		y := a.Y(a.view.y.fraction(t.Value))
		a.StrokeLine2(pen(ink(), hairline), a.Min.X, y, a.Min.X-tickLength, y)
		a.FillText(lettering(text.XRight, text.YCenter), vg.Point{X: a.Min.X - tickLength - 2, Y: y + digitRise}, t.Label)
	}
}

// The room that the x axis needs for its numbers and its name, and that the y axis needs besides its numbers.
const bottomMargin, nameMargin = 32, 24

func widestLabel(ticks []tick) (width vg.Length) {
	for _, t := range ticks {
		width = max(width, textWidth(t.Label))
	}
	return width
}

type tick = gonum.Tick

// linearTicks returns multiples of 1, 2 or 5 times a power of ten, at most about the given number.
func linearTicks(span interval, most float64) (ticks []tick) {
	rough := span.length() / max(most, 1)
	exponent := int(math.Floor(math.Log10(rough)))
	multiple := 1.0
	switch ratio := rough / math.Pow10(exponent); {
	case ratio > 5:
		exponent++
	case ratio > 2:
		multiple = 5
	case ratio > 1:
		multiple = 2
	}
	step := multiple * math.Pow10(exponent)
	size := max(math.Abs(span.lo), math.Abs(span.hi))
	first := math.Ceil(span.lo/step - 1e-9)
	for k := 0.0; k <= math.Floor(span.hi/step+1e-9)-first; k++ {
		value := (first + k) * step
		label := strconv.FormatFloat(value, 'f', max(-exponent, 0), 64)
		if size < 1e-3 || size >= 1e6 {
			label = strconv.FormatFloat(value, 'g', 12, 64)
		}
		ticks = append(ticks, tick{Value: value, Label: typeset(label)})
	}
	return ticks
}

func shortNumber(v float64) string { return typeset(strconv.FormatFloat(v, 'g', 5, 64)) }

// typeset gives a number a true minus sign, and writes its exponent as a power of ten.
func typeset(number string) string {
	mantissa, exponent, found := strings.Cut(number, "e")
	if found {
		power, _ := strconv.Atoi(exponent) // it is FormatFloat's
		number = mantissa + "×10" + superscript(strconv.Itoa(power))
	}
	return strings.ReplaceAll(number, "-", "−")
}
