package snapshotfile

import (
	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
)

// filmsPath has a row for each film that is nearly thin enough to break: the two drops' IDs, its width, and since when it has
// been thin enough. A snapshot without such films lacks it.
const filmsPath = "/restart/films"

func filmDatasets(films []model.Film) []hdf5.Dataset {
	if len(films) == 0 {
		return nil
	}
	table := make([][4]float64, len(films))
	for k, f := range films {
		table[k] = [4]float64{float64(f.Drops[0]), float64(f.Drops[1]), f.Width, f.Since}
	}
	return []hdf5.Dataset{{Path: filmsPath, Values: table}}
}

func (r *reader) films() (films []model.Film) {
	if !r.file.data.Has(filmsPath) {
		return nil
	}
	for _, row := range rows[[4]float64](r, filmsPath, 0, -1) {
		films = append(films, model.Film{Drops: [2]int{int(row[0]), int(row[1])}, Width: row[2], Since: row[3]})
	}
	return films
}
