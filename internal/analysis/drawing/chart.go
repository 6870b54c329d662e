package drawing

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartWidth, chartHeight = 280, 190
	mostMarkers             = 40 // on one line
	mostLegendEntries       = 14
	legendSample            = 18
)

// An Axis is one side of a chart.
type Axis struct {
	Name string
	Log  bool
}

// A Series is one line of a chart. It breaks at points that are not finite, or not positive on a
// logarithmic axis.
type Series struct {
	Name string
	X, Y []float64
}

// SaveChart draws lines through points, with a legend if there are several.
func SaveChart(path string, x, y Axis, series []Series) error {
	view := region{emptyInterval(), emptyInterval()}
	lines := make([][][]complex128, len(series))
	for k, s := range series {
		lines[k] = s.pieces(x, y)
		for _, piece := range lines[k] {
			b := boundsOf(piece)
			view = region{view.x.including(b.x.lo, b.x.hi), view.y.including(b.y.lo, b.y.hi)}
		}
	}
	if view.x.empty() {
		return fmt.Errorf("%s has no value that can be drawn against %s", y.Name, x.Name)
	}
	view = region{padded(view.x), padded(view.y)}
	xTicks, yTicks := x.ticks(view.x), y.ticks(view.y)
	corner := vg.Point{X: leftMargin(yTicks), Y: bottomMargin}
	size := corner.Add(vg.Point{X: chartWidth + 14 + legendWidth(series), Y: chartHeight + 8})
	return save(path, size, func(page draw.Canvas) {
		a := newAxes(page, corner, vg.Point{X: chartWidth, Y: chartHeight}, view)
		for k, pieces := range lines {
			a.paintSeries(k, pieces, len(series[k].X) <= mostMarkers)
			if legendWidth(series) > 0 {
				a.paintLegendEntry(k, series[k].Name)
			}
		}
		a.frame(xTicks, yTicks)
		nameAxes(page, a.Center(), x.Name, y.Name)
	})
}

func padded(i interval) interval {
	i = i.widened()
	return interval{i.at(-0.04), i.at(1.04)}
}

func (a Axis) position(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

func (a Axis) ticks(span interval) []tick {
	if a.Log {
		return logTicks(span, 7)
	}
	return linearTicks(span, 7)
}

func (s Series) pieces(x, y Axis) (pieces [][]complex128) {
	broken := true
	for j := range s.X {
		px, py := x.position(s.X[j]), y.position(s.Y[j])
		if !finite(px) || !finite(py) {
			broken = true
			continue
		}
		if broken {
			pieces, broken = append(pieces, nil), false
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], complex(px, py))
	}
	return pieces
}

// seriesPen dashes the lines once the colours have run out.
func seriesPen(k int) draw.LineStyle {
	style := pen(seriesColor(k), 1.1)
	if k/seriesColors%2 == 1 {
		style.Dashes = []vg.Length{4, 2}
	}
	return style
}

func (a axes) paintSeries(k int, pieces [][]complex128, markers bool) {
	for _, piece := range pieces {
		a.stroke(seriesPen(k), a.path(piece, 0))
		if markers || len(piece) == 1 {
			for _, z := range piece {
				a.DrawGlyph(draw.GlyphStyle{Color: seriesColor(k), Radius: 2, Shape: draw.CircleGlyph{}}, a.point(z))
			}
		}
	}
}

func legendWidth(series []Series) (width vg.Length) {
	if len(series) > 1 && len(series) <= mostLegendEntries {
		for _, s := range series {
			width = max(width, legendSample+4+textWidth(s.Name))
		}
	}
	return width
}

func (a axes) paintLegendEntry(k int, name string) {
	x, y := a.Max.X+8, a.Max.Y-6-vg.Length(k)*(fontSize+3)
	a.StrokeLine2(seriesPen(k), x, y, x+legendSample, y)
	a.FillText(lettering(text.XLeft, text.YCenter), vg.Point{X: x + legendSample + 4, Y: y + digitRise}, name)
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
