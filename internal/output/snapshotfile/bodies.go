package snapshotfile

// Drop converts to io/snapshot's, which describes the fields.
type Drop struct {
	Points                     int
	Area, Perimeter            float64
	Centroid, CentroidVelocity [2]float64
	Deformation, Inclination   float64
	SurfactantMass             float64
	ConcentrationRange         [2]float64
	ViscosityRatio             float64
	BodyForce                  [2]float64
}

// Interface converts to io/snapshot's, which describes the fields.
type Interface struct {
	Position, Velocity [][2]float64
	Curvature          []float64
	Concentration      []float64
}

// Drops returns the measures of each drop.
func (f *File) Drops() ([]Drop, error) {
	r, n := f.checkedReader(), f.DropCount
	number := func(path string) []float64 { return rows[float64](r, path, 0, n) }
	vector := func(path string) [][2]float64 { return rows[[2]float64](r, path, 0, n) }
	offsets, ranges := r.offsets(dropOffsetsPath, 0, n), make([][2]float64, n)
	if f.Surfactant {
		ranges = vector(concentrationRangePath)
	}
	area, perimeter, mass, ratio := number(areaPath), number(perimeterPath), number(massPath), number(viscosityRatioPath)
	deformation, inclination := number(deformationPath), number(inclinationPath)
	centroid, velocity, force := vector(centroidPath), vector(centroidVelocityPath), vector(bodyForcePath)
	if r.err != nil {
		return nil, r.result()
	}
	drops := make([]Drop, n)
	for k := range drops {
		drops[k] = Drop{
			Points: offsets[k+1] - offsets[k], Area: area[k], Perimeter: perimeter[k],
			Centroid: centroid[k], CentroidVelocity: velocity[k], Deformation: deformation[k], Inclination: inclination[k],
			SurfactantMass: mass[k], ConcentrationRange: ranges[k], ViscosityRatio: ratio[k], BodyForce: force[k],
		}
	}
	return drops, nil
}

// Interfaces returns the boundary of each drop.
func (f *File) Interfaces() ([]Interface, error) {
	r := f.checkedReader()
	offsets := r.offsets(dropOffsetsPath, 0, f.DropCount)
	position, velocity := ragged[[2]float64](r, positionPath, offsets), ragged[[2]float64](r, velocityPath, offsets)
	curvature, concentration := ragged[float64](r, curvaturePath, offsets), r.concentrations(offsets)
	if r.err != nil {
		return nil, r.result()
	}
	interfaces := make([]Interface, f.DropCount)
	for k := range interfaces {
		interfaces[k] = Interface{position[k], velocity[k], curvature[k], concentration[k]}
	}
	return interfaces, nil
}

// Solids returns the quadrature nodes of each solid and then of one period of each wall.
func (f *File) Solids() ([][][2]float64, error) {
	r := f.checkedReader()
	solids := ragged[[2]float64](r, solidPositionPath, r.offsets(solidOffsetsPath, 0, len(f.Forces)))
	if r.err != nil {
		return nil, r.result()
	}
	return solids, nil
}

// Job returns the text of the job file that the run followed.
func (f *File) Job() ([]byte, error) {
	r := f.checkedReader()
	text := all[byte](r, jobPath)
	return text, r.result()
}
