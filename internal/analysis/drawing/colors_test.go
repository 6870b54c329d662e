package drawing

import (
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"math/cmplx"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/spatial"
)

func TestOutlinesHaveOneWidth(t *testing.T) {
	s := &Scene{Lattice: spatial.Lattice{Box: [2]float64{20, 20}}, Bodies: []Body{disc(5+5i, 4), disc(12+5i, 1), disc(15+15i, 0.1)}}
	path := filepath.Join(t.TempDir(), "a.svg")
	check(t, SavePicture(path, []*Scene{s}, Look{}))
	var widths []string
	for _, match := range regexp.MustCompile(`stroke:#1B5E9B;stroke-width:([\d.]+)`).FindAllStringSubmatch(contents(t, path).String(), -1) {
		widths = append(widths, match[1])
	}
	if !slices.Equal(widths, []string{"0.75", "0.75", "0.75"}) {
		t.Errorf("the widths are %v", widths)
	}
}

// The drop lies across the top of a sheared box, so that its lower image is at rest. The pressure is x in the bulk, and huge in the drop.
func TestColorsOfSpeedOverAMapOfPressure(t *testing.T) {
	drop := disc(2+4i, 0.5)
	drop.Velocity = 4
	s := &Scene{Lattice: spatial.Lattice{Box: [2]float64{4, 4}}, ShearRate: 1, Bodies: []Body{drop}}
	look := Look{Fill: BySpeed, Map: PressureMap, Flow: func(_ string, points []complex128) ([]measure.Sample, error) {
		samples := make([]measure.Sample, len(points))
		for k, z := range points {
			samples[k] = measure.Sample{Pressure: 7 + real(z)}
			if min(cmplx.Abs(z-2-4i), cmplx.Abs(z-2)) < 0.5 {
				samples[k] = measure.Sample{Pressure: 1e3, Inside: drop.ID}
			}
		}
		return samples, nil
	}}
	path := filepath.Join(t.TempDir(), "a.png")
	check(t, SavePicture(path, []*Scene{s}, look))
	picture, err := png.Decode(contents(t, path))
	check(t, err)
	f, err := newFigure([]*Scene{s}, s.view(look), Look{})
	check(t, err)
	for z, want := range map[complex128]color.NRGBA{
		2 + 3.8i: creamToRed().at(1), 2 + 0.2i: creamToRed().at(0),
		1 + 2i: purpleToGreen().at(0.25), 2 + 2i: paper(), 2 + 0.53i: paper(), 3.5 + 1i: purpleToGreen().at(0.875),
	} {
		x, y := f.left+vg.Length(real(z)*f.perUnit), bottomMargin+vg.Length(imag(z)*f.perUnit)
		got := color.RGBAModel.Convert(picture.At(int(x.Dots(printDPI)), picture.Bounds().Dy()-int(y.Dots(printDPI)))).(color.RGBA)
		if squaredDistance(got, color.RGBA(want)) > 100 {
			t.Errorf("at %v the colour is %v, want %v", z, got, want)
		}
	}
}

func TestAnimationKeepsTheColorsOfGroupsAndOneSize(t *testing.T) {
	var scenes []*Scene
	for k := range 2 { // the numbers on the y axis grow longer
		s := &Scene{Time: float64(k), Lattice: spatial.Lattice{Unbounded: true, Corner: complex(0, -1000*float64(k)), Box: [2]float64{6, 1 + float64(k)}}, Groups: []string{"a", "b"}}
		for group := range 3 {
			s.Bodies = append(s.Bodies, disc(s.Corner+complex(1+2*float64(group), 0.5), 0.4))
			s.Bodies[group].Group, s.Bodies[0].Kind = group, measure.Particle
		}
		scenes = append(scenes, s)
	}
	path := filepath.Join(t.TempDir(), "film.gif")
	check(t, SaveAnimation(path, slices.Values(scenes), Look{}))
	film, err := gif.DecodeAll(contents(t, path))
	check(t, err)
	for _, frame := range film.Image {
		for _, fill := range []color.NRGBA{plainFill(measure.Particle), tint(seriesColor(1)), tint(seriesColor(2))} {
			if got := frame.Palette.Convert(fill); got != color.RGBA(fill) || frame.Rect != film.Image[0].Rect {
				t.Errorf("a frame of %v has %v for %v", frame.Rect, got, fill)
			}
		}
	}
}

func TestLogTicks(t *testing.T) {
	for span, want := range map[interval][]string{
		{0.003, 0.3}: {"10^−2", "10^−1"}, {0.3, 4}: {"0.2", "0.5", "1", "2", "5"}, {1e-16, 1}: {"10^−15", "10^−12", "10^−9", "10^−6", "10^−3", "10^0"},
	} {
		wider, ticks := logTicks(span, 7)
		var labels []string
		for _, tick := range ticks {
			if tick.Label != "" {
				labels = append(labels, plain(tick.Label))
			}
		}
		if !slices.Equal(labels, want) || wider.lo > span.lo || wider.hi < span.hi {
			t.Errorf("%v has the labels %q in %v, want %q", span, labels, wider, want)
		}
	}
}

func TestThinnedLineKeepsItsSpikes(t *testing.T) {
	line := make(plotter.XYs, 200_000)
	for k := range line {
		line[k] = plotter.XY{X: float64(k), Y: math.Sin(float64(k))}
	}
	line[123_457].Y, line[150_001].Y = 9, -9
	if kept := thinned(line); len(kept) > 4000 || !slices.Contains(kept, line[123_457]) || !slices.Contains(kept, line[150_001]) {
		t.Errorf("%d points are left, or a spike is gone", len(kept))
	}
}
