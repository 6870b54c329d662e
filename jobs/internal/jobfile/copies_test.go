package jobfile

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
)

type circle struct {
	center complex128
	radius float64
}

func circlesOf(bodies []body) (circles []circle) {
	for _, b := range bodies {
		circles = append(circles, circle{b.Center, b.Shape.Reach})
	}
	return circles
}

const tableOfSolids = box + `[[solid]]; table = "t.csv"; `

func readTable(t *testing.T, job, table string) (*File, error) {
	t.Helper()
	return readAmong(t, lines(job+timed), map[string][]byte{"t.csv": []byte(table)})
}

func TestTablesGiveACircleForEachRow(t *testing.T) {
	want := []circle{{0, 0.5}, {2 + 1i, 0.25}}
	for _, table := range []string{
		"0 0 0.5\n2 1 0.25\n",
		"x,y,r\n0,0,0.5\n2,1,0.25\n",
		"A bed\nid;Radius (mm);X;Y\n7;0,5;0;0\n9;0,25;2;1\n",
		"\"x\",\"y\",\"r\"\n\"1\",0,0,0.5\n\"2\",2,1,0.25\n",
		",r,x,y\n0,0.5,0,0\n1,0.25,2,1\n",
		"# y x r\n0 0 0.5\n1 2 0.25\n",
	} {
		f, err := readTable(t, tableOfSolids+"spin = 2; ", table)
		if err != nil {
			t.Errorf("%q: %v", table, err)
		} else if got := circlesOf(f.solids); !slices.Equal(got, want) || f.Problem.Solids[1].Spin != 2 {
			t.Errorf("%q gives %v", table, got)
		}
	}
}

func TestASavedTableIsReadAgainAndAChangedOneIsNoticed(t *testing.T) {
	const table = "0 0 0.1\n2 1 0.3\n"
	f, err := readTable(t, tableOfSolids, table)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := readAmong(t, f.Text, f.Inputs)
	if err != nil || !slices.Equal(circlesOf(saved.solids), circlesOf(f.solids)) || !maps.Equal(saved.Physics(), f.Physics()) {
		t.Fatalf("the copy is another job: %v", err)
	}
	changed, err := readTable(t, tableOfSolids, strings.Replace(table, "0.3", "0.31", 1))
	if err != nil || changed.Physics().Difference(f.Physics()) != "solid.0.table" {
		t.Errorf("a changed radius is not noticed: %v", err)
	}
}

func TestRepeatRunsAlongTheFirstStepFastest(t *testing.T) {
	f := mustParse(t, box+"[[drop]]; center = [-1, 0]; radius = 0.25; repeat = { count = [2, 2], step = [[1, 0.25], [0, 1]] }; "+timed)
	var got []complex128
	for _, d := range allDrops(t, f) {
		got = append(got, d.Origin)
	}
	if want := []complex128{-1, 0.25i, -1 + 1i, 1.25i}; !slices.Equal(got, want) {
		t.Errorf("the drops are at %v, not %v", got, want)
	}
}

func TestGrainsFollowTheSolidsAndComeBeforeTheDrops(t *testing.T) {
	const bed = channel + "[[solid]]; radius = 0.3; [[grains]]; count = 12; radius = 0.2; "
	alone, f := mustParse(t, bed+timed), mustParse(t, bed+"[[suspension]]; area_fraction = 0.2; radius = 0.1; "+timed)
	grains := circlesOf(f.solids)
	if len(f.Problem.ClosedSolids()) != 13 || !f.Problem.IsChannel() || grains[0].radius != 0.3 || !slices.Equal(grains, circlesOf(alone.solids)) {
		t.Fatalf("the solids are %v", grains)
	}
	if want := math.Round(0.2 * (12 - math.Pi*(0.09+12*0.04)) / (math.Pi * 0.01)); float64(len(f.drops)) != want {
		t.Errorf("%d drops, not %g", len(f.drops), want)
	}
	for _, d := range f.drops {
		for _, g := range grains {
			if cmplx.Abs(f.Problem.NearestImage(d.Center-g.center)) < g.radius+0.1 {
				t.Fatalf("a drop at %v overlaps a grain", d.Center)
			}
		}
	}
	if key := mustParse(t, bed+timed, "grains.0.seed=1").Physics().Difference(alone.Physics()); key != "grains.0.seed" {
		t.Errorf("another bed differs in %q", key)
	}
}

func TestFaultsOfManyBodiesNameTheirCauseAndPlace(t *testing.T) {
	const one = "0 0 0.5\n"
	for _, c := range []struct{ job, table, want string }{
		{tableOfSolids, "x,y,r\n0,0,0.5\n2,1,-1\n", "t.csv:3: the radius must be positive"},
		{tableOfSolids, "x,y,r\n0,0,0.5\n2,1,wide\n1,1,0.1\n", "t.csv:3: the radius"},
		{tableOfSolids, "x,y,r\n0,0,0.5\n2,1\n", "t.csv:3"},
		{tableOfSolids, "x,y,d\n0,0,0.5\n", "must name one column r or radius"},
		{tableOfSolids, "r,a,b\n0.5,1,1\n", "does not name x, y and r"},
		{tableOfSolids, "0 0\n1 1\n", "t.csv:1: there are 2 columns"},
		{tableOfSolids, "0 0 0.5\n0.9 0 0.5\n", "solid 1 (t.csv:2) touches or overlaps solid 0 (t.csv:1)"},
		{tableOfSolids, "0 0 0.5\n2 0 1e-9\n", "t.csv:2: the box's size"},
		{tableOfSolids + "radius = 1; ", one, "solid.0.radius: cannot be given with table"},
		{tableOfSolids + "repeat = { count = [2, 1], step = [[6, 0], [0, 0]] }; ", one, "solid 1 (t.csv:1, copy [1, 0])"},
		{tableOfSolids + "repeat = { count = [2, 1.5], step = [[2, 0], [0, 2]] }; ", one, "repeat.count: must be whole numbers"},
		{tableOfSolids + "repeat = { count = [2, 2], step = [[2, 0], [0, 0]] }; ", one, "repeat.step: a step of [0, 0]"},
		{tableOfSolids + "repeat = { count = [2, 2] }; ", one, "repeat.step: missing"},
		{tableOfSolids + "repeat = { count = [1e6, 1e6], step = [[2, 0], [0, 2]] }; ", one, "1e+12 solids in all; the limit is 300000"},
		{box + "[[grains]]; count = 40; radius = 0.5; ", "", "grains.0.count: cannot pack 40 grains"},
		{box + "[[grains]]; area_fraction = 0.3; radius = 1e-4; ", "", "solids in all; the limit is 300000"},
		{box + "[[grains]]; count = 4; radius = 0.5; viscosity_ratio = 2; ", "", "grains.0.viscosity_ratio: unknown key"},
	} {
		_, err := readTable(t, c.job, c.table)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s with %q gives %v, not just %q", c.job, c.table, err, c.want)
		}
	}
}
