package curve

import (
	"slices"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/numerics/nodal"
	"dropflow/parallel"
)

// Workspace keeps the FFT plans, tables and buffers of one goroutine. The zero value is ready for use, with
// the portable routines.
type Workspace struct {
	plans     map[[2]int32]*fft.Complex // by length, and by batch times direction; a key of one word is found fastest
	tables    map[[2]int]*panelTable
	tableRows int
	routines  nodal.Routines

	temporary bool
	buffer    []complex128 // its length is the part in use
}

// Temporarily calls work, during which the workspace's results are cut from a buffer that is used again
// afterwards. They must not outlive the call.
func (w *Workspace) Temporarily(work func()) {
	was, used := w.temporary, len(w.buffer)
	w.temporary = true
	work()
	w.temporary, w.buffer = was, w.buffer[:used]
}

// Lastingly calls work, during which the results are newly allocated, even inside [Workspace.Temporarily].
func (w *Workspace) Lastingly(work func()) {
	was := w.temporary
	w.temporary = false
	work()
	w.temporary = was
}

// Log replaces values by their logarithms, and Exp by their exponentials, within the limits of [nodal.Routines]. There must be a multiple of [PanelNodes].
func (w *Workspace) Log(values []float64) {
	for chunk := range slices.Chunk(values, PanelNodes) {
		w.routines.Log((*nodal.Reals)(chunk))
	}
}

// Exp is described with [Workspace.Log].
func (w *Workspace) Exp(values []float64) {
	for chunk := range slices.Chunk(values, PanelNodes) {
		w.routines.Exp((*nodal.Reals)(chunk))
	}
}

// Zeros returns n zeros, which are temporary inside [Workspace.Temporarily].
func (w *Workspace) Zeros(n int) []complex128 {
	values := w.Room(n)
	if w.temporary {
		clear(values)
	}
	return values
}

// Reals is [Workspace.Room] for real numbers.
func (w *Workspace) Reals(n int) []float64 { return buffer.Floats(w.Room((n + 1) / 2))[:n] }

// Room is [Workspace.Zeros] for a caller that sets every value.
func (w *Workspace) Room(n int) []complex128 {
	if !w.temporary {
		return make([]complex128, n)
	}
	used := len(w.buffer)
	if used+n > cap(w.buffer) {
		w.buffer = make([]complex128, used, 2*(used+n))
	}
	w.buffer = w.buffer[:used+n]
	return w.buffer[used : used+n : used+n]
}

// transform returns the transforms of a batch of interleaved sequences.
func (w *Workspace) transform(src []complex128, batch int, direction fft.Direction) []complex128 {
	key := [2]int32{int32(len(src)), int32(batch * int(direction))}
	plan := w.plans[key]
	if plan == nil {
		if w.plans == nil {
			w.plans = map[[2]int32]*fft.Complex{}
		}
		interleaved := fft.Strides{Stride: batch, Distance: 1}
		plan = fft.NewComplex(len(src)/batch, batch, direction, interleaved, interleaved)
		w.plans[key] = plan
	}
	dst := w.Room(len(src))
	plan.Transform(dst, src)
	return dst
}

// Team is a rank's threads, each with a workspace.
type Team struct {
	threads    *parallel.Team
	workspaces []Workspace
}

// NewTeam gives each of the threads a workspace.
func NewTeam(threads *parallel.Team) *Team { return &Team{threads, make([]Workspace, threads.Size())} }

// With makes the team's workspaces use the given routines, and returns the team.
func (t *Team) With(routines nodal.Routines) *Team {
	for k := range t.workspaces {
		t.workspaces[k].routines = routines
	}
	return t
}

// Each calls work for every k below n, with the workspace of the thread that does it.
func (t *Team) Each(n int, work func(w *Workspace, k int)) {
	t.threads.Each(n, func(share, k int) { work(&t.workspaces[share], k) })
}

// EachTemporarily is [Team.Each] for work that keeps none of the workspace's results.
func (t *Team) EachTemporarily(n int, work func(w *Workspace, k int)) {
	t.Each(n, func(w *Workspace, k int) { w.Temporarily(func() { work(w, k) }) })
}
