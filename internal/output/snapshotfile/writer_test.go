package snapshotfile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/output/quantity"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

func emptyBox() *model.Problem {
	return &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{2, 3}, Corner: -1 - 1.5i}, Capillary: 1}
}

func TestRoundTrip(t *testing.T) {
	diffusionless := channel()
	diffusionless.Surfactant.Peclet = math.Inf(1)
	for name, c := range map[string]struct {
		problem *model.Problem
		drops   int
	}{
		"channel": {channel(), 5}, "no diffusion": {diffusionless, 1}, "no drops": {channel(), 0},
		"no solids": {emptyBox(), 2}, "nothing": {emptyBox(), 0}, "many chunks": {channel(), 700},
	} {
		t.Run(name, func(t *testing.T) {
			want := stateOf(c.problem, c.drops, 6)
			want.NextID, want.Films = 900, []model.Film{{Drops: [2]int{0, 3}, Width: 0.1, Since: -1}, {Drops: [2]int{1, 2}, Width: 0.01, Since: 2}}
			path := saved(t, 3, c.problem, want)
			f := opened(t, path)
			if got := must(f.Problem()); !reflect.DeepEqual(got, c.problem) {
				t.Errorf("problem %+v, want %+v", got, c.problem)
			}
			if job := must(f.Job()); string(job) != "# the job\n" {
				t.Errorf("job %q", job)
			}
			shares := make([]model.State, 4)
			err := parallel.InProcess(len(shares), func(comm *parallel.Comm) (err error) {
				shares[comm.Rank()], err = opened(t, path).State(comm)
				return err
			})
			got := shares[0]
			for _, share := range shares[1:] {
				got.Drops = append(got.Drops, share.Drops...)
			}
			if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("the state did not come back to the bit (%v)", err)
			}
		})
	}
}

func TestStopReasonIsNotKeptFromTheFileBefore(t *testing.T) {
	p, folder := channel(), t.TempDir()
	reasons := []string{"signal", "steady", "", "end", "end"}
	w := NewWriter(p, nil, "", parallel.Single(), parallel.NewTeam(1))
	for i, reason := range reasons {
		w.Write(filepath.Join(folder, strconv.Itoa(i)), stateOf(p, 2, 4), reason, func(error) {})
	}
	w.Close()
	for i, reason := range reasons {
		if got := opened(t, filepath.Join(folder, strconv.Itoa(i))).StopReason; got != reason {
			t.Errorf("file %d has the reason %q, want %q", i, got, reason)
		}
	}
}

// A field that is added to the model must be saved, and so must be set in the fixture.
func TestRoundTripCoversTheModel(t *testing.T) {
	p := channel()
	state := stateOf(p, 2, 4)
	state.Flow.MeanVelocity = 1   // the case of a box sets it
	state.Flow.Roughest.Error = 1 // only for a warning, and found again by each solve
	state.Flow.Amplification = 1  // only for choosing the next step
	// These have a round trip of their own.
	p.Signals, p.Materials, p.Drive.Signals[0], state.Drops[1].Material = []model.Signal{{}}, []model.Material{{}}, 1, 1
	state.Drops[1].Particle.Angle = 1
	p.Groups, p.Surfactant.ExchangeRate, p.Surfactant.Equilibrium = []string{"a"}, 1, 1
	p.Ambient, state.Strain, state.StrainPast.Count, state.Flow.Gradient, state.Flow.ShearStress = &model.Ambient{}, 1, 1, model.Shear(1), 1
	state.NextID = 1
	state.LastStep, state.Solves = 1, 1                               // a resumed run refines its solids afresh, with a new solver
	p.Breakup, p.Coalescence = &model.Breakup{}, &model.Coalescence{} // a solve does not need them, and a resumed run has them from its job
	state.Drops[1].ExtraPanels = 2                                    // it follows from the shape
	// A resumed run divides the box for its own ranks, and finds its initial guess again.
	state.Strips = ranks.NewStrips(p.Box, p.Corner, 2)
	state.Drops[1].Fields[model.PastSolutions].Times = []float64{1}
	for _, value := range []any{*p, p.Drive, *p.Surfactant, *p.Contact, p.Numerics, state, state.Counters, state.Flow, state.Drops[1]} {
		for field, v := range reflect.ValueOf(value).Fields() {
			if v.IsZero() {
				t.Errorf("%T.%s is not in the round trip", value, field.Name)
			}
		}
	}
}

func TestBytesDependOnTheStateAlone(t *testing.T) {
	p := channel()
	for _, drops := range []int{3, 700} {
		state := stateOf(p, drops, 6)
		want := must(os.ReadFile(saved(t, 1, p, state)))
		other := stateOf(p, drops, 6)
		other.Time, other.Drops[0].Origin, other.Flow.Forces[1] = 5, 17, 4
		for _, before := range []model.State{other, stateOf(p, drops+1, 7)} { // with the layout reused, and not
			path := filepath.Join(t.TempDir(), "twice.hdf")
			if err := write(4, p, []string{path, path}, before, state); err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(must(os.ReadFile(path)), want) {
				t.Errorf("%d drops: the file depends on the ranks or on the file before", drops)
			}
		}
	}
}

func cellsOf(cells []quantity.Cell) map[string]float64 {
	values := map[string]float64{}
	for _, cell := range cells {
		values[cell.Name], _ = cell.Value.(float64)
	}
	return values
}

