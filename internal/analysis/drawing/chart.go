package drawing

import (
	"cmp"
	"errors"
	"image/color"
	"math"
	"slices"
	"strconv"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartWidth, chartHeight = 340, 240
	mostMarkers             = 40 // on one line
	mostLegendEntries       = 14
	chartMargin             = 6
	markerRadius            = 2.2
)

// An Axis is one side of a chart.
type Axis struct {
	Name string
	Log  bool
}

// A Series is one line of a chart. It breaks at points that are not finite, that are not positive on a
// logarithmic axis, or that have a remark.
type Series struct {
	Name   string
	Points []Point
}

// A Point has error bars where its errors are positive.
type Point struct {
	X, Y, XError, YError float64
	// Remark, unless it is empty, sets the point apart from its line with an open marker, and explains that in the legend.
	Remark string
}

// A chart is a plot and its legend, which stands beside it.
type chart struct {
	*gonum.Plot
	x, y        Axis
	legend      gonum.Legend
	legendWidth vg.Length
	remarks     []string
}

// SaveChart draws lines through points, with a legend if there are several.
func SaveChart(path string, x, y Axis, series []Series) error {
	c := &chart{Plot: gonum.New(), x: x, y: y, legend: gonum.NewLegend()}
	c.legend.TextStyle, c.legend.Top, c.legend.Left, c.legend.Padding = lettering(text.XLeft, text.YBottom), true, true, 3
	for k, s := range series {
		marks := c.addSeries(s, seriesPen(k))
		if len(series) > 1 && len(series) <= mostLegendEntries {
			c.explain(s.Name, marks...)
		}
	}
	for _, remark := range c.remarks {
		c.explain(remark, &plotter.Scatter{GlyphStyle: c.openMarker(remark, ink())})
	}
	if c.X.Min > c.X.Max {
		return errors.New("no point of the chart can be drawn: each has an empty cell, or is not positive on a logarithmic axis")
	}
	x.apply(&c.X)
	y.apply(&c.Y)
	return save(path, vg.Point{X: chartWidth + c.legendWidth, Y: chartHeight}, func(page draw.Canvas) {
		c.Draw(draw.Crop(page, chartMargin, -chartMargin-c.legendWidth, chartMargin, -chartMargin))
		c.legend.Draw(draw.Crop(page, chartWidth, 0, 0, -chartMargin))
	})
}

// addSeries returns what stands for the series in the legend.
func (c *chart) addSeries(s Series, style draw.LineStyle) (marks []gonum.Thumbnailer) {
	marker := draw.GlyphStyle{Color: style.Color, Radius: markerRadius, Shape: draw.CircleGlyph{}}
	marks = append(marks, &plotter.Line{LineStyle: style})
	if len(s.Points) <= mostMarkers {
		marks = append(marks, &plotter.Scatter{GlyphStyle: marker})
	}
	c.addErrorBars(s, pen(style.Color, hairline))
	for _, piece := range s.pieces(c.x, c.y) {
		c.addLine(thinned(piece), style)
		if len(s.Points) <= mostMarkers || len(piece) == 1 {
			c.Add(&plotter.Scatter{XYs: piece, GlyphStyle: marker})
		}
	}
	for _, p := range s.Points {
		if p.Remark != "" && c.x.shows(p.X) && c.y.shows(p.Y) {
			c.Add(&plotter.Scatter{XYs: plotter.XYs{{X: p.X, Y: p.Y}}, GlyphStyle: c.openMarker(p.Remark, style.Color)})
		}
	}
	return marks
}

// addLine draws a line in short parts that overlap by a side. The time to fill one path in a PNG grows as the
// square of how often it crosses a row of pixels, which for a noisy series is minutes.
func (c *chart) addLine(line plotter.XYs, style draw.LineStyle) {
	const sidesInPart = 50
	for first := 0; first == 0 || first < len(line)-2; first += sidesInPart {
		c.Add(&plotter.Line{XYs: line[first:min(first+sidesInPart+2, len(line))], LineStyle: style})
	}
}

func (c *chart) addErrorBars(s Series, style draw.LineStyle) {
	const capWidth = 3
	horizontal := &plotter.XErrorBars{LineStyle: style, CapWidth: capWidth}
	vertical := &plotter.YErrorBars{LineStyle: style, CapWidth: capWidth}
	for _, p := range s.Points {
		if !c.x.shows(p.X) || !c.y.shows(p.Y) {
			continue
		}
		if p.XError > 0 {
			horizontal.XYs, horizontal.XErrors = append(horizontal.XYs, plotter.XY{X: p.X, Y: p.Y}), append(horizontal.XErrors, c.x.bar(p.X, p.XError))
		}
		if p.YError > 0 {
			vertical.XYs, vertical.YErrors = append(vertical.XYs, plotter.XY{X: p.X, Y: p.Y}), append(vertical.YErrors, c.y.bar(p.Y, p.YError))
		}
	}
	c.Add(horizontal, vertical)
}

