package jobfile

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
	"dropflow/jobs/internal/shape"
)

// suspension is a [[suspension]] before its drops are drawn, or [[grains]] before its solids are.
type suspension struct {
	packing.Group
	*fluid                 // nil for grains
	noun            string // "drop", "particle" or "grain"
	table           document.Table
	given, sizes    sizes   // as the job gives them, and as they are drawn
	count, fraction float64 // 0 if not given
	freeArea        float64 // within the region
	minGap          float64 // as given, or 0
	seed            [2]uint64
}

// sizes is a distribution of radii: uniform from low to high, or log-normal about low if sigma > 0.
type sizes struct{ low, high, sigma float64 }

func (s sizes) draw(random *rand.Rand) float64 {
	if s.sigma > 0 {
		return s.low * math.Exp(s.sigma*random.NormFloat64())
	}
	return s.low + (s.high-s.low)*random.Float64()
}

func (s sizes) rootMeanSquare() float64 {
	return math.Sqrt((s.low*s.low+s.low*s.high+s.high*s.high)/3) * math.Exp(s.sigma*s.sigma)
}

// scaleSizes sets the distribution to draw from. With a count and an area fraction, it has the given one's shape
// and the root mean square that they call for.
func (s *suspension) scaleSizes() {
	if s.sizes = s.given; s.isScaled() {
		unit := sizes{s.given.low / s.given.high, 1, s.given.sigma}
		factor := math.Sqrt(s.fraction*s.freeArea/(math.Pi*s.count)) / unit.rootMeanSquare()
		s.sizes = sizes{factor * unit.low, factor, unit.sigma}
	}
}

// isScaled reports whether the count and the area fraction are both given, so that they set the scale of the radii.
func (s *suspension) isScaled() bool { return s.count > 0 && s.fraction > 0 }

// amountKey returns the key to lower if the suspension takes too much room.
func (s *suspension) amountKey() string {
	if s.fraction > 0 {
		return "area_fraction"
	}
	return "count"
}

// sizeKey returns the key to blame for the size of the bodies.
func (s *suspension) sizeKey() string {
	if s.isScaled() {
		return "area_fraction"
	}
	return "radius"
}

func (s *suspension) expectedCount() float64 {
	if s.isScaled() {
		return s.count
	}
	return s.count + s.fraction*s.freeArea/(math.Pi*math.Pow(s.sizes.rootMeanSquare(), 2))
}

func readSizes(t document.Table) sizes {
	switch {
	case t.IsTable("radius"):
		t = t.Table("radius", "log-normal")
		median := t.Required("median", document.Positive())
		return sizes{median, median, t.Required("sigma", document.Range{Most: 2, Words: "from 0 to 2"})}
	case t.IsList("radius"):
		ends := t.Pair("radius", document.Positive())
		return sizes{low: min(real(ends), imag(ends)), high: max(real(ends), imag(ends))}
	}
	radius := t.Required("radius", document.Positive())
	return sizes{low: radius, high: radius}
}

// readRandom returns the sound ones of the sections "suspension" or "grains".
func (r *reader) readRandom(section string) (sound []suspension) {
	const grainStreams = 1 << 32 // so that grains and drops of one seed are not drawn at the same places
	noun, kind, total, most, firstStream := "drop", "drops", float64(len(r.drops)), float64(maxDrops), uint64(0)
	if section == "grains" {
		noun, kind, total, most, firstStream = "grain", "solids", float64(len(r.solids)), maxSolids, grainStreams
	}
	for k, t := range r.root.Tables(section) {
		s := suspension{table: t, noun: noun}
		if section != "grains" {
			s.fluid, s.noun = r.readSuspended(t)
		}
		s.Rigid = s.fluid == nil || s.rigid
		s.given = readSizes(t)
		hasAmount := s.readAmount(most)
		s.minGap = t.Real("min_gap", 0, document.Positive())
		s.seed = [2]uint64{t.Bits("seed"), firstStream + uint64(k)}
		if !r.readRegion(&s) || !hasAmount || math.IsNaN(s.given.rootMeanSquare()+s.minGap) {
			continue
		}
		s.scaleSizes()
		amount := s.amountKey()
		if s.isScaled() {
			amount = "count"
		}
		total += s.expectedCount()
		if total > most {
			t.Fault(amount, "makes about %.3g %s in all; the limit is %g", total, kind, most)
			total = 0
		} else if r.checkScale(body{Body: geometry.Body{Center: s.Region.High, Shape: shape.Circle(s.sizes.low)}, key: t.PathOf(s.sizeKey())}) {
			sound = append(sound, s)
		}
	}
	return sound
}

// readSuspended returns what the bodies of a [[suspension]] are made of, and what they are called.
func (r *reader) readSuspended(t document.Table) (f *fluid, noun string) {
	if !t.Bool("rigid", false) {
		t.Forbid("torque", "acts only on particles, so it needs rigid = true")
		return r.readFluid(t, false), "drop"
	}
	for _, key := range schema()["drop"] {
		if !slices.Contains(schema()["particle"], key) {
			t.Forbid(key, "is for drops, and rigid = true makes particles")
		}
	}
	return r.readFluid(t, true), "particle"
}