func TestDropsAreNamedByTheirIDs(t *testing.T) {
	f := opened(t, saved(t, 2, emptyBox(), stateOf(emptyBox(), 2, 0)))
	if cell := must(f.Drops()).Cells(1)[0]; cell != (quantity.Cell{Name: "drop", Value: 5}) {
		t.Errorf("the report's second row begins with %v", cell)
	}
	if cells := rows[int32](f.checkedReader(), "/VTKHDF/CellData/drop", 0, -1); cells[0] != 2 || cells[len(cells)-1] != 5 {
		t.Errorf("ParaView's drops go from %d to %d", cells[0], cells[len(cells)-1])
	}
}

func TestQuantitiesThatASnapshotIsTooOldForReadAsZero(t *testing.T) {
	r := opened(t, saved(t, 1, channel(), stateOf(channel(), 1, 4))).checkedReader()
	later := quantity.PerSolid()[:1]
	zero := func(int) float64 { return 0 }
	later[0].Path, later[0].IfAbsent = "/solids/later", zero
	system := r.attributes(quantity.Table{{Path: "/later", IfAbsent: zero}, {Path: "/time", IfAbsent: zero}})
	got := fmt.Sprint(system.Cells(0), r.datasets(later, 0, 3).Cells(2))
	if want := "[{later 0} {time 0.1}] [{later_x 0} {later_y 0}]"; got != want || r.err != nil {
		t.Errorf("got %s and the error %v, want %s", got, r.err, want)
	}
	if r.attributes(quantity.Table{{Path: "/needed"}}); r.err == nil {
		t.Error("a quantity that every snapshot must have was not missed")
	}
}

func TestMeasures(t *testing.T) {
	const a, b, tilt = 2.0, 0.5, 0.3
	turn := complex(math.Cos(tilt), math.Sin(tilt))
	p := emptyBox()
	p.Box, p.Surfactant = [2]float64{10, 10}, &surface.Surfactant{Peclet: 1}
	state := stateOf(p, 1, 0)
	d := &state.Drops[0]
	d.Origin, d.InitialArea = 40-7i, math.Pi*a*b/1.25
	d.Points = sample(256, func(s float64) complex128 { return 0.25 + turn*complex(a*math.Cos(s), b*math.Sin(s)) })
	d.Concentration, d.Velocity = make([]float64, 256), make([]complex128, 256)
	for j, z := range d.Points {
		d.Concentration[j], d.Velocity[j] = 2, complex(imag(z)*imag(z), 3) // incompressible
	}
	f := opened(t, saved(t, 1, p, state))
	got := cellsOf(append(f.Cells(), must(f.Drops()).Cells(0)...))
	meanSquareY := (a*a*math.Pow(math.Sin(tilt), 2) + b*b*math.Pow(math.Cos(tilt), 2)) / 4
	for name, values := range map[string][2]float64{
		"area": {got["area"], math.Pi * a * b}, "centroid": {got["centroid_x"], 40.25}, "inclination": {got["inclination"], tilt},
		"deformation": {got["deformation"], (a - b) / (a + b)}, "mass": {got["surfactant_mass"], 2 * got["perimeter"]},
		"velocity x": {got["centroid_velocity_x"], meanSquareY}, "velocity y": {got["mean_drop_velocity_y"], 3},
		"range": {got["concentration_max"], 2}, "area drift": {got["area_drift"], 0.25}, "mass drift": {got["mass_drift"], got["perimeter"] - 1},
		"area fraction": {got["area_fraction"], math.Pi * a * b / 100}, "largest deformation": {got["max_deformation"], (a - b) / (a + b)},
		"curvature": {must(AtPoints[float64](f, CurvaturePath))[0][0], a / (b * b)},
	} {
		if math.Abs(values[0]-values[1]) > 1e-10 {
			t.Errorf("%s is %v, want %v", name, values[0], values[1])
		}
	}
}

func TestNothingOnDiskIsInfinite(t *testing.T) {
	p := emptyBox()
	state := stateOf(p, 1, 0)
	state.Flow.MinGap, state.Flow.RelativeViscosity = math.Inf(1), math.NaN()
	if got := cellsOf(opened(t, saved(t, 1, p, state)).Cells()); got["min_gap"] != 3 || got["relative_viscosity"] != 0 {
		t.Errorf("min_gap %v and relative_viscosity %v, want 3 and 0", got["min_gap"], got["relative_viscosity"])
	}
	state.Drops[0].Velocity[5] = complex(math.NaN(), 0)
	path := filepath.Join(t.TempDir(), "bad.hdf")
	if err := write(2, p, []string{path}, state); err == nil || !strings.Contains(err.Error(), "velocity is not finite") {
		t.Errorf("a NaN gave the error %v", err)
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Error("a file with a NaN was left")
	}
}

func TestWriteNamesPathAndCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gone", "step.hdf")
	if err := write(2, channel(), []string{path}, stateOf(channel(), 1, 4)); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got the error %v", err)
	}
}

// BenchmarkWrite saves 720 points, about what the constriction has.
func BenchmarkWrite(b *testing.B) {
	p := channel()
	p.Surfactant = nil
	state := stateOf(p, 3, 10)
	path := filepath.Join(b.TempDir(), "step.hdf")
	w := NewWriter(p, nil, "", parallel.Single(), parallel.NewTeam(1))
	defer w.Close()
	done := make(chan error)
	for b.Loop() {
		w.Write(path, state, "", func(err error) { done <- err })
		if err := errors.Join(<-done, os.Remove(path)); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkOpen(b *testing.B) {
	path := saved(b, 1, channel(), stateOf(channel(), 3, 10))
	for b.Loop() {
		_ = must(Open(path)).Close()
	}
}
