package jobs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/model"
	"dropflow/parallel"
)

func loadExample(t *testing.T, name string, overrides ...string) *Job {
	t.Helper()
	job, err := Load(filepath.Join("examples", name+".toml"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func planOf(t *testing.T, job *Job) *Plan {
	t.Helper()
	plan, err := job.Plan()
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestExamplesAreValid(t *testing.T) {
	drops := map[string]int{"bubble": 1, "channel": 15, "channel-surfactant": 15, "constriction": 1,
		"constriction-surfactant": 1, "porous": 6, "bed": 40, "shear": 1, "stiff-and-soft": 14, "suspension": 2000,
		"bulk-shear": 14, "oscillatory-shear": 5, "extension": 1, "jammed": 50, "junction": 1, "hopper": 18, "split-and-merge": 50}
	if len(Examples()) != len(drops) {
		t.Errorf("there are %d examples", len(Examples()))
	}
	for _, example := range Examples() {
		plan := planOf(t, loadExample(t, example.Name))
		if plan.Drops != drops[example.Name] || plan.Points <= plan.DropPoints && plan.Solids > 0 || plan.Warnings != nil || !strings.HasSuffix(example.Summary, ".") {
			t.Errorf("%s, %q: %d drops, %d points, warnings %q", example.Name, example.Summary, plan.Drops, plan.Points, plan.Warnings)
		}
	}
}

func TestAJobThatOneRankLoadsIsTheSameOnAll(t *testing.T) {
	for _, name := range []string{"oscillatory-shear", "stiff-and-soft", "channel-surfactant", "hopper", "bed", "extension", "split-and-merge"} {
		want := loadExample(t, name)
		err := parallel.InProcess(3, func(comm *parallel.Comm) error {
			job, err := LoadOn(comm, filepath.Join("examples", name+".toml"))
			if err != nil {
				return err
			}
			drops, err1 := job.drops(comm)
			wanted, err2 := want.file.Drops(comm.Rank(), comm.Size())
			if describe(job, drops) != describe(want, wanted) {
				err = fmt.Errorf("rank %d has another job", comm.Rank())
			}
			if comm.Rank() > 0 && job.file.Text != nil {
				err = errors.New("another rank has read the job")
			}
			return errors.Join(err, err1, err2)
		})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// describe writes out all that a rank needs of a job.
func describe(job *Job, drops []model.Drop) string {
	p := *job.file.Problem
	var signals, materials []any
	for k := range p.Signals {
		signals = append(signals, p.Signals[k].Times, p.Signals[k].Span, p.Signals[k].At(model.Instant{Time: 0.3}))
	}
	for _, m := range p.Materials {
		surfactant := fmt.Sprint(m.Surfactant)
		m.Surfactant = nil
		materials = append(materials, m, surfactant)
	}
	p.Solids = slices.Clone(p.Solids)
	for k, s := range p.Solids {
		materials, p.Solids[k].Measured = append(materials, fmt.Sprint(s.Measured)), nil
	}
	pointed := fmt.Sprint(p.Ambient, p.Surfactant, p.Contact, p.Breakup, p.Coalescence)
	p.Ambient, p.Surfactant, p.Contact, p.Breakup, p.Coalescence, p.Signals, p.Materials = nil, nil, nil, nil, nil, nil, nil
	return fmt.Sprint(p, pointed, signals, materials, job.file.Schedule, drops)
}

func TestEveryRankHearsWhyAJobIsRefused(t *testing.T) {
	err := parallel.InProcess(3, func(comm *parallel.Comm) error {
		if _, err := LoadOn(comm, filepath.Join("examples", "bubble.toml"), "time.end=-1"); err == nil || !strings.Contains(err.Error(), "time.end") {
			return fmt.Errorf("rank %d got %w", comm.Rank(), err)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestPlanMatchesTheRun(t *testing.T) {
	job := loadExample(t, "constriction", "time.end=0", "numerics={spacing=0.0262,refine=false}")
	plan, folder := planOf(t, job), t.TempDir()
	result, err := job.Run(t.Context(), Options{Folder: folder})
	if err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(result.Path)
	if err != nil {
		t.Fatal(err)
	}
	points := result.Last.DropPoints + result.Last.SolidPoints
	if ratio := plan.SnapshotBytes / float64(info.Size()); plan.DropPoints != result.Last.DropPoints || plan.Points != points || ratio < 0.5 || ratio > 2 {
		t.Errorf("planned %d points and %g bytes, but ran with %d and saved %d", plan.Points, plan.SnapshotBytes, points, info.Size())
	}

	next := loadExample(t, "constriction", "drop=[]", "start.snapshot='"+folder+"'", "contact={}")
	if plan = planOf(t, next); plan.Drops != 1 || next.file.Problem.Contact.Range < 0.0999999 || next.file.Problem.Contact.Range > 0.1000001 {
		t.Errorf("going on with %d drops and %+v", plan.Drops, next.file.Problem.Contact)
	}
}

func TestPlanOfAFoamCountsThePointsOfItsFilms(t *testing.T) {
	for _, contact := range []string{"contact={}", "contact.strength=0"} {
		job := loadExample(t, "jammed", "time.end=0", "domain.size=[7, 6]", "suspension.0.area_fraction=0.9", contact)
		plan := planOf(t, job)
		result, err := job.Run(t.Context(), Options{Folder: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		onlyOfItsFraction := len(plan.Warnings) == 1 && strings.Contains(plan.Warnings[0], "covers 0.8860 and not 0.9")
		if ratio := float64(plan.DropPoints) / float64(result.Last.DropPoints); ratio < 0.7 || ratio > 1.4 || !onlyOfItsFraction {
			t.Errorf("with %s, planned %d points and ran with %d; warnings %q", contact, plan.DropPoints, result.Last.DropPoints, plan.Warnings)
		}
	}
}

func TestPlanWarns(t *testing.T) {
	for words, job := range map[string]*Job{
		"[contact]":    loadExample(t, "suspension", "channel.length=16", "suspension.0.count=200", "contact.strength=0"),
		"500000 files": loadExample(t, "constriction", "output.interval=1e-5"),
	} {
		if warnings := planOf(t, job).Warnings; !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, words) }) {
			t.Errorf("got %q, want a warning about %s", warnings, words)
		}
	}
}

func TestRunRefusesWhatMemoryCannotHold(t *testing.T) {
	job := loadExample(t, "bubble", "numerics.spacing=2e-6", "domain.size=[100, 100]", "suspension.0={count=500, radius=1}")
	if job.checkMemory(parallel.Single()) == nil {
		if machineBytes() > 0 && machineBytes() < 2e12 {
			t.Fatal("a job of 3 TB is let through")
		}
		t.Skip("the machine's memory is unknown, or vast")
	}
	if _, err := job.Run(t.Context(), Options{Folder: t.TempDir()}); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), "GB") {
		t.Errorf("a job of 3 TB gave %v", err)
	}
	size, err := job.estimate(job.file.Problem, int(job.file.DropPoints), job.file.DropLength)
	if err != nil {
		t.Fatal(err)
	}
	if err := checkFit(size, 1, 100_000); err != nil {
		t.Error(err)
	}
	if checkFit(size, 100_000, 100_000) == nil {
		t.Error("many ranks on one machine make a job of 3 TB fit")
	}
}
