package quadrature

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/nodal"
	"dropflow/kernels"
)

// eachLevel runs a test with the portable routines and with the best ones.
func eachLevel(t *testing.T, test func(*testing.T, *Rule)) {
	for _, level := range []kernels.Level{kernels.Portable, kernels.Auto} {
		t.Run(level.String(), func(t *testing.T) { test(t, NewRule().With(nodal.For(level))) })
	}
}

// arc is a panel of the unit circle that turns by the given angle, or a part of it in t.
func arc(r *Rule, turn, lo, hi float64) *Panel {
	p := &Panel{}
	for j, node := range r.Nodes {
		z := cmplx.Rect(1, turn/2*(lo+(hi-lo)*(1+node)/2))
		p.SetNode(j, z, 1i*z, -z, turn/2*(hi-lo)/2)
	}
	r.Fit(p)
	return p
}

func density(p *Panel) (q Vectors) {
	for j, z := range p.Points {
		q[j] = complex(1+imag(z), 0.5*real(z))
	}
	return q
}

// plain returns S and D by the Gauss rule, leaving out a node that is the target.
func plain(r *Rule, p *Panel, z complex128) (single, double complex128) {
	for j, q := range density(p) {
		if way := z - p.Points[j]; way != 0 {
			w, r2 := r.Weights[j]*p.Speed[j], square(way)
			single += curve.Scale(w/(4*math.Pi), curve.Scale(-math.Log(r2)/2, q)+curve.Scale(curve.Dot(way, q)/r2, way))
			double += curve.Scale(-w/math.Pi*curve.Dot(way, q)*curve.Dot(way, curve.Normal(p.Tangents[j]))/(r2*r2), way)
		}
	}
	return single, double
}

// adaptive halves the arc until each part is far from z.
func adaptive(r *Rule, turn, lo, hi float64, z complex128) (single, double complex128) {
	p := arc(r, turn, lo, hi)
	if _, squared := p.NearestNode(z); squared > 4*p.Length*p.Length || p.Length < 1e-14 {
		return plain(r, p, z)
	}
	s1, d1 := adaptive(r, turn, lo, (lo+hi)/2, z)
	s2, d2 := adaptive(r, turn, (lo+hi)/2, hi, z)
	return s1 + s2, d1 + d2
}

func TestLayersAreAccurateAtAnyDistanceFromCurvedPanels(t *testing.T) {
	eachLevel(t, testLayersAreAccurateAtAnyDistanceFromCurvedPanels)
}

func testLayersAreAccurateAtAnyDistanceFromCurvedPanels(t *testing.T, r *Rule) {
	random, reach := rand.New(rand.NewPCG(1, 2)), NewReach(1e-12)
	for _, turn := range []float64{0.2, 1.6, 2.7} {
		p, worst := arc(r, turn, -1, 1), 0.0
		q := density(p)
		for range 300 {
			off := math.Copysign(math.Pow(10, 0.2-3.2*random.Float64()), random.NormFloat64())
			z := cmplx.Exp(1i * complex(turn/2, 0) * complex(3*random.Float64()-1.5, off))
			single, double := plain(r, p, z)
			node, squared := p.NearestNode(z)
			if preimage, near := r.Preimage(p, z, node, reach); near {
				if math.Sqrt(squared) > reach.Margin(p) {
					t.Fatalf("%v is within reach, but beyond the margin", z)
				}
				var pole Pole
				r.SetPole(&pole, p, z, preimage)
				s, d := pole.Single(p, 1), pole.Double(1)
				single, double = single+r.ApplySingle(&s, &p.Speed, &q), double+r.ApplyDouble(&d, &q)
			}
			wantSingle, wantDouble := adaptive(r, turn, -1, 1, z)
			worst = max(worst, cmplx.Abs(single-wantSingle), cmplx.Abs(double-wantDouble))
		}
		if t.Logf("turning by %g: %.1e", turn, worst); !(worst < 2e-11) {
			t.Errorf("a panel that turns by %g errs by %.1e", turn, worst)
		}
	}
}

func TestSingleLayerOnAPanelAndItsNeighbours(t *testing.T) {
	eachLevel(t, testSingleLayerOnAPanelAndItsNeighbours)
}

func testSingleLayerOnAPanelAndItsNeighbours(t *testing.T, r *Rule) {
	const turn = 0.8
	p := arc(r, turn, -1, 1)
	q := density(p)
	var corrections [3]Vectors
	r.AddOnCurve(&corrections[0], &corrections[1], &corrections[2], p, &q)
	for k, corrected := range corrections {
		for i, z := range arc(r, turn, float64(2*k-3), float64(2*k-1)).Points {
			got, _ := plain(r, p, z)
			row := r.NeighbourRow(p, r.Nodes[i]+float64(2*k-2), 1)
			if k == 1 {
				row = r.OwnRow(p, i, 1)
				got += curve.Scale(r.Weights[i]*p.Speed[i]*curve.Dot(p.Tangents[i], q[i])/(4*math.Pi), p.Tangents[i])
			}
			want, _ := adaptive(r, turn, -1, 1, z)
			if e := max(cmplx.Abs(got+corrected[i]-want), cmplx.Abs(got+r.ApplySingle(&row, &p.Speed, &q)-want)); !(e < 1e-12) {
				t.Errorf("node %d of panel %d errs by %.1e", i, k-1, e)
			}
		}
	}
}

func TestFootIsTheNearestPoint(t *testing.T) { eachLevel(t, testFootIsTheNearestPoint) }

func testFootIsTheNearestPoint(t *testing.T, r *Rule) {
	p := arc(r, 1.5, -1, 1)
	for z, want := range map[complex128]float64{cmplx.Rect(1.3, 0.3): 0.3, cmplx.Rect(0.4, -0.6): -0.6, cmplx.Rect(1.1, 1): 0.75} {
		node, _ := p.NearestNode(z)
		if foot := r.Foot(p, z, node); cmplx.Abs(foot.Point-cmplx.Rect(1, want)) > 1e-10 || math.Abs(foot.Curvature-1) > 1e-9 {
			t.Errorf("the foot of %v is %+v", z, foot)
		}
	}
}

func TestNoPointWithinADistanceIsRuledOut(t *testing.T) {
	r, random := NewRule(), rand.New(rand.NewPCG(3, 4))
	for _, turn := range []float64{0.05, 1, 2.7} {
		p := arc(r, turn, -1, 1)
		for range 2000 {
			z := cmplx.Exp(complex(random.NormFloat64()*math.Pow(10, -3*random.Float64()), turn*(1.4*random.Float64()-0.7)))
			distance := cmplx.Abs(z - cmplx.Rect(1, min(max(cmplx.Phase(z), -turn/2), turn/2)))
			_, squared := p.NearestNode(z)
			if !p.MayBeWithin(distance, squared) {
				t.Fatalf("%v is ruled out at its distance from a panel that turns by %g", z, turn)
			}
		}
	}
}
