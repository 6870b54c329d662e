package reference

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

// A particleFrame is a snapshot's summary and its particles.
type particleFrame struct {
	snapshot.Summary
	particles []snapshot.Particle
}

// simulateParticles runs a job on in-process ranks, and returns what it saved, also as the frames of its drops.
func simulateParticles(t *testing.T, path string, ranks int, overrides ...string) (saved []particleFrame, frames []frame) {
	t.Helper()
	folder := t.TempDir()
	check(t, parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		job, err := jobs.Load(path, overrides...)
		if err == nil {
			_, err = job.Run(t.Context(), jobs.Options{Folder: folder, Comm: comm, Threads: 1})
		}
		return err
	}))
	paths, err := snapshot.List(folder)
	check(t, err)
	for _, path := range paths {
		file, err := snapshot.Open(path)
		check(t, err)
		particles, err := file.Particles()
		check(t, err)
		check(t, file.Close())
		saved, frames = append(saved, particleFrame{file.Summary, particles}), append(frames, readFrame(t, path))
	}
	return saved, frames
}

func lastParticles(t *testing.T, job string, overrides ...string) particleFrame {
	t.Helper()
	saved, _ := simulateParticles(t, jobFile(t, job), 1, overrides...)
	return saved[len(saved)-1]
}

func particleNumbers(stress [2][2]float64, particles []snapshot.Particle) []complex128 {
	numbers := vectors(stress[:]...)
	for _, p := range particles {
		numbers = append(numbers, vectors(p.Centroid, p.Velocity, [2]float64{p.Angle, p.Spin})...)
	}
	return numbers
}

func checkParticleCase(t *testing.T, name string, ranks int, method string) {
	t.Helper()
	const startLimit, runLimit = 2e-10, 2e-8
	text, err := os.ReadFile(filepath.Join("testdata", name+".json"))
	check(t, err)
	var wanted struct {
		Frames []struct {
			Time      float64
			Stress    [2][2]float64 `json:"drop_stress"`
			Particles []snapshot.Particle
		}
	}
	check(t, json.Unmarshal(text, &wanted))
	limit := func(time float64, _ string) float64 {
		if time == 0 {
			return startLimit
		}
		return runLimit
	}
	saved, frames := simulateParticles(t, filepath.Join("testdata", name+".toml"), ranks, "time.method="+method)
	compare(t, frames, readAnswer(t, name), limit)
	for _, want := range wanted.Frames {
		got := saved[slices.IndexFunc(saved, func(f particleFrame) bool { return math.Abs(f.Time-want.Time) < 1e-12 })]
		off := difference(particleNumbers(got.DropStress, got.particles), particleNumbers(want.Stress, want.Particles))
		expectNear(t, fmt.Sprintf("at t = %g the error in the stress and the particles", want.Time), off, 0, limit(want.Time, ""))
	}
}

func TestParticleReferences(t *testing.T) {
	const cases = 4
	paths, err := filepath.Glob("testdata/particles/*.json")
	check(t, err)
	if len(paths) != cases {
		t.Errorf("found %d cases, want %d", len(paths), cases)
	}
	for _, path := range paths {
		name := filepath.Join("particles", strings.TrimSuffix(filepath.Base(path), ".json"))
		t.Run(name+"/bdf on 3 ranks", func(t *testing.T) { checkParticleCase(t, name, 3, "bdf") })
		if !strings.HasSuffix(name, "jeffery") { // TestJefferyOrbit has a shorter one
			t.Run(name+"/ark4", func(t *testing.T) { checkParticleCase(t, name, 1, "ark4") })
		}
	}
}

// An ellipse in unbounded shear follows Jeffery's orbit, with its centroid on the undisturbed flow.
func TestJefferyOrbit(t *testing.T) {
	const a, b, rate, end = 1.0, 0.4, 2, 6
	const job = `unbounded = {}
		flow.shear_rate = 2
		particle = [{ center = [0, 3], axes = [1, 0.4] }]
		time = { end = 6, tolerance = 1e-8 }
		output.every = 0`
	phase := rate * end * a * b / (a*a + b*b) // between π and 3π/2
	angle := -math.Pi - math.Atan(b/a*math.Tan(phase))
	sin, cos := math.Sincos(angle)
	for _, method := range []string{"bdf", "ark4"} {
		saved, _ := simulateParticles(t, jobFile(t, job), 1, "time.method="+method)
		p := saved[1].particles[0]
		expectNear(t, "Σxy at the start", saved[0].DropStress[0][1], math.Pi*a*b*(a+b)*(a+b)*rate/(a*a+b*b), 1e-9)
		expectNear(t, method+": the angle", p.Angle, angle, 1e-6)
		expectNear(t, "the spin", p.Spin, -rate*(a*a*sin*sin+b*b*cos*cos)/(a*a+b*b), 1e-6)
		expectNear(t, "the centroid", math.Hypot(p.Centroid[0]-3*rate*end, p.Centroid[1]-3), 0, 1e-7)
		expectNear(t, "the velocity", math.Hypot(p.Velocity[0]-3*rate, p.Velocity[1]), 0, 1e-7)
	}
}

