package packing

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// wholeBox is the region of a square box, with a corner at 0.
func wholeBox(side float64) Region { return Region{High: complex(side, side)} }

// newGroup draws radii from 0.8 to 1.2.
func newGroup(seed uint64, count int, gap float64, region Region) Group {
	g := Group{Gap: gap, Region: region, Random: rand.New(rand.NewPCG(seed, 0))}
	for range count {
		g.Radii = append(g.Radii, 0.8+0.4*g.Random.Float64())
	}
	return g
}

// pointsOn returns points of a body's curve that are close together.
func pointsOn(b geometry.Body) []complex128 {
	var w curve.Workspace
	c := b.Shape.Place(b.Center)
	c.Points = w.Resample(c.Points, 256)
	return c.Positions()
}

// nearestImage finds the shortest form of a vector by trying the neighbouring rows of the lattice.
func nearestImage(scene *geometry.Scene, z complex128) float64 {
	least := math.Inf(1)
	for row := -2.0; row <= 2; row++ {
		least = min(least, math.Hypot(math.Remainder(real(z)-row*scene.Skew, scene.Periods[0]), imag(z)-row*scene.Periods[1]))
	}
	return least
}

func TestDiscsKeepTheirRadiiGapsAndRegions(t *testing.T) {
	post := geometry.Body{Center: 10 + 10i, Shape: shape.Circle(3)}
	for seed := range uint64(6) {
		scene := &geometry.Scene{Periods: [2]float64{20, 20}, Bodies: []geometry.Body{post}}
		if seed%2 == 1 {
			scene.Skew = 7
		}
		// Together they cover 0.6, so that some must be pushed apart.
		groups := []Group{newGroup(seed, 64, 0.05, wholeBox(20)), newGroup(seed+10, 6, 0.2, Region{1 + 1i, 7 + 5i})}
		discs, jammed := Pack(scene, 400-post.Shape.Area, groups)
		if discs == nil {
			t.Fatalf("seed %d jams %v", seed, jammed)
		}
		earlier, gaps := []geometry.Body{post}, []float64{0}
		for k, g := range groups {
			for i, d := range discs[k] {
				low, high := d.Center-g.Region.Low, g.Region.High-d.Center
				if d.Shape.Reach != g.Radii[i] || min(real(low), imag(low), real(high), imag(high)) < 0 {
					t.Errorf("seed %d: disc %d of group %d has the radius %g, at %v", seed, i, k, d.Shape.Reach, d.Center)
				}
				for j, other := range earlier {
					if gap := nearestImage(scene, d.Center-other.Center) - d.Shape.Reach - other.Shape.Reach; gap < max(g.Gap, gaps[j])-1e-12 {
						t.Errorf("seed %d: disc %d of group %d has a gap of %g", seed, i, k, gap)
					}
				}
				earlier, gaps = append(earlier, d), append(gaps, g.Gap)
			}
		}
	}
}

func TestOnlyTheSeedDecidesThePlaces(t *testing.T) {
	pack := func(seed uint64) [][]geometry.Body {
		discs, _ := Pack(&geometry.Scene{Periods: [2]float64{12, 12}}, 144, []Group{newGroup(seed, 28, 0.05, wholeBox(12))})
		return discs
	}
	if first := pack(1); first == nil || !reflect.DeepEqual(first, pack(1)) || first[0][0].Center == pack(2)[0][0].Center {
		t.Error("a seed must give the same discs each time, and another seed others")
	}
}

func TestTheGroupThatJamsIsBlamed(t *testing.T) {
	// Five unit discs need a line of length 8.4. Seven are too many even by their area, and are not tried.
	for count, want := range map[int][]bool{4: nil, 5: {false, true}, 7: {false, true}} {
		line := Group{Radii: slices.Repeat([]float64{1}, count), Gap: 0.1, Region: Region{20 + 20i, 28 + 20i}, Random: rand.New(rand.NewPCG(1, 2))}
		discs, jammed := Pack(&geometry.Scene{Periods: [2]float64{40, 40}}, 1600, []Group{newGroup(1, 5, 0.1, wholeBox(10)), line})
		if !slices.Equal(jammed, want) || (discs == nil) == (want == nil) {
			t.Errorf("%d discs on the line jam %v", count, jammed)
		}
	}
}

