package plot

import (
	"fmt"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/measure"
	"dropflow/internal/analysis/report"
	"dropflow/internal/output/snapshotfile"
)

// sceneReader returns what reads the chosen snapshots, in the frame of the body that is followed if there is one.
// It refuses a body that one of them lacks.
func (o *Options) sceneReader(source *report.Source, chosen []report.Dated) (func(string, *snapshotfile.File) (*drawing.Scene, error), error) {
	if o.Follow == nil || len(chosen) == 0 {
		return drawing.ReadScene, nil
	}
	id := measure.ID{Kind: o.kind(), Number: *o.Follow}
	events, err := source.Events()
	if err != nil {
		return nil, err
	}
	lineage := measure.NewLineage(events)
	followed := map[string]measure.ID{}
	var missing error
	find := func(path string, f *snapshotfile.File) (bool, error) {
		all, err := measure.ReadBodies(f)
		body, found := lineage.Find(id, all)
		if err == nil && !found {
			missing = fmt.Errorf("%s has no %v to follow; `dropflow report` lists those that it has with --drops or --particles", path, id)
		}
		followed[path] = body.ID
		return found, err
	}
	for found := range report.Read(source, report.Paths(chosen), find) {
		if !found {
			return nil, missing
		}
	}
	return func(path string, f *snapshotfile.File) (*drawing.Scene, error) {
		scene, err := drawing.ReadScene(path, f)
		if err != nil {
			return nil, err
		}
		for _, body := range scene.Bodies {
			if body.ID == followed[path] {
				scene.Follow(body.Body)
				break
			}
		}
		return scene, nil
	}, nil
}