func TestEllipseInExtensionAndUnderTorque(t *testing.T) {
	const a, b, extension, torque = 1.0, 0.4, 0.3, 2
	got := lastParticles(t, `unbounded = {}
		flow.velocity_gradient = [[0.3, 0], [0, -0.3]]
		particle = [{ axes = [1, 0.4], torque = 2 }]
		time = { end = 0, tolerance = 1e-10 }`)
	expectNear(t, "Σxx", got.DropStress[0][0], math.Pi*(a+b)*(a+b)*extension, 1e-10)
	expectNear(t, "Σyy", got.DropStress[1][1], -math.Pi*(a+b)*(a+b)*extension, 1e-10)
	expectNear(t, "Σxy − Σyx", got.DropStress[0][1]-got.DropStress[1][0], torque, 1e-10)
	expectNear(t, "the spin", got.particles[0].Spin, torque/(2*math.Pi*(a*a+b*b)), 1e-11)
}

// A free disc turns with the fluid, and gives Einstein's viscosity in two dimensions, 1 + 2φ.
func TestFreeDisc(t *testing.T) {
	const disc = `
		particle = [{ radius = 0.5 }]
		time = { end = 1, tolerance = 1e-10 }`
	plane := lastParticles(t, "unbounded = {}\nflow.shear_rate = 3"+disc)
	expectNear(t, "the angle", plane.particles[0].Angle, -1.5, 1e-10)
	expectNear(t, "Σxy", plane.DropStress[0][1], 2*math.Pi*0.25*3, 1e-10)
	for _, drive := range []string{"shear_rate", "shear_stress"} {
		box := lastParticles(t, "domain.size = [1000, 1000]\nflow."+drive+" = 3"+disc)
		expectNear(t, "at a given "+drive+" the intrinsic viscosity", (box.RelativeViscosity-1)/box.AreaFraction, 2, 1e-5)
	}
}

// A disc in a square box with no mean flow settles at the speed of Sangani and Acrivos's series.
func TestSettlingDisc(t *testing.T) {
	const radius, side, force = 0.5, 10, -3
	got := lastParticles(t, `domain.size = [10, 10]
		particle = [{ center = [1, 2], radius = 0.5, body_force = [0, -3] }]
		time = { end = 2, tolerance = 1e-10 }`).particles[0]
	phi := math.Pi * radius * radius / (side * side)
	speed := force * radius * radius * (-math.Log(phi) - 1.47633597 + phi*(2+phi*(-1.77428264+phi*(4.07770444-4.84227402*phi)))) / 8
	expectNear(t, "the speed", got.Velocity[1], speed, 2e-9)
	expectNear(t, "the height", got.Centroid[1], 2+2*speed, 4e-9)
}

// In a square box a disc's spin is in proportion to its torque, so its angle is to the torque's integral.
func TestTorqueThatDependsOnTime(t *testing.T) {
	const job = `domain.size = [4, 4]
		particle = [{ radius = 0.5, torque = 1 }]
		time = { end = 2, tolerance = 1e-9 }`
	mobility := lastParticles(t, job).particles[0].Spin
	for torque, integral := range map[string]float64{
		`"sin(3*t)"`: (1 - math.Cos(6)) / 3,
		"{ times = [0.5, 0.5, 1, 3], values = [0, 2, 2, 0] }": 2.5,
	} {
		for _, method := range []string{"bdf", "ark4"} {
			got := lastParticles(t, job, "particle.0.torque="+torque, "time.method="+method).particles[0]
			expectNear(t, method+": the angle under "+torque, got.Angle, mobility*integral, 1e-7)
			expectNear(t, "the spin", got.Spin, mobility*got.Torque, 1e-8)
		}
	}
}

