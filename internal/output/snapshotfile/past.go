package snapshotfile

import (
	"fmt"

	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
)

// The multistep method's past, which a snapshot has if that method made it. Rows that a drop lacks are zero.
const (
	pastShapePath    = "/restart/past_shape"
	pastPressurePath = "/restart/past_pressure"
	pastTimesPath    = "/restart/past_times"
	pastCountsPath   = "/restart/past_counts" // a drop's number of rows, and its order
)

// pastDatasets returns the past of the next drops.
func (e *encoder) pastDatasets(records []record) []hdf5.Dataset {
	shape := make([]complex128, 0, model.MaxOrder*pointsOf(records))
	var pressure, times []float64
	var counts []int
	for k := range records {
		d := &records[k]
		past := &d.Fields[model.PastShape]
		counts = append(counts, len(past.Rows), d.Order)
		times = append(append(times, past.Times...), make([]float64, model.MaxOrder-len(past.Times))...)
		for j := range d.Points {
			var z [model.MaxOrder]complex128
			var p [model.MaxOrder]float64
			for i, row := range past.Rows {
				z[i] = row[j]
			}
			for i, row := range d.Fields[model.PastPressure].Rows {
				p[i] = real(row[j])
			}
			shape = append(shape, z[:]...)
			if e.summary.Surfactant {
				pressure = append(pressure, p[:]...)
			}
		}
	}
	s := &e.summary
	datasets := []hdf5.Dataset{
		{Path: pastCountsPath, Shape: []int{s.DropCount, 2}, Values: counts},
		{Path: pastTimesPath, Shape: []int{s.DropCount, model.MaxOrder}, Values: times},
		{Path: pastShapePath, Shape: []int{s.DropPoints, 2 * model.MaxOrder}, Values: shape},
	}
	if s.Surfactant {
		datasets = append(datasets, hdf5.Dataset{Path: pastPressurePath, Shape: []int{s.DropPoints, model.MaxOrder}, Values: pressure})
	}
	return datasets
}

// addPast gives the drops, which are those from row lo on, their past if the file has it.
func (r *reader) addPast(drops []model.Drop, lo int, offsets []int) {
	if !r.file.data.Has(pastShapePath) {
		return
	}
	counts, times := rows[[2]int](r, pastCountsPath, lo, lo+len(drops)), rows[[model.MaxOrder]float64](r, pastTimesPath, lo, lo+len(drops))
	shapes := ragged[[model.MaxOrder]complex128](r, pastShapePath, offsets)
	var pressures [][][model.MaxOrder]float64
	if r.file.Surfactant {
		pressures = ragged[[model.MaxOrder]float64](r, pastPressurePath, offsets)
	}
	for k := range drops {
		d, count := &drops[k], counts[k][0]
		if count < 0 || count > model.MaxOrder {
			r.err = fmt.Errorf("dataset %s is out of range", pastCountsPath)
			return
		}
		field := func(value func(j, i int) complex128) (f model.Field) {
			for i := range count {
				row := make([]complex128, len(d.Points))
				for j := range row {
					row[j] = value(j, i)
				}
				f.Times, f.Rows = append(f.Times, times[k][i]), append(f.Rows, row)
			}
			return f
		}
		d.Order, d.Fields[model.PastShape] = counts[k][1], field(func(j, i int) complex128 { return shapes[k][j][i] })
		if pressures != nil && d.Concentration != nil {
			d.Fields[model.PastPressure] = field(func(j, i int) complex128 { return complex(pressures[k][j][i], 0) })
		}
	}
}
