package contact

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

const (
	order   = quadrature.Order
	perBody = 32 // panels
	step    = 1e-6
)

// A scene is a solid disc and two elliptical drops, each within range of the next.
type scene struct {
	*Pressure
	panels []boundary.Panel
	forces []complex128
}

// bulge is the δ by which drop k is moved along its normal, for a unit of amplitude.
func bulge(k int, alpha float64) float64 {
	return math.Cos(2*alpha+float64(k)) + 0.4*math.Sin(3*alpha) + 0.3
}

// newScene gives the drops a bulge, and moves each in x by a strain times its height.
func newScene(amplitude, strain float64) scene {
	problem := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{12, 12}}, Capillary: 0.3, Solids: make([]model.Solid, 1),
		Contact: &model.Contact{Range: 0.2, Strength: 2}, Numerics: model.Numerics{Tolerance: 1e-13}}
	env := boundary.NewEnv(problem, boundary.Machine{Comm: parallel.Single(), Team: parallel.NewTeam(1)})
	s := scene{New(&env), make([]boundary.Panel, 3*perBody), make([]complex128, 3*perBody*order)}
	for k, origin := range []complex128{2.9 + 5i, 5 + 5i, 6.45 + 6.25i} {
		d, width := model.Drop{ID: k}, [...]float64{1, 0.8, 0.9}[k]
		for j := range perBody * order {
			alpha := 2 * math.Pi * float64(j) / (perBody * order)
			z, normal := complex(math.Cos(alpha), width*math.Sin(alpha)), complex(width*math.Cos(alpha), math.Sin(alpha))
			if k > 0 {
				z += curve.Scale(amplitude*bulge(k, alpha)/cmplx.Abs(normal), normal)
			}
			d.Points = append(d.Points, z)
		}
		origin += complex(strain*(imag(origin)-5), 0)
		own := s.panels[k*perBody:][:perBody]
		env.LayDrop(new(curve.Workspace), own, &d, origin)
		for i := range own {
			if own[i].ZeroModeOffset = -origin; k == 0 {
				own[i].Body = model.SolidBody(0)
			}
		}
	}
	s.AddForces(s.panels, perBody, s.forces, true)
	return s
}

// pressure returns the Π of a force at node i.
func (s scene) pressure(forces []complex128, i int) float64 {
	return -curve.Dot(forces[i], s.panels[i/order].Normal(i%order))
}

func TestTheForcesOnTheDropsAndTheSolidCancel(t *testing.T) {
	s := newScene(0, 0)
	net := s.SolidForces(nil)[0]
	size := cmplx.Abs(net)
	for i, force := range s.forces {
		net += curve.Scale(s.Rule.Weights[i%order]*s.panels[i/order].Speed[i%order], force)
	}
	if !(size > 0.1 && cmplx.Abs(net) < 1e-6*size) {
		t.Errorf("a force of %g on the solid leaves %v in all", size, net)
	}
}

func TestTheChangeIsTheDerivativeOfThePressure(t *testing.T) {
	for _, by := range []struct{ amplitude, strain float64 }{{1, 0}, {0, 1}} {
		s, less, more := newScene(0, 0), newScene(-step*by.amplitude, -step*by.strain), newScene(step*by.amplitude, step*by.strain)
		shapes, change := make([]complex128, len(s.forces)), make([]complex128, len(s.forces))
		for i := perBody * order; i < len(shapes); i++ {
			k, j := i/order, i%order
			moved := curve.Dot(more.panels[k].Points[j]+more.panels[k].ZeroModeOffset-less.panels[k].Points[j]-less.panels[k].ZeroModeOffset, s.panels[k].Normal(j))
			shapes[i] = complex(moved, more.panels[k].Curvature[j]-less.panels[k].Curvature[j]) / (2 * step)
		}
		s.AddChange(change, shapes, by.strain)
		var largest, off float64
		for i := perBody * order; i < len(change); i++ {
			if by.strain != 0 && len(s.films[i/order-perBody].pushes) > 0 {
				continue // a strained box has no solids
			}
			want := (more.pressure(more.forces, i) - less.pressure(less.forces, i)) / (2 * step)
			largest, off = max(largest, math.Abs(want)), max(off, math.Abs(s.pressure(change, i)-want))
		}
		if !(largest > 10 && off < 1e-5*largest) {
			t.Errorf("for %+v the pressure changes by up to %g, and its linearisation is off by %g", by, largest, off)
		}
		got, want := s.SolidForces(shapes)[0]-s.SolidForces(nil)[0], (more.SolidForces(nil)[0]-less.SolidForces(nil)[0])/(2*step)
		if !(cmplx.Abs(got-want) < 1e-5*largest) {
			t.Errorf("for %+v the force on the solid changes by %v, not %v", by, got, want)
		}
	}
}

func TestTheRemainderIsTheForceThatALinearChangeMisses(t *testing.T) {
	const amplitude = 1e-3
	s, moved := newScene(0, 0), newScene(amplitude, 0)
	shapes, change := make([]complex128, len(s.forces)), make([]complex128, len(s.forces))
	for i := perBody * order; i < len(shapes); i++ {
		p, q, j := &s.panels[i/order], &moved.panels[i/order], i%order
		shapes[i] = complex(curve.Dot(q.Points[j]-p.Points[j], p.Normal(j)), q.Curvature[j]-p.Curvature[j])
	}
	s.AddChange(change, shapes, 0)
	var missed, estimate float64
	for i := perBody * order; i < len(shapes); i++ {
		weight := s.Rule.Weights[i%order] * s.panels[i/order].Speed[i%order]
		missed += weight * (moved.pressure(moved.forces, i) - s.pressure(s.forces, i) - s.pressure(change, i))
		estimate += s.Remainder(i/order) / order
	}
	if !(estimate > missed/2 && estimate < 2*missed) {
		t.Errorf("the force that is missed is %g, and is put at %g", missed, estimate)
	}
}

// The sides of each valley are less than a right angle apart, so they repel. But no film lies between them, to pass for the narrowest gap.
func TestAnOpenValleyIsNoFilm(t *testing.T) {
	problem := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{12, 12}}, Capillary: 1,
		Contact: &model.Contact{Range: 0.3, Strength: 1}, Numerics: model.Numerics{Tolerance: 1e-8}}
	env := boundary.NewEnv(problem, boundary.Machine{Comm: parallel.Single(), Team: parallel.NewTeam(1)})
	var d model.Drop
	for j := range perBody * order {
		alpha := 2 * math.Pi * float64(j) / (perBody * order)
		d.Points = append(d.Points, cmplx.Rect(1+0.095*math.Cos(16*alpha), alpha))
	}
	panels, forces, pressure := make([]boundary.Panel, perBody), make([]complex128, perBody*order), New(&env)
	env.LayDrop(new(curve.Workspace), panels, &d, 5+5i)
	pressure.AddForces(panels, 0, forces, false)
	if _, found := pressure.Narrowest(); found || curve.Largest(forces) == 0 {
		t.Errorf("the largest force is %g, and a film is found: %t", curve.Largest(forces), found)
	}
}
