package snapshotfile

import (
	"fmt"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
)

// The datasets with a row for each point of each drop, which [AtPoints] reads.
const (
	PositionPath      = "/drops/position"
	VelocityPath      = "/drops/velocity"
	CurvaturePath     = "/drops/curvature"
	ConcentrationPath = "/drops/concentration"
)

// Other datasets that are read by themselves.
const (
	dropOffsetsPath      = "/drops/offsets"
	particleOffsetsPath  = "/particles/offsets"
	particlePositionPath = "/particles/position"
	pastShapePath        = "/restart/past_shape"
)

// A layout is all that decides which datasets the bodies of a snapshot have, and how long they are.
type layout struct {
	*quantity.Summary
	groups    []string
	materials bool
	past      bool // of the drops, which they have if the multistep method made the snapshot
}

// A kind of body is how the drops, or the particles, are saved. The writer and the reader both go by it.
type kind struct {
	count      int
	cell       uint8         // in the mesh
	id         func(int) int // of the body with a number
	ragged     []division    // those with offsets; the first is by points
	quantities quantity.Table
	fields     []field // in the order in which they are read
	// complete finishes the body of a row, once it has been read. restarted returns it as the start of another run.
	complete  func(d *model.Drop, row int)
	restarted func(d *model.Drop) model.Drop
}

// kinds returns those that the snapshot has datasets for.
func (l layout) kinds() []kind {
	if l.ParticleCount == 0 {
		return []kind{l.drops()}
	}
	return []kind{l.drops(), l.particles()}
}

func (l layout) drops() kind {
	points := division{offsets: dropOffsetsPath, total: l.DropPoints, length: pointCount}
	fields := []field{
		derived(PositionPath, points, (*record).Positions),
		derived(CurvaturePath, points, func(d *record) []float64 { return d.Curvature }),
		stored(VelocityPath, points, func(d *record) *[]complex128 { return &d.Velocity }),
		stored("/restart/drop_points", points, func(d *record) *[]complex128 { return &d.Points }),
	}
	if l.Surfactant {
		fields = append(fields, newField(ConcentrationPath, points,
			func(d *record) []float64 { return padded(d.Concentration, len(d.Points)) },
			func(d *record, rows []float64) {
				if !l.materials || d.Covered == 1 {
					d.Concentration = rows
				}
			}))
	}
	if l.past {
		each := evenly(1, l.DropCount)
		fields = append(fields,
			pastCounts("/restart/past_counts", each, func(d *record) int { return d.Order }, func(d *record, order int) { d.Order = order }),
			pastTimes("/restart/past_times", each),
			pastAtPoints(pastShapePath, points, model.PastShape, same[complex128], same[complex128]))
	}
	if l.past && l.Surfactant {
		fields = append(fields, pastAtPoints("/restart/past_pressure", points, model.PastPressure,
			func(z complex128) float64 { return real(z) }, func(x float64) complex128 { return complex(x, 0) }))
	}
	return kind{
		count: l.DropCount, cell: dropKind, id: same[int], ragged: []division{points},
		quantities: quantity.PerDrop(l.Surfactant, l.materials, l.groups), fields: fields,
		complete: func(d *model.Drop, _ int) {
			if d.Concentration == nil {
				d.Fields[model.PastPressure] = model.Field{}
			}
		},
		restarted: func(d *model.Drop) model.Drop {
			return model.Drop{ID: d.ID, Curve: d.Curve, Concentration: d.Concentration, ViscosityRatio: d.ViscosityRatio, BodyForce: d.BodyForce, Material: d.Material}
		},
	}
}

