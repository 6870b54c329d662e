// Package jobfile turns a job file into a problem, a schedule and the drops at the start.
//
// One pass finds every fault. A number that is at fault reads as NaN and a shape as nil, and the
// checks that depend on them are left out, so that one mistake gives one message.
package jobfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/text/textfile"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// StartCopy is what Text calls the snapshot of [start].
const StartCopy = "start.hdf"

// File is a valid job.
type File struct {
	Problem       *model.Problem
	Schedule      model.Schedule
	Start         string // the path of the snapshot or the run that [start] names, or ""
	StrainIsGiven bool   // by the job, so that the snapshot's does not count

	Text     []byte            // the job with its overrides, naming only Inputs and StartCopy
	Inputs   map[string][]byte // the points files and tables, by name
	Warnings []string
	FreeArea float64 // of one period, less the solids
	Foam     bool    // the suspensions are too dense for circles, so nearly all drops have films
	// About the fewest points that the drops start with, and their total perimeter; 0 with Start.
	DropPoints, DropLength float64

	periods       [2]float64 // the second is 0 in a channel
	walls, solids []body
	drops         []drop // and particles, of which there are so many
	particles     int
}

// body is a shape in its place, and the key that put it there. Its Shape is nil if that is at fault.
type body struct {
	geometry.Body
	key string
	// source is empty or, for one of a key's many bodies, its row and its copy, each after a comma.
	source string
}

// name returns what messages call the body, which is of the given kind and number.
func (b body) name(kind string, number int) string {
	if b.source == "" {
		return fmt.Sprint(kind, " ", number)
	}
	return fmt.Sprintf("%s %d (%s)", kind, number, strings.TrimPrefix(b.source, ", "))
}

// reader is a File in the making.
type reader struct {
	*File
	doc       *document.Document
	root      document.Table
	folder    string // what goes before a relative path
	workspace curve.Workspace
	shapes    map[string]*shape.Shape   // by what defines them
	points    map[string]pointsFile     // by their names in the job
	signals   map[string]model.SignalID // by what defines them
	inherited surface.Surfactant        // the job's keys, or their defaults, on which a drop's own build
	misses    []suspension              // those whose bodies miss their area fraction
	// boxed says that the box or the channel is sound, so that bodies can be checked against it.
	boxed bool
}

func schema() document.Schema {
	outline := []string{"center", "radius", "axes", "angle", "x", "y", "points", "smooth", "table", "repeat"}
	placing := []string{"count", "area_fraction", "radius", "region", "min_gap", "seed"}
	fluid := []string{"viscosity_ratio", "concentration", "body_force", "tension", "surfactant", "surface_viscosity", "group"}
	return document.Schema{
		"": {"constants", "domain", "channel", "unbounded", "flow", "surfactant", "drop", "particle", "solid", "grains", "suspension",
			"time", "contact", "breakup", "coalescence", "stop", "start", "numerics", "output"},
		"domain":      {"size", "strain"},
		"unbounded":   {},
		"channel":     {"length", "bottom", "top", "bottom_velocity", "top_velocity"},
		"wall":        {"x", "y", "points", "smooth"},
		"flow":        {"capillary", "mean_velocity", "flow_rate", "pressure_gradient", "shear_rate", "shear_stress", "velocity_gradient"},
		"surfactant":  {"elasticity", "peclet", "law", "saturation", "exchange_rate", "equilibrium"},
		"drop":        slices.Concat(outline, fluid),
		"particle":    slices.Concat(outline, []string{"body_force", "torque", "group"}),
		"solid":       slices.Concat(outline, []string{"spin"}),
		"suspension":  slices.Concat(placing, fluid, []string{"rigid", "torque"}),
		"grains":      placing,
		"signal":      {"times", "values"},
		"repeat":      {"count", "step"},
		"log-normal":  {"median", "sigma"},
		"time":        {"end", "tolerance", "max_step", "method"},
		"contact":     {"range", "strength"},
		"stop":        {"steady", "deformation", "gap", "neck"},
		"breakup":     {"neck", "smallest"},
		"coalescence": {"gap", "delay"},
		"start":       {"snapshot"},
		"numerics":    {"spacing", "refine", "tolerance", "window"},
		"output":      {"every", "interval"},
	}
}

// Read reads and checks a job file. Each override is "key=value".
func Read(path string, overrides []string) (*File, error) {
	data, err := textfile.Read(path, maxMegabytes)
	if err != nil {
		return nil, err
	}
	return parse(path, data, overrides)
}

func parse(path string, data []byte, overrides []string) (*File, error) {
	r, err := readJob(path, data, overrides)
	if err != nil {
		return nil, err
	}
	r.warnOfMisses(path, data, overrides)
	return r.File, nil
}

func readJob(path string, data []byte, overrides []string) (*reader, error) {
	doc, err := document.Parse(path, data, schema())
	if err != nil {
		return nil, err
	}
	for _, override := range overrides {
		doc.Override(override)
	}
	r := reader{
		File: &File{Problem: &model.Problem{}, Inputs: map[string][]byte{}},
		doc:  doc, root: doc.Root(), folder: strings.TrimSuffix(path, filepath.Base(path)),
		shapes: map[string]*shape.Shape{}, points: map[string]pointsFile{}, signals: map[string]model.SignalID{},
	}
	r.readAll()
	if err := doc.Err(); err != nil {
		return nil, err
	}
	if r.Text, err = doc.Text(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &r, nil
}

func (r *reader) readAll() {
	r.doc.ReadConstants("constants")
	r.readSchedule()
	r.readNumerics()
	r.readSurfactant()
	domain := r.readBox()
	r.readAmbient(r.readFlow(), domain)
	r.readSolids()
	r.readDrops("drop", "drops")
	r.readDrops("particle", "drops and particles")
	r.readStart()
	sound := r.checkClashes()
	if grains := r.readRandom("grains"); grains != nil {
		sound = sound && r.checkPoints(grains) && r.pack(grains)
	}
	suspensions := r.readRandom("suspension")
	if r.checkPoints(suspensions) && sound {
		r.pack(suspensions)
	}
	r.checkSpread()
	r.readContact()
	r.readThresholds()
	r.countFilmPoints()
	r.checkStop()
}

// section returns a top-level table.
func (r *reader) section(key string) document.Table { return r.root.Table(key, key) }

func (r *reader) warn(key, format string, arguments ...any) {
	r.Warnings = append(r.Warnings, key+": "+fmt.Sprintf(format, arguments...))
}
