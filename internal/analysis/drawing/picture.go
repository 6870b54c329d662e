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
	mostPeriods             = 100 // in a view
)

// SavePicture draws one scene, or the drops of several over each other.
func SavePicture(path string, scenes []*Scene, o Look) error {
	if len(scenes) == 0 {
		return ErrNoScene
	}
	view, times := scenes[0].view(o), emptyInterval()
	for _, s := range scenes {
		times = times.including(s.Time)
		view = region{view.x.joined(s.view(o).x), view.y.joined(s.view(o).y)}
	}
	f, err := newFigure(scenes, view, o)
	if err != nil {
		return err
	}
	f.key = newKey(o)
	f.key.include(f)
	if f.key.outline.span.empty() && len(scenes) > 1 {
		f.key.outline.name, f.key.outline.span = timeName, times
	}
	f.key.complete()
	return save(path, f.size(), f.paint)
}

// A figure is scenes laid out on a page. A long channel is cut into strips, one below another.
type figure struct {
	scenes  []*Scene
	look    Look
	key     *key
	view    region
	perUnit float64 // the length on the page of a unit of the plane
	strips  int
	strip   vg.Point  // the extent of one
	left    vg.Length // the margin
	heading vg.Length // the room for the title

	streamlines [][]complex128
	ground      *raster // nil without a map
}

// newFigure lays scenes out, and solves for the flow of the last if that is to be drawn.
func newFigure(scenes []*Scene, view region, o Look) (*figure, error) {
	last := scenes[len(scenes)-1]
	f := &figure{scenes: scenes, look: o, view: view, strips: 1}
	width, height := view.x.length(), view.y.length()
	if !(width > 0 && height > 0) || last.boxesIn(view) > mostPeriods {
		return nil, errors.New("the view must go from its lower left to its upper right corner, and cover at most 100 boxes")
	}
	if width > 10*height {
		f.strips = min(int(math.Ceil(math.Sqrt(width/height)/2)), 20)
	}
	f.perUnit = min(widestAxes*float64(f.strips)/width, tallestAxes/height)
	f.strip = vg.Point{X: vg.Length(f.perUnit * width / float64(f.strips)), Y: vg.Length(f.perUnit * height)}
	f.left, f.heading = widestLabel(f.yTicks())+nameMargin, textWidth(f.title())+4
	if !o.Streamlines && o.Map == NoMap {
		return f, nil
	}
	grid, err := sampleFlow(last, view, cellPoints/f.perUnit, o.Flow)
	if err != nil {
		return nil, err
	}
	if o.Streamlines {
		f.streamlines = grid.streamlines()
	}
	if o.Map != NoMap {
		f.ground = newRaster(grid, o)
	}
	return f, nil
}

// height returns that of the strips together.
func (f *figure) height() vg.Length { return vg.Length(f.strips)*(f.strip.Y+stripGap) - stripGap }

func (f *figure) keyHeight() vg.Length { return max(f.height(), f.key.height()) }

// size returns that of the page.
func (f *figure) size() vg.Point {
	const rightMargin = 14
	width := max(f.strip.X+max(f.key.width(f.keyHeight())+4, rightMargin), f.heading)
	return vg.Point{X: f.left + width, Y: bottomMargin + f.keyHeight() + titleMargin}
}

func (f *figure) yTicks() []tick {
	return linearTicks(f.view.y, float64(f.strip.Y)/max(14, min(float64(f.strip.Y)/4, 38)))
}

func (f *figure) title() string {
	var times []string
	for _, scene := range f.scenes {
		times = append(times, shortNumber(scene.Time))
	}
	if len(times) > 8 {
		times = []string{times[0], times[1], "…", times[len(times)-1]}
	}
	title := "t = " + strings.Join(times, ", ")
	if followed := f.scenes[len(f.scenes)-1].followed; followed != nil {
		title += ", following " + followed.String()
	}
	return title
}

func (f *figure) paint(page draw.Canvas) {
	for k := range f.strips {
		part := interval{f.view.x.at(float64(k) / float64(f.strips)), f.view.x.at(float64(k+1) / float64(f.strips))}
		corner := vg.Point{X: f.left, Y: bottomMargin + vg.Length(f.strips-1-k)*(f.strip.Y+stripGap)}
		a := newAxes(page, corner, f.strip, region{part, f.view.y})
		if f.ground != nil && !f.key.ground.span.empty() {
			f.ground.paint(a, f.key.ground)
		}
		f.paintBodies(a)
		a.frame(linearTicks(part, float64(f.strip.X)/38), f.yTicks())
	}
	x, y := f.scenes[0].axisNames()
	page.FillText(lettering(text.XCenter, text.YBottom), vg.Point{X: f.left + f.strip.X/2, Y: 4}, x)
	page.FillText(upright(text.YTop), vg.Point{X: 4, Y: bottomMargin + f.height()/2}, y)
	page.FillText(lettering(text.XLeft, text.YBottom), vg.Point{X: f.left, Y: bottomMargin + f.height() + 4}, f.title())
	f.key.paint(page, vg.Point{X: f.left + f.strip.X, Y: bottomMargin}, f.keyHeight())
}