func (l layout) particles() kind {
	points := division{offsets: particleOffsetsPath, total: l.ParticlePoints, length: pointCount}
	outlines := division{offsets: "/restart/particle_outline_offsets", total: l.OutlinePoints, length: func(d *record) int { return len(d.Particle.Outline) }}
	return kind{
		count: l.ParticleCount, cell: particleKind, id: model.ParticleID, ragged: []division{points, outlines},
		quantities: quantity.PerParticle(l.groups),
		fields: []field{
			derived(particlePositionPath, points, (*record).Positions),
			stored("/restart/particle_points", points, func(d *record) *[]complex128 { return &d.Particle.Unturned }),
			stored("/restart/particle_outline", outlines, func(d *record) *[]complex128 { return &d.Particle.Outline }),
			pastCounts("/restart/particle_flags", evenly(1, l.ParticleCount), roundness, func(d *record, round int) { d.Particle.Round = round == 1 }),
			pastPoses("/restart/particle_past", evenly(model.MaxOrder, l.ParticleCount)),
		},
		complete: func(d *model.Drop, row int) {
			d.ID = model.ParticleID(row)
			d.RestoreParticle()
		},
		restarted: (*model.Drop).Restarted,
	}
}

func pointCount(d *record) int { return len(d.Points) }

// roundness is 1 for a disc, and 0 for any other particle.
func roundness(d *record) int {
	if d.Particle.Round {
		return 1
	}
	return 0
}

// pastCounts returns the field with the number of rows in a body's past, and one more number. It makes room for the past's times.
func pastCounts(path string, each division, other func(*record) int, setOther func(*record, int)) field {
	return newField(path, each,
		func(d *record) [][2]int { return [][2]int{{len(d.Fields[model.PastShape].Rows), other(d)}} },
		func(d *record, rows [][2]int) {
			setOther(d, rows[0][1])
			if count := rows[0][0]; count < 0 || count > model.MaxOrder {
				d.fault = fmt.Errorf("dataset %s is out of range", path)
			} else if count > 0 {
				d.Fields[model.PastShape].Times = make([]float64, count)
			}
		})
}

// pastTimes returns the field with the times of a drop's past.
func pastTimes(path string, each division) field {
	type row = [model.MaxOrder]float64
	return newField(path, each,
		func(d *record) []row { return []row{row(padded(d.Fields[model.PastShape].Times, model.MaxOrder))} },
		func(d *record, rows []row) { copy(d.Fields[model.PastShape].Times, rows[0][:]) })
}

// pastAtPoints returns the field with a function's past, which has a row of divided differences for each point. They are saved as a T.
func pastAtPoints[T any](path string, points division, name model.FieldName, save func(complex128) T, restore func(T) complex128) field {
	return newField(path, points,
		func(d *record) [][model.MaxOrder]T {
			rows := make([][model.MaxOrder]T, len(d.Points))
			for i, differences := range d.Fields[name].Rows {
				for j := range rows {
					rows[j][i] = save(differences[j])
				}
			}
			return rows
		},
		func(d *record, rows [][model.MaxOrder]T) {
			past := model.Field{Times: d.Fields[model.PastShape].Times}
			for i := range past.Times {
				past.Rows = append(past.Rows, make([]complex128, len(rows)))
				for j := range rows {
					past.Rows[i][j] = restore(rows[j][i])
				}
			}
			d.Fields[name] = past
		})
}

// pastPoses returns the field with a particle's past. Each row has a time, and the divided differences of x, y and the angle.
func pastPoses(path string, each division) field {
	return newField(path, each,
		func(d *record) [][4]float64 {
			past, rows := d.Fields[model.PastShape], make([][4]float64, model.MaxOrder)
			for i, pose := range past.Rows {
				rows[i] = [4]float64{past.Times[i], real(pose[0]), imag(pose[0]), real(pose[1])}
			}
			return rows
		},
		func(d *record, rows [][4]float64) {
			past := &d.Fields[model.PastShape]
			for i, row := range rows[:len(past.Times)] {
				past.Times[i], past.Rows = row[0], append(past.Rows, []complex128{complex(row[1], row[2]), complex(row[3], 0)})
			}
		})
}

// padded returns the values, and then zeros up to a length.
func padded(values []float64, length int) []float64 {
	return append(slices.Clip(values), make([]float64, length-len(values))...)
}

func same[T any](value T) T { return value }
