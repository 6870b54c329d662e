package drawing

import (
	"errors"
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	widestAxes, tallestAxes = 420, 300
	titleMargin             = 20
	stripGap                = 22
	barWidth, barGap        = 9, 10
	mostPeriods             = 100 // in a view
)

// SavePicture draws one scene, or the drops of several over each other.
func SavePicture(path string, scenes []*Scene, o Look) error {
	if len(scenes) == 0 {
		return ErrNoScene
	}
	concentrations, times := emptyInterval(), emptyInterval()
	for _, scene := range scenes {
		concentrations, times = scene.concentrations(concentrations), times.including(scene.Time)
	}
	scale := colorScale{concentrationName, concentrations}
	if concentrations.empty() && len(scenes) > 1 {
		scale = colorScale{timeName, times}
	}
	f, err := newFigure(scenes, scale, o)
	if err != nil {
		return err
	}
	return save(path, f.size, f.paint)
}

const concentrationName, timeName = "surfactant concentration", "t"

// A colorScale says what the colours of the drops' outlines stand for, unless its span is empty.
type colorScale struct {
	name string
	span interval
}

// A figure is scenes laid out on a page. A long channel is cut into strips, one below another.
type figure struct {
	scenes      []*Scene
	scale       colorScale
	view        region
	strips      int
	strip, size vg.Point // the extents of one strip and of the page
	left        vg.Length
	streamlines [][]complex128
}

func newFigure(scenes []*Scene, scale colorScale, o Look) (*figure, error) {
	last := scenes[len(scenes)-1]
	f := &figure{scenes: scenes, scale: scale, view: last.view(o), strips: 1}
	for _, s := range scenes {
		if v := s.view(o); s.Unbounded {
			f.view = region{f.view.x.including(v.x.lo, v.x.hi), f.view.y.including(v.y.lo, v.y.hi)}
		}
	}
	width, height := f.view.x.length(), f.view.y.length()
	if !(width > 0 && height > 0) || !last.Unbounded && math.Ceil(width/last.Box[0])*math.Ceil(height/last.Box[1]) > mostPeriods {
		return nil, errors.New("the view must go from its lower left to its upper right corner, and cover at most 100 boxes")
	}
	if width > 10*height {
		f.strips = min(int(math.Ceil(math.Sqrt(width/height)/2)), 20)
	}
	perUnit := min(widestAxes*float64(f.strips)/width, tallestAxes/height)
	f.strip = vg.Point{X: vg.Length(perUnit * width / float64(f.strips)), Y: vg.Length(perUnit * height)}
	f.left = leftMargin(f.yTicks())
	f.size = vg.Point{X: f.left + f.strip.X + 14, Y: bottomMargin + f.height() + titleMargin}
	f.size.X = max(f.size.X, f.left+max(textWidth(f.title())+4, 80)) // any title of one time fits in 80, so all frames are as wide
	if !scale.span.empty() {
		f.scale.span = scale.span.widened()
		f.size.X += barWidth + barGap + widestLabel(f.barTicks()) + 10
	}
	var err error
	if o.Velocity != nil {
		velocity := func(points []complex128) ([]complex128, error) { return o.Velocity(last.Path, points) }
		f.streamlines, err = streamlines(f.view, 1/perUnit, velocity)
	}
	return f, err
}

func (f *figure) height() vg.Length { return vg.Length(f.strips)*(f.strip.Y+stripGap) - stripGap }

func (f *figure) yTicks() []tick {
	return linearTicks(f.view.y, float64(f.strip.Y)/max(14, min(float64(f.strip.Y)/4, 38)))
}

func (f *figure) barTicks() []tick {
	return linearTicks(f.scale.span, min(float64(f.height())/16, 8))
}

func (f *figure) title() string {
	var times []string
	for _, scene := range f.scenes {
		times = append(times, shortNumber(scene.Time))
	}
	if len(times) > 8 {
		times = []string{times[0], times[1], "...", times[len(times)-1]}
	}
	return "t = " + strings.Join(times, ", ")
}

func (f *figure) paint(page draw.Canvas) {
	for k := range f.strips {
		part := interval{f.view.x.at(float64(k) / float64(f.strips)), f.view.x.at(float64(k+1) / float64(f.strips))}
		corner := vg.Point{X: f.left, Y: bottomMargin + vg.Length(f.strips-1-k)*(f.strip.Y+stripGap)}
		a := newAxes(page, corner, f.strip, region{part, f.view.y})
		f.paintBodies(a)
		a.frame(linearTicks(part, float64(f.strip.X)/38), f.yTicks())
	}
	nameAxes(page, vg.Point{X: f.left + f.strip.X/2, Y: bottomMargin + f.height()/2}, "x", "y")
	page.FillText(lettering(text.XLeft, text.YBottom), vg.Point{X: f.left, Y: bottomMargin + f.height() + 4}, f.title())
	if !f.scale.span.empty() {
		f.paintColorBar(page)
	}
}

func (f *figure) paintColorBar(page draw.Canvas) {
	corner := vg.Point{X: f.left + f.strip.X + barGap, Y: bottomMargin}
	bar := newAxes(page, corner, vg.Point{X: barWidth, Y: f.height()}, region{interval{0, 1}, f.scale.span})
	for level := range shades { // each band is painted up to the top, so that no seam shows
		bar.SetColor(shadeOf(level))
		bar.Fill(vg.Rectangle{Min: vg.Point{X: bar.Min.X, Y: bar.Y(float64(level) / shades)}, Max: bar.Max}.Path())
	}
	bar.border()
	for _, t := range f.barTicks() {
		y := bar.Y(f.scale.span.fraction(t.value))
		bar.StrokeLine2(pen(ink(), hairline), bar.Max.X, y, bar.Max.X+tickLength, y)
		bar.FillText(lettering(text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + tickLength + 2, Y: y + digitRise}, t.label)
	}
	name, style := f.scale.name, lettering(text.XCenter, text.YBottom)
	if textWidth(name) > f.height()+2*titleMargin {
		name = "surfactant"
	}
	style.Rotation = math.Pi / 2
	page.FillText(style, vg.Point{X: bar.Max.X + widestLabel(f.barTicks()) + 20, Y: bar.Center().Y}, name)
}
