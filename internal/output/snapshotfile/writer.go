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
	meter   *quantity.Meter
	comm    *parallel.Comm
	team    *parallel.Team
	tasks   chan func(*encoder) // nil except on rank 0
	drained chan struct{}
}

// NewWriter returns this rank's writer for a run, whose job file has the given text. Only rank 0 needs the ID.
func NewWriter(problem *model.Problem, job []byte, run RunID, comm *parallel.Comm, team *parallel.Team) *Writer {
	w := &Writer{meter: quantity.NewMeter(problem, comm, team), comm: comm, team: team}
	if comm.Rank() == 0 {
		w.tasks, w.drained = make(chan func(*encoder), backlog), make(chan struct{})
		go func() {
			defer close(w.drained)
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
	summary, drops := w.meter.Measure(&state)
	summary.StopReason = stopReason
	records := make([]record, len(drops))
	w.team.Each(len(records), func(_, k int) { records[k] = record{drops[k], triangulate(drops[k].Points)} })
	slices.SortFunc(records, byID)
	records, particles := splitAt(records, model.ParticleID(0))
	panels := ranks.Gather(w.comm, state.Flow.Panels, (*model.SolidPanel).Code)
	most := []float64{0, 0} // one more than the largest ID, since IDs may have gaps; and the rows of any drop's past
	for k := range records {
		most[0], most[1] = float64(records[k].ID+1), max(most[1], float64(len(records[k].Fields[model.PastShape].Rows)))
	}
	w.comm.Max(most)
	w.queue(func(e *encoder) { e.begin(path, summary, panels, state.Films, most[1] > 0) })
	w.stream(records, 0, int(most[0]), summary.DropPoints, (*encoder).add)
	if summary.ParticleCount > 0 {
		w.stream(particles, model.ParticleID(0), summary.ParticleCount, summary.ParticlePoints, (*encoder).addParticles)
	}
	w.queue(func(e *encoder) { done(e.finish()) })
	return summary
}

// stream hands records to the encoder in order, a chunk at a time. Over all ranks they have so many
// points, and their IDs lie among so many from the first.
func (w *Writer) stream(records []record, first, ids, points int, add func(*encoder, []record)) {
	chunks := 1 + points/chunkPoints
	for i := range chunks {
		var own []record
		_, end := collectives.Share(ids, chunks, i)
		own, records = splitAt(records, first+end)
		chunk := w.gatherRecords(own)
		w.queue(func(e *encoder) { add(e, chunk) })
	}
}

// splitAt divides sorted records into those before an ID and the rest.
func splitAt(records []record, id int) (before, rest []record) {
	k, _ := slices.BinarySearchFunc(records, id, func(r record, id int) int { return cmp.Compare(r.ID, id) })
	return records[:k], records[k:]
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
		close(w.tasks)
		<-w.drained
	}
}

// A record is a drop with the triangles that fill it. The rank that owns the drop makes it.
type record struct {
	quantity.Drop
	triangles []int32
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

func (w *Writer) gatherRecords(own []record) []record {
	records := ranks.Gather(w.comm, own, (*record).code)
	slices.SortFunc(records, byID)
	return records
}
