package store

import (
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// A record is a drop with all that is saved of it. Its owner makes it.
type record struct {
	model.Drop
	curve.Measures
	mass             float64
	centroidVelocity complex128
	curvature        []float64
	triangles        []int32
}

func newRecord(drop model.Drop, w *curve.Workspace) record {
	frame := w.Frame(drop.Curve)
	r := record{Drop: drop, Measures: frame.Measure(drop.Curve), curvature: frame.Curvature, triangles: triangulate(drop.Points)}
	if drop.Concentration != nil {
		r.mass = frame.Integral(drop.Concentration)
	}
	// The centroid c moves at ∮ (z − c)(u·n) ds / area.
	x, y := make([]float64, len(drop.Points)), make([]float64, len(drop.Points))
	for j, u := range drop.Velocity {
		moment := curve.Scale(curve.Cross(u, frame.Tangent[j])/r.Area, drop.Points[j]-(r.Centroid-drop.Origin))
		x[j], y[j] = real(moment), imag(moment)
	}
	r.centroidVelocity = complex(frame.Integral(x), frame.Integral(y))
	return r
}

func (r *record) concentrationRange() complex128 {
	return complex(slices.Min(r.Concentration), slices.Max(r.Concentration))
}

// pack appends the record to a message.
func (r *record) pack(message []float64) []float64 {
	message = append(r.Pack(message), r.Area, r.Perimeter, real(r.Centroid), imag(r.Centroid), r.Deformation, r.Inclination,
		r.mass, real(r.centroidVelocity), imag(r.centroidVelocity))
	message = append(message, r.curvature...)
	for _, corner := range r.triangles {
		message = append(message, float64(corner))
	}
	return message
}

// unpack takes the record at the head of a message, and returns the rest.
func (r *record) unpack(message []float64) []float64 {
	m := r.Unpack(message)
	r.Measures = curve.Measures{Area: m[0], Perimeter: m[1], Centroid: complex(m[2], m[3]), Deformation: m[4], Inclination: m[5]}
	r.mass, r.centroidVelocity = m[6], complex(m[7], m[8])
	n := len(r.Points)
	r.curvature, m = m[9:9+n], m[9+n:]
	r.triangles = make([]int32, 3*(n-2))
	for i := range r.triangles {
		r.triangles[i] = int32(m[i])
	}
	return m[len(r.triangles):]
}
