package snapshotfile

import (
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/output/hdf5"
)

// A column is a dataset of floats with a row for each drop or for each of their points.
type column struct {
	path     string
	perPoint bool
	vector   bool
	add      func(values []float64, r *record) []float64
}

func dropNumber(path string, of func(*record) float64) column {
	return column{path: path, add: func(values []float64, r *record) []float64 { return append(values, of(r)) }}
}

func dropVector(path string, of func(*record) complex128) column {
	return column{path: path, vector: true, add: func(values []float64, r *record) []float64 {
		return append(values, real(of(r)), imag(of(r)))
	}}
}

func pointNumbers(path string, of func(*record) []float64) column {
	return column{path: path, perPoint: true, add: func(values []float64, r *record) []float64 { return append(values, of(r)...) }}
}

func pointVectors(path string, of func(*record) []complex128) column {
	c := pointNumbers(path, func(r *record) []float64 { return buffer.Floats(of(r)) })
	c.vector = true
	return c
}

func dropColumns(surfactant bool) []column {
	columns := []column{
		pointVectors(positionPath, func(r *record) []complex128 { return r.Positions() }),
		pointVectors(velocityPath, func(r *record) []complex128 { return r.Velocity }),
		pointNumbers(curvaturePath, func(r *record) []float64 { return r.curvature }),
		dropNumber(areaPath, func(r *record) float64 { return r.Area }),
		dropNumber(perimeterPath, func(r *record) float64 { return r.Perimeter }),
		dropNumber(massPath, func(r *record) float64 { return r.mass }),
		dropNumber(deformationPath, func(r *record) float64 { return r.Deformation }),
		dropNumber(inclinationPath, func(r *record) float64 { return r.Inclination }),
		dropNumber(viscosityRatioPath, func(r *record) float64 { return r.ViscosityRatio }),
		dropVector(centroidPath, func(r *record) complex128 { return r.Centroid }),
		dropVector(centroidVelocityPath, func(r *record) complex128 { return r.centroidVelocity }),
		dropVector(bodyForcePath, func(r *record) complex128 { return r.BodyForce }),
		pointVectors(pointsPath, func(r *record) []complex128 { return r.Points }),
		dropVector(originPath, func(r *record) complex128 { return r.Origin }),
		dropNumber(spacingPath, func(r *record) float64 { return r.Spacing }),
		dropNumber(initialAreaPath, func(r *record) float64 { return r.InitialArea }),
		dropNumber(initialMassPath, func(r *record) float64 { return r.InitialMass }),
	}
	if surfactant {
		columns = append(columns,
			pointNumbers(concentrationPath, func(r *record) []float64 { return r.Concentration }),
			dropVector(concentrationRangePath, (*record).concentrationRange))
	}
	return columns
}

// room returns the column's dataset, without values.
func (c column) room(s *Summary) hdf5.Dataset {
	shape := []int{s.DropCount}
	if c.perPoint {
		shape[0] = s.DropPoints
	}
	if c.vector {
		shape = append(shape, 2)
	}
	return hdf5.Dataset{Path: c.path, Shape: shape, Values: []float64(nil)}
}
