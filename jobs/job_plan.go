package jobs

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/measure"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes"
	"dropflow/jobs/internal/jobfile"
	"dropflow/parallel"
)

// Plan is what a run of a job will need at its start. Refinement for thin gaps and for the flow adds to it;
// only for the films of a dense suspension is that estimated.
type Plan struct {
	Box     [2]float64 // for a channel, the one that the solver puts round it
	Channel bool
	// Sheared says that the box is a Lees–Edwards one. In the Unbounded plane there is no box and no Ewald sum.
	Sheared, Unbounded bool
	Drops, Solids      int     // walls are not counted
	Particles          int     // which AreaFraction and DropPoints count with the drops
	AreaFraction       float64 // of the drops, in the space that solids and walls leave free
	// LeastGap is the narrowest between any two surfaces, or +Inf. Of more than 30,000 drops, it is among those of least x.
	LeastGap float64

	DropPoints, Points, Unknowns int
	// The Ewald sum's splitting parameter ξ, its real-space cutoff, its grid and the width of its window.
	Xi, Cutoff float64
	Grid       [2]int
	Support    int

	Memory        float64 // in bytes, on one rank; many share nearly all of it
	SnapshotBytes float64 // of one
	Warnings      []string

	problem *model.Problem
	drops   []model.Drop
}

// Plan lays points on the drops and sizes the solver, in this process alone. It solves nothing.
func (j *Job) Plan() (*Plan, error) {
	const fixedBytes, bytesPerDropPoint, bytesPerSolidPoint = 30e3, 210, 90 // of a snapshot
	problem := j.file.Problem
	p := &Plan{Channel: problem.IsChannel(), Sheared: problem.IsSheared(), Unbounded: problem.Unbounded,
		Solids: len(problem.ClosedSolids()), Warnings: slices.Clone(j.file.Warnings), problem: problem}
	if !p.Unbounded {
		p.Box = problem.Box
	}
	if err := p.findDrops(j.file); err != nil {
		return nil, err
	}
	length, err := p.measureDrops(j.file)
	if err != nil {
		return nil, err
	}
	size, err := j.estimate(p.problem, p.DropPoints, length)
	if err == nil {
		err = p.findLeastGap()
	}
	if err != nil {
		return nil, err
	}
	p.Points, p.Unknowns, p.Memory = size.Points, size.Unknowns, programBytes+size.Bytes
	p.Xi, p.Cutoff, p.Grid, p.Support = size.Xi, size.Cutoff, size.Grid, size.Support
	p.SnapshotBytes = float64(fixedBytes + bytesPerDropPoint*p.DropPoints + bytesPerSolidPoint*(p.Points-p.DropPoints))
	p.advise(j.file.Schedule)
	return p, nil
}

func (p *Plan) findDrops(file *jobfile.File) (err error) {
	if file.Start == "" {
		p.drops, err = file.Drops(0, 1)
		return err
	}
	path, err := file.StartSnapshot(func(warning string) { p.Warnings = append(p.Warnings, warning) })
	if err != nil {
		return fmt.Errorf("start.snapshot: %w", err)
	}
	if file, err = file.Inheriting(path); err == nil {
		p.problem = file.Problem
		p.drops, err = file.StartDrops(path, parallel.Single())
	}
	return err
}

// measureDrops returns their total perimeter. Of a large job it meshes only a sample.
func (p *Plan) measureDrops(file *jobfile.File) (length float64, err error) {
	const pointsMeshed = 1e6
	var w curve.Workspace
	var sample []model.Drop
	counts := map[measure.Kind]int{}
	stride := max(int(math.Ceil(file.DropPoints/pointsMeshed)), 1)
	for k, drop := range p.drops {
		measures := w.Frame(drop.Curve).Measure(drop.Curve)
		p.AreaFraction, length = p.AreaFraction+measures.Area/file.FreeArea, length+measures.Perimeter
		counts[measure.IDOf(model.DropBody(drop.ID)).Kind]++
		if k%stride == 0 {
			sample = append(sample, drop)
		}
	}
	meshed, err := mesh.Discretise(p.problem, sample, curve.NewTeam(parallel.NewTeam(runtime.GOMAXPROCS(0))))
	for _, drop := range meshed {
		p.DropPoints += len(drop.Points)
	}
	p.Drops, p.Particles = counts[measure.Drop], counts[measure.Particle]
	p.DropPoints = p.DropPoints * len(p.drops) / max(len(sample), 1)
	if file.Foam && p.problem.Numerics.Adapts() {
		const forGaps = 1.4 // the factor by which a foam's films add to the points that its shapes need
		p.DropPoints = int(max(forGaps*float64(p.DropPoints), file.DropPoints))
	}
	return length, err
}

