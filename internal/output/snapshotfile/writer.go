package snapshotfile

import (
	"cmp"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

const (
	// chunkPoints is about how many points go to rank 0 at a time.
	chunkPoints = 1 << 14
	// backlog is how many chunks may wait for the disk before the ranks must.
	backlog = 16
)

// Writer writes the snapshots of one run. Rank 0 writes them in the background, and holds only a
// bounded part of each. The bytes of a file do not depend on the number of ranks or threads.
type Writer struct {
	problem    *model.Problem
	comm       *parallel.Comm
	team       *parallel.Team
	workspaces []curve.Workspace
	tasks      chan func(*encoder) // nil except on rank 0
	drained    chan struct{}
}

// NewWriter returns this rank's writer for a run, whose job file has the given text. Only rank 0 needs the ID.
func NewWriter(problem *model.Problem, job []byte, run RunID, comm *parallel.Comm, team *parallel.Team) *Writer {
	w := &Writer{problem: problem, comm: comm, team: team, workspaces: make([]curve.Workspace, team.Size())}
	if comm.Rank() == 0 {
		w.tasks, w.drained = make(chan func(*encoder), backlog), make(chan struct{})
		go func() {
			defer close(w.drained)
			e := newEncoder(problem, job, run)
			for task := range w.tasks {
				task(e)
			}
		}()
	}
	return w
}

// Write starts to write a solved state to path. It is collective. When the file is closed, but not
// yet synced, or has failed and is removed, rank 0 calls done from another goroutine.
func (w *Writer) Write(path string, state model.State, stopReason string, done func(error)) {
	records := make([]record, len(state.Drops))
	w.team.Each(len(records), func(share, k int) { records[k] = newRecord(state.Drops[k], &w.workspaces[share]) })
	slices.SortFunc(records, byID)
	drops, points := float64(len(records)), 0.0
	for k := range records {
		points += float64(len(records[k].Points))
	}
	collectives.SumEach(w.comm, &drops, &points)
	summary := summarise(w.problem, &state)
	summary.StopReason, summary.Torques = stopReason, slices.Clone(summary.Torques)
	summary.DropCount, summary.DropPoints = int(drops), int(points)
	panels, lastError := ranks.Gather(w.comm, state.Flow.Panels, (*model.SolidPanel).Code), state.LastError
	w.queue(func(e *encoder) { e.begin(path, summary, lastError, panels) })

	chunks := 1 + summary.DropPoints/chunkPoints
	for i := range chunks {
		_, end := collectives.Share(summary.DropCount, chunks, i)
		own, _ := slices.BinarySearchFunc(records, end, func(r record, id int) int { return cmp.Compare(r.ID, id) })
		chunk := w.gatherRecords(records[:own])
		records = records[own:]
		w.queue(func(e *encoder) { e.add(chunk) })
	}
	w.queue(func(e *encoder) { done(e.finish()) })
}

// Close waits until every file is done.
func (w *Writer) Close() {
	if w.tasks != nil {
		close(w.tasks)
		<-w.drained
	}
}

func byID(a, b record) int { return cmp.Compare(a.ID, b.ID) }

func (w *Writer) queue(task func(*encoder)) {
	if w.tasks != nil {
		w.tasks <- task
	}
}

func (w *Writer) gatherRecords(own []record) []record {
	records := ranks.Gather(w.comm, own, (*record).code)
	slices.SortFunc(records, byID)
	return records
}