func TestCrowdingIsOfTheFreeAreaOrOfTheRegion(t *testing.T) {
	wide := Group{Radii: []float64{1.5, 0.5}, Gap: 1, Region: wholeBox(20)}
	narrow := Group{Radii: []float64{1, 1}, Region: Region{High: 2}}
	got := Crowding(100, []Group{wide, narrow})
	if math.Abs(got[0]-7*math.Pi/100) > 1e-15 || math.Abs(got[1]-math.Pi/4) > 1e-15 {
		t.Errorf("got %v", got)
	}
}

func TestFreeAreaOfRegionsThatCutABody(t *testing.T) {
	segment := math.Acos(0.3) - 0.3*math.Sqrt(1-0.3*0.3) // of a unit circle, beyond 0.3 from its centre
	scene := &geometry.Scene{Periods: [2]float64{10, 10}, Bodies: []geometry.Body{{Shape: shape.Ellipse(2, 1, 0)}}}
	for region, taken := range map[Region]float64{
		{3 + 3i, 5 + 5i}:       0,
		{-3 - 2i, 3 + 2i}:      2 * math.Pi,
		{0, 3 + 2i}:            math.Pi / 2,
		{0, 10 + 10i}:          2 * math.Pi, // a quarter of each of four images
		{10.6 + 18i, 13 + 22i}: 2 * segment,
	} {
		want := region.area() - taken
		if got := region.FreeArea(scene); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v has the free area %.12g, want %.12g", region, got, want)
		}
		if got := region.FreeShare(scene); math.Abs(got-want/region.area()) > 2e-3 {
			t.Errorf("%v has the free share %g, want %g", region, got, want/region.area())
		}
	}
}

func TestAFoamKeepsAreasAndGapsAndItsRigidDiscs(t *testing.T) {
	const gap = 0.03
	groups := []Group{newGroup(1, 12, gap, Region{}), newGroup(2, 2, gap, Region{})}
	groups[1].Rigid = true
	side := math.Sqrt(Crowding(1, []Group{{Radii: slices.Concat(groups[0].Radii, groups[1].Radii), Region: wholeBox(100)}})[0] / 0.87)
	groups[0].Region, groups[1].Region = wholeBox(side), wholeBox(side)
	scene := &geometry.Scene{Periods: [2]float64{side, side}}
	drops, jammed := Inflate(scene, side*side, groups)
	if drops == nil {
		t.Fatalf("jammed %v", jammed)
	}
	var w curve.Workspace
	var earlier []complex128
	for k, g := range groups {
		for i, d := range drops[k] {
			c, least := d.Shape.Place(d.Center), math.Inf(1)
			if area := w.Frame(c).Measure(c).Area; math.Abs(area/(math.Pi*g.Radii[i]*g.Radii[i])-1) > 1e-12 || d.Shape.Round != g.Rigid {
				t.Errorf("drop %d of group %d has the area %g, and round = %v", i, k, area, d.Shape.Round)
			}
			points := pointsOn(d)
			for _, other := range earlier {
				if nearestImage(scene, d.Origin()-other) < d.Shape.Reach+gap {
					for _, z := range points {
						least = min(least, nearestImage(scene, z-other))
					}
				}
			}
			if earlier = append(earlier, points...); least < gap {
				t.Errorf("drop %d of group %d has a gap of %g", i, k, least)
			}
		}
	}
}

func TestAFoamWithoutRoomForItsFilmsIsRefused(t *testing.T) {
	g := Group{Radii: []float64{1}, Gap: 0.1, Region: wholeBox(1.8), Random: rand.New(rand.NewPCG(1, 2))}
	if drops, jammed := Inflate(&geometry.Scene{Periods: [2]float64{1.8, 1.8}}, 1.8*1.8, []Group{g}); drops != nil || !slices.Equal(jammed, []bool{true}) {
		t.Errorf("got %v, with %v jammed", drops, jammed)
	}
}