// bar returns how far an error bar reaches each way. One that would pass zero on a logarithmic axis ends a decade down.
func (a Axis) bar(value, err float64) struct{ Low, High float64 } {
	bar := struct{ Low, High float64 }{err, err}
	if a.Log {
		bar.Low = min(err, 0.9*value)
	}
	return bar
}

// openMarker gives each remark a shape of its own.
func (c *chart) openMarker(remark string, shade color.Color) draw.GlyphStyle {
	if !slices.Contains(c.remarks, remark) {
		c.remarks = append(c.remarks, remark)
	}
	shapes := []draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{}}
	return draw.GlyphStyle{Color: shade, Radius: 1.5 * markerRadius, Shape: shapes[slices.Index(c.remarks, remark)%len(shapes)]}
}

func (c *chart) explain(name string, marks ...gonum.Thumbnailer) {
	c.legend.Add(name, marks...)
	c.legendWidth = max(c.legendWidth, c.legend.ThumbnailWidth+textWidth(name)+2*chartMargin)
}

// apply names and scales an axis that has the range of its data.
func (a Axis) apply(axis *gonum.Axis) {
	const mostTicks = 7
	axis.Label.Text, axis.Label.Padding = a.Name, 5
	for _, style := range []*text.Style{&axis.Label.TextStyle, &axis.Tick.Label} {
		*style = lettering(style.XAlign, style.YAlign)
	}
	axis.Tick.Length = 4
	span := interval{axis.Min, axis.Max}.widened()
	ticks := linearTicks(span, mostTicks)
	if a.Log {
		axis.Scale = gonum.LogScale{}
	}
	if a.Log && span.hi >= 3*span.lo {
		span, ticks = logTicks(span, mostTicks)
	}
	axis.Min, axis.Max, axis.Tick.Marker = span.lo, span.hi, gonum.ConstantTicks(ticks)
}

// logTicks widens a span to round numbers, and returns its ticks. Minor ones have no label.
func logTicks(span interval, most int) (wider interval, ticks []tick) {
	const slack = 1e-9
	first, last := int(math.Floor(math.Log10(span.lo)+slack)), int(math.Ceil(math.Log10(span.hi)-slack))
	stride, short := (last-first)/most+1, span.hi < 50*span.lo
	wider = interval{math.Pow10(first), math.Pow10(last)}
	for exponent := first; exponent <= last; exponent++ {
		for multiple := 1; multiple < 10 && (multiple == 1 || stride == 1); multiple++ {
			t, round := tick{Value: float64(multiple) * math.Pow10(exponent)}, slices.Contains([]int{1, 2, 5}, multiple)
			if short && round {
				t.Label = typeset(strconv.FormatFloat(t.Value, 'g', 4, 64))
			} else if multiple == 1 && exponent%stride == 0 {
				t.Label = "10" + superscript(typeset(strconv.Itoa(exponent)))
			}
			if round && t.Value <= span.lo*(1+slack) {
				wider.lo = t.Value
			}
			if round && t.Value >= span.hi*(1-slack) {
				wider.hi = min(wider.hi, t.Value)
			}
			ticks = append(ticks, t)
		}
	}
	wider = wider.including(span.lo, span.hi)
	return wider, slices.DeleteFunc(ticks, func(t tick) bool { return t.Value < wider.lo || t.Value > wider.hi })
}

func (a Axis) shows(v float64) bool { return math.Abs(v) <= math.MaxFloat64 && (v > 0 || !a.Log) }

func (s Series) pieces(x, y Axis) []plotter.XYs {
	pieces := []plotter.XYs{nil}
	for _, p := range s.Points {
		if last := &pieces[len(pieces)-1]; x.shows(p.X) && y.shows(p.Y) && p.Remark == "" {
			*last = append(*last, plotter.XY{X: p.X, Y: p.Y})
		} else {
			pieces = append(pieces, nil)
		}
	}
	return slices.DeleteFunc(pieces, func(piece plotter.XYs) bool { return piece == nil })
}

// thinned keeps, of a line with far more points than print can show, the lowest and the highest of each stretch.
func thinned(line plotter.XYs) plotter.XYs {
	const stretches = 1000
	byX := func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) }
	byY := func(a, b plotter.XY) int { return cmp.Compare(a.Y, b.Y) }
	if len(line) < 4*stretches || !slices.IsSortedFunc(line, byX) {
		return line
	}
	// The first points stay as they are, since a logarithmic axis spreads them out.
	kept := slices.Clone(line[:stretches])
	for stretch := range slices.Chunk(line[stretches:], len(line)/stretches) {
		kept = append(kept, slices.MinFunc(stretch, byY), slices.MaxFunc(stretch, byY))
	}
	slices.SortStableFunc(kept, byX)
	return append(kept, line[len(line)-1])
}

// seriesPen dashes the lines once the colours have run out.
func seriesPen(k int) draw.LineStyle {
	style := pen(seriesColor(k), 1.1)
	if k/seriesColors%2 == 1 {
		style.Dashes = []vg.Length{4, 2}
	}
	return style
}
