package drawing

import (
	"fmt"
	"math"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartWidth, chartHeight = 340, 240
	mostMarkers             = 40 // on one line
	mostLegendEntries       = 14
	chartMargin             = 6
)

// An Axis is one side of a chart.
type Axis struct {
	Name string
	Log  bool
}

// A Series is one line of a chart. It breaks at points that are not finite, or not positive on a
// logarithmic axis.
type Series struct {
	Name   string
	Points plotter.XYs
}

// SaveChart draws lines through points, with a legend if there are several.
func SaveChart(path string, x, y Axis, series []Series) error {
	chart, legend := gonum.New(), gonum.NewLegend()
	legend.TextStyle.Font.Size, legend.Top, legend.Left, legend.Padding = fontSize, true, true, 3
	var legendWidth vg.Length
	for k, s := range series {
		style := seriesPen(k)
		for _, piece := range s.pieces(x, y) {
			chart.Add(&plotter.Line{XYs: piece, LineStyle: style})
			if len(s.Points) <= mostMarkers || len(piece) == 1 {
				chart.Add(&plotter.Scatter{XYs: piece, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: 2, Shape: draw.CircleGlyph{}}})
			}
		}
		if len(series) > 1 && len(series) <= mostLegendEntries {
			legend.Add(s.Name, &plotter.Line{LineStyle: style})
			legendWidth = max(legendWidth, legend.ThumbnailWidth+textWidth(s.Name)+2*chartMargin)
		}
	}
	if chart.X.Min > chart.X.Max {
		return fmt.Errorf("%s has no value that can be drawn against %s", y.Name, x.Name)
	}
	x.apply(&chart.X)
	y.apply(&chart.Y)
	return save(path, vg.Point{X: chartWidth + legendWidth, Y: chartHeight}, func(page draw.Canvas) {
		chart.Draw(draw.Crop(page, chartMargin, -chartMargin-legendWidth, chartMargin, -chartMargin))
		legend.Draw(draw.Crop(page, chartWidth, 0, 0, -chartMargin))
	})
}

// apply names and scales an axis that has the range of its data.
func (a Axis) apply(axis *gonum.Axis) {
	axis.Label.Text, axis.Label.TextStyle.Font.Size, axis.Label.Padding = a.Name, fontSize, 4
	span := interval{axis.Min, axis.Max}.widened()
	axis.Min, axis.Max = span.lo, span.hi
	if a.Log {
		axis.Scale = gonum.LogScale{}
	}
	// Only powers of ten get a label from LogTicks, so it needs a range that holds two.
	if a.Log && span.hi >= 10*span.lo {
		axis.Min, axis.Max = math.Pow(10, math.Floor(math.Log10(span.lo))), math.Pow(10, math.Ceil(math.Log10(span.hi)))
		axis.Tick.Marker = gonum.LogTicks{Prec: -1}
	}
}

func (a Axis) shows(v float64) bool { return math.Abs(v) <= math.MaxFloat64 && (v > 0 || !a.Log) }

func (s Series) pieces(x, y Axis) (pieces []plotter.XYs) {
	broken := true
	for _, p := range s.Points {
		if !x.shows(p.X) || !y.shows(p.Y) {
			broken = true
			continue
		}
		if broken {
			pieces, broken = append(pieces, nil), false
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], p)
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
