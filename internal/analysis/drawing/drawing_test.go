package drawing

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

func circle(centre complex128, radius float64) []complex128 {
	points := make([]complex128, 64)
	for j := range points {
		points[j] = centre + cmplx.Rect(radius, 2*math.Pi*float64(j)/64)
	}
	return points
}

func disc(centre complex128, radius float64) Body {
	return Body{Body: measure.Body{ID: measure.ID{Kind: measure.Drop}, Centroid: centre, Area: math.Pi * radius * radius, Outline: circle(centre, radius)}}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, path string) *bytes.Buffer {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return bytes.NewBuffer(data)
}

// expectColors compares a PNG of the scene, at points of the plane, with the colours due there.
func expectColors(t *testing.T, path string, s *Scene, due map[complex128]color.NRGBA) {
	t.Helper()
	picture, err := png.Decode(contents(t, path))
	check(t, err)
	f, err := newFigure([]*Scene{s}, s.view(Look{}), Look{})
	check(t, err)
	f.key = newKey(Look{})
	for z, want := range due {
		x := f.left + f.strip.X*vg.Length(f.view.x.fraction(real(z)))
		y := f.size().Y - bottomMargin - f.strip.Y*vg.Length(f.view.y.fraction(imag(z)))
		if got := color.NRGBAModel.Convert(picture.At(int(x.Dots(printDPI)), int(y.Dots(printDPI)))); got != want {
			t.Errorf("at %v the colour is %v, want %v", z, got, want)
		}
	}
}

func TestDropFarAwayAcrossTheCornerAppearsFourTimes(t *testing.T) {
	s := &Scene{Lattice: spatial.Lattice{Corner: -2 - 1i, Box: [2]float64{4, 2}}, Bodies: []Body{disc(402-21i, 0.5)}, Solids: [][]complex128{circle(1i, 0.4)}}
	path := filepath.Join(t.TempDir(), "corner.png")
	check(t, SavePicture(path, []*Scene{s}, Look{}))
	expectColors(t, path, s, map[complex128]color.NRGBA{
		1.8 + 0.8i: plainFill(measure.Drop), -1.8 + 0.8i: plainFill(measure.Drop), 1.8 - 0.8i: plainFill(measure.Drop), -1.8 - 0.8i: plainFill(measure.Drop),
		0.8i: solidFill(), -0.8i: solidFill(), 0: paper(), 1.5 + 0.5i: paper(), 2.08 + 0.8i: paper(),
	})
}

func TestStartFillsBehindWalls(t *testing.T) {
	wall := func(height, advance float64) model.Solid {
		points := make([]complex128, 16)
		for j := range points {
			points[j] = complex(0, 0.3*math.Cos(2*math.Pi*float64(j)/16))
		}
		return model.Solid{Curve: curve.Curve{Origin: complex(0, height), Points: points, Advance: advance}}
	}
	problem := &model.Problem{Solids: []model.Solid{wall(-1, -6), wall(1, 6)}}
	problem.FitBox()
	path := filepath.Join(t.TempDir(), "start.png")
	check(t, SaveStart(path, problem, []model.Drop{{Curve: curve.Curve{Origin: 6, Points: circle(0, 0.4)}}}))
	expectColors(t, path, &Scene{Lattice: spatial.Lattice{Corner: problem.Corner, Box: problem.Box}}, map[complex128]color.NRGBA{
		0.1 - 1i: solidFill(), 5.9 - 1i: solidFill(), 3 - 1i: paper(), 3 + 1i: solidFill(), 0.1 + 1i: paper(), 0.2: plainFill(measure.Drop), 5.8: plainFill(measure.Drop),
	})
}

func TestFormats(t *testing.T) {
	scenes := []*Scene{{Lattice: spatial.Lattice{Box: [2]float64{2, 2}}, Bodies: []Body{{disc(1+1i, 0.5).Body, slices.Repeat([]float64{1}, 64)}}}}
	for name, magic := range map[string]string{"a.PNG": "\x89PNG", "a.svg": "<?xml", "a.pdf": "%PDF"} {
		path := filepath.Join(t.TempDir(), name)
		check(t, SavePicture(path, scenes, Look{}))
		if !bytes.HasPrefix(contents(t, path).Bytes(), []byte(magic)) {
			t.Errorf("%s does not begin with %q", name, magic)
		}
	}
	if CheckFormat("a.jpg") == nil {
		t.Error("a.jpg was accepted")
	}
	for _, view := range [][4]float64{{1, 0, 0, 1}, {0, 0, 1e9, 1e9}, {0, 0, math.NaN(), 1}, {0, 0, 1, math.Inf(1)}} {
		if SavePicture(filepath.Join(t.TempDir(), "a.png"), scenes, Look{View: view[:]}) == nil {
			t.Errorf("the view %v was accepted", view)
		}
	}
}

