package wholerun

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dropflow/internal/geometry/curve"
)

// dice draws the parts of a random job. Radii and shear rates are near 1, so that time is strain.
type dice struct {
	*rand.Rand
	leastCapillary float64
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// uniform and logUniform keep three digits, so that a job is easy to read.
func (d dice) uniform(lo, hi float64) float64 {
	return math.Round(1000*(lo+(hi-lo)*d.Float64())) / 1000
}

func (d dice) logUniform(lo, hi float64) float64 {
	x := lo * math.Pow(hi/lo, d.Float64())
	scale := math.Pow(10, 2-math.Floor(math.Log10(x)))
	return math.Round(x*scale) / scale
}

func (d dice) capillary(lo, hi float64) float64 {
	return d.logUniform(max(lo, d.leastCapillary), max(hi, d.leastCapillary))
}

// signal returns a function that writes a drive of some size: steady, oscillating, ramped or reversed.
func (d dice) signal() func(size float64) string {
	form := pick(d, "%[1]v", "%[1]v", "%[1]v", "%[1]v", `"%[1]v*sin(2*t)"`, `"%[1]v*tanh(3*t)"`, `{ times = [0, 1.25, 1.25], values = [%[1]v, %[1]v, "-1*%[1]v"] }`)
	return func(size float64) string { return fmt.Sprintf(form, size) }
}

// randomJob returns the job of a seed, whose capillary number is at least as given.
func randomJob(seed uint64, leastCapillary float64) *job {
	d := dice{rand.New(rand.NewPCG(seed, 24)), leastCapillary}
	j := &job{tolerance: pick(d, 1e-3, 1e-3, 1e-4, 1e-4, 1e-4, 1e-5, 1e-5, 1e-6, 1e-6, 1e-7, 1e-8), end: 3, compared: 2, interval: 0.5, shift: 3.7}
	pick(d, d.bed, d.bed, d.shearedBox, d.shearedBox, d.shearedBox, d.channel, d.channel, d.channel, d.plane, d.plane,
		d.collision, d.collision, d.steadyDrop, d.obstacle, d.sharpTip, d.mergers)(j)
	return j
}

// count returns a number of bodies, which is smaller at tight tolerances.
func (d dice) count(j *job) int {
	if j.tolerance < 1e-6 {
		return 2
	}
	return 2 + d.IntN(5)
}

// side returns that of a square which so many bodies fill loosely.
func (d dice) side(count int) float64 {
	return max(math.Round(10*math.Sqrt(float64(count)*math.Pi/d.uniform(0.15, 0.35)))/10, 5)
}

// scatter adds a body at a free place within a rectangle about (0, 0), if it finds one. The periods may be infinite.
func (d dice) scatter(j *job, b body, half, periods complex128) {
	for range 1000 {
		b.centre = complex(d.uniform(-real(half), real(half)), d.uniform(-imag(half), imag(half)))
		if !slices.ContainsFunc(j.bodies, func(other body) bool {
			way := other.centre - b.centre
			return curve.Abs(complex(math.Remainder(real(way), real(periods)), math.Remainder(imag(way), imag(periods)))) < b.reach()+other.reach()+0.1
		}) {
			j.bodies = append(j.bodies, b)
			return
		}
	}
}

func (d dice) viscosityRatio() string {
	return fmt.Sprintf("viscosity_ratio = %v\n", pick(d, 0, 0.01, 0.1, 0.5, 1, 1, 3, 10, 100))
}

// contact returns a section with any range and strength.
func (d dice) contact() string {
	return pick(d, "[contact]\n", fmt.Sprintf("[contact]\nrange = %v\nstrength = %v\n", d.logUniform(0.04, 0.3), d.logUniform(0.1, 10)))
}

// suspend adds drops and particles of all kinds, and the models that act on them.
func (d dice) suspend(j *job, count int, weight, half, periods complex128) {
	kinds := []body{{section: "drop", weight: weight}, {section: pick(d, "drop", "drop", "particle"), aspect: pick(d, 1, 1, 1.4)}}
	for k := range kinds {
		if kinds[k].section == "drop" {
			kinds[k].keys = d.viscosityRatio() + pick(d, "", "", "", "", "tension = 3\n", "surface_viscosity = 2\n")
		}
	}
	for k := range count {
		b := kinds[k%2]
		b.radius = d.uniform(0.7, 0.9)
		d.scatter(j, b, half, periods)
	}
	if d.chance(0.3) {
		j.rest += fmt.Sprintf("[surfactant]\nelasticity = %v\npeclet = %v\n", d.logUniform(0.05, 0.4), pick(d, 1, 10, 100, 1000)) +
			pick(d, "", "law = \"langmuir\"\nsaturation = 2\n") + pick(d, "", "", "exchange_rate = 0.5\n")
	}
	if d.chance(0.6) {
		j.rest += d.contact()
	}
	j.rest += pick(d, "", "", "", "", "", "[breakup]\n", "[coalescence]\n")
}

// bed is a box whose drops settle, or are driven past a solid.
func (d dice) bed(j *job) {
	count, capillary, signal := d.count(j), d.capillary(1e-3, 2), d.signal()
	side := d.side(count + 1)
	box, weight := complex(side, side), 0i
	drive := func(view) string { return "" }
	if d.chance(0.6) {
		d.scatter(j, body{section: "solid", radius: 0.8}, box/2, box)
		key, size := "mean_velocity", 0.7
		if d.chance(0.3) {
			key, size = "pressure_gradient", math.Round(10000/(side*side))/1000
		}
		drive = func(v view) string { return fmt.Sprintf("%s = [%s, %v]\n", key, signal(v.sign()*size), size/4) }
	} else {
		weight = 0.5 + 3i
	}
	d.suspend(j, count, weight, box/2, box)
	j.shift += 1.3i
	j.sections = func(v view) string {
		return fmt.Sprintf("[domain]\nsize = %s\n[flow]\ncapillary = %v\n%s", pair(box), capillary, drive(v))
	}
}

// shearedBox has a given rate or a given stress.
func (d dice) shearedBox(j *job) {
	count := d.count(j)
	side := d.side(count)
	box := complex(side, side)
	d.suspend(j, count, 0, box/2, box)
	d.shear(j, "[domain]\nsize = "+pair(box), d.capillary(1e-3, 2), pick(d, "shear_rate", "shear_stress"), d.signal())
}

func (d dice) shear(j *job, domain string, capillary float64, key string, signal func(float64) string) {
	j.sections = func(v view) string {
		return fmt.Sprintf("%s\n[flow]\ncapillary = %v\n%s = %s\n", domain, capillary, key, signal(v.sign()))
	}
}

func steady(size float64) string { return fmt.Sprint(size) }

// channel has a wall that may be wavy, and any of the three drives.
func (d dice) channel(j *job) {
	count, half, wave := d.count(j), d.uniform(1.6, 2.6), pick(d, 0, 0.2, 0.4)
	length := max(math.Round(math.Pow(d.side(count), 2)/(2*half)), 5)
	capillary, signal, how := d.capillary(1e-3, 2), d.signal(), d.IntN(3)
	d.suspend(j, count, 0, complex(length/2, max(half-wave-1.15, 0)), complex(length, math.Inf(1)))
	j.sections = func(v view) string {
		drive := [...]string{
			fmt.Sprintf("top_velocity = %s\n[flow]", signal(v.sign()*2*half)),
			"[flow]\nflow_rate = " + signal(v.sign()*2*half),
			"[flow]\npressure_gradient = " + signal(v.sign()*0.7),
		}[how]
		return fmt.Sprintf("[channel]\nlength = %v\ntop = %v\nbottom = \"-%[2]v + %v*sin(2*pi*%s/%[1]v)\"\n%[5]s\ncapillary = %v\n", length, half, wave, v.x(), drive, capillary)
	}
}

// plane is a cloud in shear, or in a flow that also stretches it. One of its drops may start at (0, 0).
func (d dice) plane(j *job) {
	count, capillary := d.count(j), d.capillary(1e-3, 1)
	side := d.side(count)
	d.suspend(j, count, 0, complex(side/2, side/3), complex(math.Inf(1), math.Inf(1)))
	if first := j.bodies[0].centre; d.chance(0.5) {
		for k := range j.bodies {
			j.bodies[k].centre -= first
		}
	}
	d.shear(j, "[unbounded]", capillary, "shear_rate", d.signal())
	if d.chance(0.3) {
		j.shift = 0
		j.sections = func(v view) string {
			return fmt.Sprintf("[unbounded]\n[flow]\ncapillary = %v\nvelocity_gradient = [[0.2, %v], [%v, -0.2]]\n", capillary, 0.6*v.sign(), -0.2*v.sign())
		}
	}
}

// collision presses two bodies into the range of contact.
func (d dice) collision(j *job) {
	centre, second := complex(-d.uniform(1.05, 1.2), d.uniform(0.25, 0.5)), body{section: "particle", radius: 1}
	if second.centre = -centre; d.chance(0.5) {
		second.section, second.keys = "drop", d.viscosityRatio()
	}
	j.bodies, j.rest = []body{{section: "drop", centre: centre, radius: 1, keys: d.viscosityRatio()}, second}, d.contact()
	d.shear(j, "[domain]\nsize = [8, 8]", d.capillary(1e-3, 0.5), pick(d, "shear_rate", "shear_rate", "shear_stress"), steady)
}

// steadyDrop goes on for long after its shape has settled, so that the steps grow.
func (d dice) steadyDrop(j *job) {
	j.bodies = []body{{section: "drop", radius: 1, keys: fmt.Sprintf("viscosity_ratio = %v\n", pick(d, 0.1, 0.5, 1, 1, 3))}}
	j.rest = pick(d, "", "", "[surfactant]\nelasticity = 0.1\npeclet = 5\n")
	j.end = pick(d, 200., 500, 1000)
	if d.leastCapillary > 0 {
		j.end = 20
	}
	j.compared, j.interval = j.end, j.end/2
	d.shear(j, "[unbounded]", d.capillary(0.02, 0.15), "shear_rate", steady)
}

// obstacle has one post, far along a channel that hides it from the body which comes towards it.
func (d dice) obstacle(j *job) {
	length, capillary := pick(d, 40., 60, 80), d.capillary(0.05, 0.3)
	moving := pick(d, body{section: "particle"}, body{section: "drop", keys: "viscosity_ratio = 3\n"})
	moving.centre, moving.radius = complex(3, d.uniform(-0.4, -0.2)), 0.7
	j.bodies = []body{{section: "solid", centre: complex(length-15, d.uniform(0.6, 1)), radius: 0.5}, moving}
	j.tolerance, j.end = max(j.tolerance, 1e-6), math.Round(length/2.8)
	j.compared, j.interval = j.end, j.end
	j.sections = func(v view) string {
		return fmt.Sprintf("[channel]\nlength = %v\ntop = 3\nbottom = -3\n[flow]\ncapillary = %v\nflow_rate = %v\n", length, capillary, 12*v.sign())
	}
}

// sharpTip draws out a drop of low viscosity.
func (d dice) sharpTip(j *job) {
	j.bodies = []body{{section: "drop", radius: 1, keys: fmt.Sprintf("viscosity_ratio = %v\n", pick(d, 0.02, 0.05, 0.1, 0.3))}}
	j.tolerance, j.end = max(j.tolerance, 1e-5), 7
	d.shear(j, "[domain]\nsize = [10, 6]", d.capillary(0.8, 2.5), "shear_rate", steady)
}

// mergers lets like drops join at wide gaps, and split again.
func (d dice) mergers(j *job) {
	keys := fmt.Sprintf("viscosity_ratio = %v\n", pick(d, 0.3, 1, 1, 3))
	for range 5 {
		d.scatter(j, body{section: "drop", radius: d.uniform(0.8, 1), keys: keys}, 3+3i, 6+6i)
	}
	j.tolerance, j.end = max(j.tolerance, 1e-4), 4
	j.rest = fmt.Sprintf("[breakup]\nneck = 0.1\n[coalescence]\ngap = %v\n", d.uniform(0.04, 0.09))
	d.shear(j, "[domain]\nsize = [6, 6]", d.capillary(0.1, 0.5), "shear_rate", steady)
}