// A particle in thin gaps, whose contact force is strong, is the limit of a very viscous drop whose tension moves it little.
func TestParticlesInContactAreTheLimitOfViscousDrops(t *testing.T) {
	const job = `channel = { length = 3, bottom = -1, top = 1, top_velocity = 1 }
		contact = { range = 0.15, strength = 30 }
		time = { end = 0.1, tolerance = 1e-7 }
		%s = [{ center = [1, -0.6], axes = [0.5, 0.3], angle = 0.2 %[2]s }, { center = [1.5, 0.03], radius = 0.3 %[2]s }]`
	rigid, viscous := lastParticles(t, fmt.Sprintf(job, "particle", "")), lastParticles(t, fmt.Sprintf(job, "drop", ", viscosity_ratio = 1e8"))
	bare := lastParticles(t, fmt.Sprintf(job, "particle", ""), "contact.strength=0")
	if !(rigid.MinGap > bare.MinGap+1e-3) {
		t.Fatalf("the gap is %g with contact and %g without, so contact is not tested", rigid.MinGap, bare.MinGap)
	}
	expectNear(t, "the gap", rigid.MinGap, viscous.MinGap, 1e-5)
	expectNear(t, "the viscosity", rigid.RelativeViscosity, viscous.RelativeViscosity, 1e-4)
	expectNear(t, "the area fraction", rigid.AreaFraction, viscous.AreaFraction, 1e-9)
	expectNear(t, "the shear stress", rigid.DropStress[0][1], viscous.DropStress[0][1], 1e-4)
	expectNear(t, "the stress's asymmetry", rigid.DropStress[0][1], rigid.DropStress[1][0], 1e-6)
}

// A disc rolls along a wall that it is pressed against. Its film relaxes far faster than the run lasts.
func TestStiffContactDoesNotShortenSteps(t *testing.T) {
	const job = `channel = { length = 3, bottom = -1, top = 1 }
		particle = [{ center = [1.5, -0.42], radius = 0.5, body_force = [0, -400], torque = 3 }]
		contact = { range = 0.1, strength = 1000 }
		time = { end = 40, tolerance = 1e-5 }
		output = { every = 1 }`
	saved, _ := simulateParticles(t, jobFile(t, job), 1)
	last, meshes := saved[len(saved)-1], 0
	t.Logf("%d steps, %d rejected; the gap is %g", last.Step, last.RejectedSteps, last.MinGap)
	if last.Step+last.RejectedSteps > 100 || !(last.MinGap > 0.05 && last.MinGap < 0.1) || last.particles[0].Angle < 4*math.Pi {
		t.Errorf("the disc should turn twice within range of the wall, in at most 100 steps; it has turned by %g", last.particles[0].Angle)
	}
	firstArm := func(f particleFrame) complex128 {
		z := vectors(f.particles[0].Position[0], f.particles[0].Centroid)
		return z[0] - z[1]
	}
	for k := 1; k < len(saved); k++ {
		if cmplx.Abs(firstArm(saved[k])-firstArm(saved[k-1])) > 1e-12 || saved[k].ParticlePoints != saved[k-1].ParticlePoints {
			meshes++
		}
	}
	if meshes > 4 {
		t.Errorf("the disc's points moved on it in %d steps", meshes)
	}
}

// An ellipse tumbles close to a wall, so that its gap closes and opens and it needs many meshes.
func TestParticleKeepsItsShape(t *testing.T) {
	const job = `channel = { length = 3, bottom = -0.53, top = 1 }
		particle = [{ axes = [0.5, 0.2], torque = 10, body_force = [0, -100] }]
		contact = { range = 0.03 }
		time = { end = 2, tolerance = 3e-7 }`
	saved, _ := simulateParticles(t, jobFile(t, job), 1)
	worst, meshes := 0.0, 0
	var former complex128
	for _, f := range saved {
		p := f.particles[0]
		for j, z := range vectors(p.Position...) {
			z = (z - vectors(p.Centroid)[0]) * cmplx.Rect(1, -p.Angle)
			worst = max(worst, math.Abs(math.Hypot(real(z)/0.5, imag(z)/0.2)-1))
			if j == len(p.Position)/3 && cmplx.Abs(z-former) > 1e-9 {
				former, meshes = z, meshes+1
			}
		}
	}
	if meshes < 5 {
		t.Errorf("it had only %d meshes, so remeshing is not tested", meshes)
	}
	expectNear(t, "the distance from the ellipse", worst, 0, 1e-14)
}

// The thin arms of a horseshoe give its density soft modes, which magnify the errors of inexact products.
func TestHorseshoeParticle(t *testing.T) {
	const job = `channel = { length = 3, bottom = -1, top = 1 }
		particle = [{ x = "(0.5 + 0.12*cos(s))*cos(2.9*sin(s))", y = "(0.5 + 0.12*cos(s))*sin(2.9*sin(s))", torque = 2 }]
		time = { end = 0.1, tolerance = 1e-6 }`
	implicit, explicit := lastParticles(t, job), lastParticles(t, job, "time.method=ark4")
	expectNear(t, "the angle", implicit.particles[0].Angle, explicit.particles[0].Angle, 1e-6)
}