// The flow is a rotation about a drop's centroid, and the drop's own velocity.
func TestStreamlinesInADropsFrameAreClosedCircles(t *testing.T) {
	drop := disc(40+7i, 0.3)
	drop.Velocity = 5 - 2i
	s := &Scene{Lattice: spatial.Lattice{Unbounded: true}, Bodies: []Body{drop}}
	s.Follow(drop.ID)
	grid, err := sampleFlow(s, region{interval{-1, 1}, interval{-1, 1}}, 0.0125, func(_ string, points []complex128) ([]measure.Sample, error) {
		samples := make([]measure.Sample, len(points))
		for k, z := range points {
			samples[k].Velocity = drop.Velocity + 1i*(z-drop.Centroid)
			if cmplx.Abs(z-drop.Centroid) < 0.3 {
				samples[k].Velocity = cmplx.NaN()
			}
		}
		return samples, nil
	})
	check(t, err)
	lines := grid.streamlines()
	closed := 0
	for _, line := range lines {
		for j, z := range line[1:] {
			if math.Abs(cmplx.Abs(z)-cmplx.Abs(line[0])) > 1e-4 || cmplx.Abs(z) < 0.3 || curve.Cross(line[j], z) <= 0 {
				t.Fatalf("the line from %v goes from %v to %v", line[0], line[j], z)
			}
		}
		if line[0] == line[len(line)-1] {
			closed++
		}
	}
	if closed < 3 {
		t.Errorf("%d of %d lines are closed", closed, len(lines))
	}
}

func TestAnimationHasAFramePerScene(t *testing.T) {
	var scenes []*Scene
	for k := range 3 {
		scenes = append(scenes, &Scene{Time: float64(k) / 3, Lattice: spatial.Lattice{Box: [2]float64{4, 1}}, Bodies: []Body{disc(complex(float64(k), 0.5), 0.3)}})
	}
	path := filepath.Join(t.TempDir(), "film.gif")
	check(t, SaveAnimation(path, slices.Values(scenes), Look{}))
	film, err := gif.DecodeAll(contents(t, path))
	check(t, err)
	if len(film.Image) != 3 || slices.EqualFunc(film.Image[:1], film.Image[1:2], func(a, b *image.Paletted) bool { return bytes.Equal(a.Pix, b.Pix) }) {
		t.Errorf("%d frames, or two alike", len(film.Image))
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ticks []tick
		want  []string
	}{
		{linearTicks(interval{-0.3, 0.61}, 5), []string{"−0.2", "0.0", "0.2", "0.4", "0.6"}},
		{linearTicks(interval{0, 3e-9}, 4), []string{"0", "1×10^−9", "2×10^−9", "3×10^−9"}},
		{linearTicks(interval{1.0001, 1.00031}, 3), []string{"1.0001", "1.0002", "1.0003"}},
	} {
		var labels []string
		for _, tick := range c.ticks {
			labels = append(labels, plain(tick.Label))
		}
		if !slices.Equal(labels, c.want) {
			t.Errorf("got %q, want %q", labels, c.want)
		}
	}
}

func TestChartBreaksLinesAtMissingValues(t *testing.T) {
	s := Series{Points: []Point{{X: 0, Y: 0}, {X: 1, Y: 10, YError: 50}, {X: 2, Y: 100}, {X: 3, Y: math.NaN()}, {X: 4, Y: 1}, {X: 5, Y: 1, Remark: "failed"}}}
	pieces := s.pieces(Axis{}, Axis{Log: true})
	if len(pieces) != 2 || !slices.Equal(pieces[0], plotter.XYs{{X: 1, Y: 10}, {X: 2, Y: 100}}) || !slices.Equal(pieces[1], plotter.XYs{{X: 4, Y: 1}}) {
		t.Errorf("got %v", pieces)
	}
	path := filepath.Join(t.TempDir(), "chart.svg")
	check(t, SaveChart(path, Axis{Name: "a<b"}, Axis{Log: true}, []Series{s}))
	if text := contents(t, path).String(); !strings.Contains(text, "a&lt;b") || !strings.Contains(text, ">failed<") {
		t.Error("the axis is not named, or the remark is not explained")
	}
	if SaveChart(path, Axis{}, Axis{Log: true}, []Series{{Points: []Point{{X: 1, Y: 0}}}}) == nil {
		t.Error("a chart of nothing was drawn")
	}
}

func plainFill(kind measure.Kind) color.NRGBA {
	plain, _ := paintsOf(kind)
	return plain.fill
}

// plain returns a label without its marks.
func plain(label string) string {
	return strings.NewReplacer(lowered, "_", raised, "^", level, "").Replace(label)
}
