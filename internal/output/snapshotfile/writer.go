package snapshotfile

import (
	"cmp"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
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
	problem *model.Problem
	meter   *quantity.Meter
	comm    *parallel.Comm
	team    *parallel.Team
	tasks   chan func(*encoder) // nil except on rank 0
}

// NewWriter returns this rank's writer for a run, whose job file has the given text. Only rank 0 needs the ID.
func NewWriter(problem *model.Problem, job []byte, run RunID, comm *parallel.Comm, team *parallel.Team) *Writer {
	w := &Writer{problem: problem, meter: quantity.NewMeter(problem, comm, team), comm: comm, team: team}
	if comm.Rank() == 0 {
		w.tasks = make(chan func(*encoder), backlog)
		go func() {
			e := &encoder{problem: problem.Own(), run: run, constant: problemContents(problem, job)}
			for task := range w.tasks {
				task(e)
			}
		}()
	}
	return w
}

// Write starts to write a solved state to path, and returns its summary. It is collective. When the file
// is closed, but not yet synced, or has failed and is removed, rank 0 calls done from another goroutine.
func (w *Writer) Write(path string, state model.State, stopReason string, done func(error)) quantity.Summary {
	summary, drops, particles := w.meter.Measure(&state)
	summary.StopReason = stopReason
	hasPast := collectives.Any(w.comm, slices.ContainsFunc(drops, func(d quantity.Drop) bool { return len(d.Fields[model.PastShape].Rows) > 0 }))
	l := layout{&summary, w.problem.Groups, len(w.problem.Materials) > 0, hasPast}
	panels := ranks.Gather(w.comm, state.Flow.Panels, (*model.SolidPanel).Code)
	w.queue(func(e *encoder) { e.begin(path, l, panels, state.Films) })
	for i, k := range l.kinds() {
		w.stream(k, [][]quantity.Drop{drops, particles}[i])
	}
	w.queue(func(e *encoder) { done(e.finish()) })
	return summary
}

// stream hands all ranks' bodies of a kind to the encoder, in order of ID and a chunk at a time.
func (w *Writer) stream(k kind, bodies []quantity.Drop) {
	records := make([]record, len(bodies))
	w.team.Each(len(records), func(_, i int) { records[i] = record{Drop: bodies[i], triangles: triangulate(bodies[i].Points)} })
	slices.SortFunc(records, byID)
	numbers := []float64{0} // one more than the largest, since they may have gaps
	if len(records) > 0 {
		numbers[0] = float64(records[len(records)-1].ID - k.id(0) + 1)
	}
	w.comm.Max(numbers)
	chunks := 1 + k.ragged[0].total/chunkPoints
	for i := range chunks {
		_, end := collectives.Share(int(numbers[0]), chunks, i)
		own, _ := slices.BinarySearchFunc(records, k.id(end), func(r record, id int) int { return cmp.Compare(r.ID, id) })
		chunk := ranks.Gather(w.comm, records[:own], (*record).code)
		slices.SortFunc(chunk, byID)
		w.queue(func(e *encoder) { e.add(k, chunk) })
		records = records[own:]
	}
}

// Drain waits until every file so far is done.
func (w *Writer) Drain() {
	if w.tasks != nil {
		done := make(chan struct{})
		w.queue(func(*encoder) { close(done) })
		<-done
	}
}

// Close waits until every file is done.
func (w *Writer) Close() {
	if w.tasks != nil {
		w.Drain()
		close(w.tasks)
	}
}

// A record is a body on its way to a file or from one.
type record struct {
	quantity.Drop
	triangles []int32 // that fill it; the rank that owns the body makes them
	fault     error   // what is wrong with the rows that were read
}

// code lists what travels to rank 0.
func (r *record) code(c *ranks.Codec) {
	r.Code(c)
	ranks.Length(c, &r.triangles)
	for i := range r.triangles {
		ranks.Whole(c, &r.triangles[i])
	}
}

func byID(a, b record) int { return cmp.Compare(a.ID, b.ID) }

func (w *Writer) queue(task func(*encoder)) {
	if w.tasks != nil {
		w.tasks <- task
	}
}