func (p *Plan) findLeastGap() (err error) {
	const mostDrops, fewestPanels = 30_000, 4
	var w curve.Workspace
	drops := slices.SortedFunc(slices.Values(p.drops), func(a, b model.Drop) int { return cmp.Compare(real(a.Origin), real(b.Origin)) })
	drops = drops[:min(len(drops), mostDrops)]
	for k := range drops {
		drops[k].Points = w.Resample(drops[k].Points, model.PanelNodes*max(len(drops[k].Points)/model.PanelNodes+1, fewestPanels))
	}
	p.LeastGap, err = stokes.LeastGap(p.problem, drops, parallel.NewTeam(runtime.GOMAXPROCS(0)))
	return err
}

// advise warns of what would go wrong only after hours.
func (p *Plan) advise(s model.Schedule) {
	const (
		dense, crowd        = 0.25, 5
		farInside           = 10
		manyFiles, manyGB   = 10_000, 100
		stepsPerUnitAtLeast = 20 // a guess: steps follow the tolerance, and are known only by taking them
	)
	warn := func(format string, arguments ...any) {
		p.Warnings = append(p.Warnings, fmt.Sprintf(format, arguments...))
	}
	if len(p.drops) >= crowd && p.AreaFraction >= dense && p.problem.Contact == nil && p.problem.Coalescence == nil && s.End > 0 {
		warn("at an area fraction of %.2g the films between drops can thin without end, and the steps with them; "+
			"consider adding [contact]", p.AreaFraction)
	}
	if c := p.problem.Contact; c != nil && p.Drops > 0 && p.LeastGap < c.Range/farInside {
		warn("the least gap, %.3g, is far inside contact.range = %.3g; beside a drop the repulsion will open it fast, in many short steps; "+
			"start with gaps of %.3g or more to avoid them", p.LeastGap, c.Range, c.Range/farInside*2)
	}
	files := 0.0
	if s.Every > 0 && len(p.drops) > 0 && s.Stop == (model.StopConditions{}) {
		files = stepsPerUnitAtLeast * s.End / float64(s.Every)
	}
	if s.Every > 0 && s.MaxStep > 0 {
		files = max(files, s.End/s.MaxStep/float64(s.Every))
	}
	if s.Interval > 0 {
		files = max(files, s.End/s.Interval)
	}
	if gigabytes := (files + 1) * p.SnapshotBytes / 1e9; files >= manyFiles || gigabytes >= manyGB {
		warn("the run may write %.0f files or more, %.3g GB, which can exceed a quota; "+
			"set output.every = 0 and a longer output.interval", math.Ceil(files), gigabytes)
	}
}

// Describe returns, as dropflow check prints them, the box, the method of the sum and its parameters.
func (p *Plan) Describe() (box, method, parameters string) {
	kind := p.problem.Kind()
	if kind == model.Plane {
		return "none: the plane is unbounded", "Sum", "by multipoles"
	}
	words := map[model.DomainKind]string{model.Box: "doubly periodic", model.Channel: "round a channel", model.Sheared: "sheared"}
	return fmt.Sprintf("%.6g × %.6g, %s", p.Box[0], p.Box[1], words[kind]), "Ewald",
		fmt.Sprintf("ξ = %.4g, cutoff %.4g, grid %d × %d, window of %d points", p.Xi, p.Cutoff, p.Grid[0], p.Grid[1], p.Support)
}

// Draw writes a picture of the start to a .png, .svg or .pdf file.
func (p *Plan) Draw(path string) error { return drawing.SaveStart(path, p.problem, p.drops) }
