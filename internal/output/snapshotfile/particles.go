package snapshotfile

import (
	"fmt"

	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
)

// The datasets of rigid particles, apart from their quantities. A snapshot has them if it has particles.
const (
	particleOffsetsPath  = "/particles/offsets"
	particlePositionPath = "/particles/position"
	unturnedPath         = "/restart/particle_points"
	outlineOffsetsPath   = "/restart/particle_outline_offsets"
	outlinePath          = "/restart/particle_outline"
	particleFlagsPath    = "/restart/particle_flags" // the rows of its past, and 1 for a disc
	particlePastPath     = "/restart/particle_past"
	particleCellsPath    = "/VTKHDF/CellData/particle"
)

// A pastPose is one row of a particle's past: its time, and the divided differences of x, y and the angle.
type pastPose = [4]float64

// particleDatasets returns the rows of the next particles, with the shapes that the datasets have in the whole file.
func (e *encoder) particleDatasets(records []record) []hdf5.Dataset {
	s, table := &e.summary, quantity.PerParticle(e.problem)
	if s.ParticleCount == 0 {
		return nil
	}
	var ends, outlineEnds, flags []int
	var position, unturned, outlines []complex128
	var pasts []float64
	for k := range records {
		r := &records[k]
		table.Add(&r.Drop)
		position, unturned = append(position, r.Positions()...), append(unturned, r.Particle.Unturned...)
		outlines = append(outlines, r.Particle.Outline...)
		ends, outlineEnds = append(ends, e.particlePoints+len(unturned)), append(outlineEnds, e.outlinePoints+len(outlines))
		past, round := r.Fields[model.PastShape], 0
		if r.Particle.Round {
			round = 1
		}
		flags = append(flags, len(past.Rows), round)
		for i, pose := range past.Rows {
			pasts = append(pasts, past.Times[i], real(pose[0]), imag(pose[0]), real(pose[1]))
		}
		pasts = append(pasts, make([]float64, len(pastPose{})*(model.MaxOrder-len(past.Rows)))...)
	}
	e.particlePoints, e.outlinePoints = e.particlePoints+len(unturned), e.outlinePoints+len(outlines)
	return append(datasetsOf(table, s.ParticleCount),
		hdf5.Dataset{Path: particleOffsetsPath, Shape: []int{s.ParticleCount + 1}, Values: ends},
		hdf5.Dataset{Path: particlePositionPath, Shape: []int{s.ParticlePoints, 2}, Values: position},
		hdf5.Dataset{Path: unturnedPath, Shape: []int{s.ParticlePoints, 2}, Values: unturned},
		hdf5.Dataset{Path: outlineOffsetsPath, Shape: []int{s.ParticleCount + 1}, Values: outlineEnds},
		hdf5.Dataset{Path: outlinePath, Shape: []int{s.OutlinePoints, 2}, Values: outlines},
		hdf5.Dataset{Path: particleFlagsPath, Shape: []int{s.ParticleCount, 2}, Values: flags},
		hdf5.Dataset{Path: particlePastPath, Shape: []int{s.ParticleCount * model.MaxOrder, len(pastPose{})}, Values: pasts})
}

// version returns the format version of the file in hand. A reader of version 1 would not see its particles.
func (e *encoder) version() int {
	if e.summary.ParticleCount > 0 {
		return max(versionFor(e.problem), 2)
	}
	return versionFor(e.problem)
}

// beginParticles starts the particles of a file.
func (e *encoder) beginParticles() {
	e.particlePoints, e.outlinePoints = 0, 0
	if e.summary.ParticleCount > 0 {
		e.put(particleOffsetsPath, []int{0})
		e.put(outlineOffsetsPath, []int{0})
	}
}

// addParticles is like add. The particles come after all drops.
func (e *encoder) addParticles(records []record) {
	for _, d := range e.particleDatasets(records) {
		e.put(d.Path, d.Values)
	}
	for k := range records {
		f := dropFigure(e.problem, e.summary.Lattice(), &records[k])
		f.kind, f.drop = particleKind, -1
		f.particle, _ = model.DropBody(records[k].ID).Particle()
		e.mesh.add(&f)
	}
	e.putMesh()
}

// meshDatasets returns the arrays of the mesh in hand, with the particles' numbers if the file has particles.
func (e *encoder) meshDatasets(whole meshSize) []hdf5.Dataset {
	datasets := e.mesh.datasets(whole)
	if e.summary.ParticleCount > 0 {
		datasets = append(datasets, hdf5.Dataset{Path: particleCellsPath, Shape: []int{whole.cells}, Values: e.mesh.particles})
	}
	return datasets
}

// Particles returns the quantities of each rigid particle.
func (f *File) Particles() (quantity.Table, error) {
	table := quantity.Table{quantity.ParticleNumbers(f.ParticleCount)}
	if f.ParticleCount == 0 {
		return table, nil
	}
	r := f.checkedReader()
	table = append(table, r.datasets(quantity.PerParticle(&model.Problem{Groups: r.groups()}), 0, f.ParticleCount)...)
	return append(table, quantity.PointCounts(r.offsets(particleOffsetsPath, 0, f.ParticleCount))), r.result()
}

// ParticlePositions returns the points of each rigid particle.
func ParticlePositions[T complex128 | [2]float64](f *File) ([][]T, error) {
	if f.ParticleCount == 0 {
		return nil, nil
	}
	r := f.checkedReader()
	positions := ragged[T](r, particlePositionPath, r.offsets(particleOffsetsPath, 0, f.ParticleCount))
	return positions, r.result()
}

// particles returns those numbered from lo to hi − 1.
func (r *reader) particles(lo, hi int) []model.Drop {
	if lo == hi {
		return nil
	}
	unturned := ragged[complex128](r, unturnedPath, r.offsets(particleOffsetsPath, lo, hi))
	outlines := ragged[complex128](r, outlinePath, r.offsets(outlineOffsetsPath, lo, hi))
	flags, pasts := rows[[2]int](r, particleFlagsPath, lo, hi), rows[pastPose](r, particlePastPath, lo*model.MaxOrder, hi*model.MaxOrder)
	table, particles := r.datasets(quantity.PerParticle(&model.Problem{}), lo, hi), make([]model.Drop, hi-lo)
	for k := range particles {
		d, count := table.Drop(k), flags[k][0]
		if count < 0 || count > model.MaxOrder {
			r.err = fmt.Errorf("dataset %s is out of range", particleFlagsPath)
			return nil
		}
		d.ID, d.Particle.Unturned, d.Particle.Outline, d.Particle.Round = model.ParticleID(lo+k), unturned[k], outlines[k], flags[k][1] == 1
		past := &d.Fields[model.PastShape]
		for _, row := range pasts[k*model.MaxOrder:][:count] {
			past.Times, past.Rows = append(past.Times, row[0]), append(past.Rows, []complex128{complex(row[1], row[2]), complex(row[3], 0)})
		}
		d.RestoreParticle()
		particles[k] = d
	}
	r.checkMaterials(particles)
	return particles
}