// readAmount reads the count, which may be at most the given one, and the area fraction. It reports whether they are sound.
func (s *suspension) readAmount(most float64) bool {
	t := s.table
	s.count, s.fraction = t.Whole("count", 0, most), t.Real("area_fraction", 0, document.Range{Most: 1, Words: "from 0 to 1"})
	switch {
	case !t.Has("count") && !t.Has("area_fraction"):
		t.Fault("", "needs a count or an area_fraction, or both")
	case t.Has("count") && s.count == 0 && s.fraction > 0:
		t.Fault("count", "0 %ss cannot cover an area_fraction of %g; make both 0, or neither", s.noun, s.fraction)
	case t.Has("area_fraction") && s.fraction == 0 && s.count > 0:
		t.Fault("area_fraction", "0 leaves no area for a count of %g; make both 0, or neither", s.count)
	default:
		return !math.IsNaN(s.count + s.fraction)
	}
	return false
}

// readRegion reports whether the suspension has somewhere to go.
func (r *reader) readRegion(s *suspension) bool {
	p := r.Problem
	box := packing.Region{Low: p.Corner, High: p.Corner + complex(p.Box[0], p.Box[1])}
	s.Region, s.freeArea = box, r.FreeArea
	if !s.table.Has("region") {
		if p.Unbounded {
			s.table.Fault("", "needs a region in the unbounded plane, such as [[-5, -5], [5, 5]]")
		}
		return r.boxed && !p.Unbounded && s.freeArea > 0
	}
	a, b := s.table.Pairs("region", "two corners, like [[0, -1], [3, 1]]")
	if cmplx.IsNaN(a+b) || !r.boxed {
		return false
	}
	left, right, bottom, top := min(real(a), real(b)), max(real(a), real(b)), min(imag(a), imag(b)), max(imag(a), imag(b))
	if r.walls != nil {
		bottom, top = max(bottom, imag(box.Low)), min(top, imag(box.High))
	}
	// Beyond one period a region only repeats itself.
	s.Region = packing.Region{Low: complex(left, bottom), High: complex(min(right, left+p.Box[0]), min(top, bottom+p.Box[1]))}
	if p.Unbounded {
		s.Region.High = complex(right, top)
	}
	if s.freeArea = 0; bottom <= top {
		scene := &r.layOut(nil).Scene
		share, size := s.Region.FreeShare(scene), s.Region.High-s.Region.Low
		// With an area fraction alone, this estimate is part of what decides a seed's bodies.
		if s.freeArea = share * real(size) * imag(size); s.freeArea > 0 && s.isScaled() {
			s.freeArea = s.Region.FreeArea(scene)
		}
		if s.freeArea > 0 || share > 0 && !s.table.Has("area_fraction") {
			return true
		}
		if share > 0 {
			s.table.Fault("region", "is a line or a point, which has no area for area_fraction to share; give count alone")
			return false
		}
	}
	s.table.Fault("region", "holds no free space: it is empty, outside the channel or within a solid")
	return false
}

// area returns that of all the drops that are drawn.
func (s *suspension) area() (sum float64) {
	for _, radius := range s.Radii {
		sum += math.Pi * radius * radius
	}
	return sum
}

// drawn starts from the seed, and returns the suspension with its radii and the gap that follows from them.
func (s suspension) drawn() suspension {
	s.Random, s.Radii, s.Gap = rand.New(rand.NewPCG(s.seed[0], s.seed[1])), nil, s.minGap
	for area := 0.0; ; {
		radius := s.sizes.draw(s.Random)
		if float64(len(s.Radii)) >= s.count && (s.isScaled() || area+math.Pi*radius*radius/2 >= s.fraction*s.freeArea) {
			break
		}
		s.Radii, area = append(s.Radii, radius), area+math.Pi*radius*radius
	}
	if s.isScaled() {
		s.Radii = curve.Scaled(math.Sqrt(s.fraction*s.freeArea/s.area()), s.Radii)
	}
	if s.Gap == 0 && s.Radii != nil {
		s.Gap = slices.Min(s.Radii) / 10
	}
	return s
}

// checkRadii reports whether the suspension has drops, of which each may fit the box.
func (r *reader) checkRadii(s *suspension) bool {
	if s.Radii == nil {
		if s.fraction > 0 {
			s.table.Fault("area_fraction", "is less than half of one %s; give count as well, which scales the radii to suit", s.noun)
		}
		return false
	}
	largest, side := slices.Max(s.Radii), min(r.Problem.Box[0], r.Problem.Box[1])
	fits := r.fitsAsCircles(*s) || s.deforms() && largest+s.Gap < side && math.Pi*largest*largest < r.FreeArea
	if !fits {
		s.refuseSize("a %s of radius %.6g and a min_gap of %.6g do not fit the box, whose shorter side is %.6g", s.noun, largest, s.Gap, side)
		return false
	}
	return r.checkScale(body{Body: geometry.Body{Shape: shape.Circle(slices.Min(s.Radii))}, key: s.table.PathOf(s.sizeKey())})
}

// fitsAsCircles reports whether the suspension's largest circle clears its own periodic images.
func (r *reader) fitsAsCircles(s suspension) bool {
	return r.Problem.Unbounded || 2*slices.Max(s.Radii)+s.Gap <= min(r.Problem.Box[0], r.Problem.Box[1])
}
