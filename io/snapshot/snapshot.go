// Package snapshot reads the HDF5 files of a run. docs/output.md gives their layout.
//
// [List] finds a run's snapshots and [Open] opens one. No damaged number is ever returned: what is
// read has been checked against the file's checksums.
package snapshot

import (
	"cmp"
	"errors"

	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// Errors that reading can wrap.
var (
	// ErrDamaged says that the file is cut short, or does not match its checksums.
	ErrDamaged = snapshotfile.ErrDamaged
	// ErrNewerFormat says that the file needs a later release of dropflow.
	ErrNewerFormat = snapshotfile.ErrNewerFormat
)

// List returns the paths of the snapshots in a run's folder, in order of step. The run may be going on.
// If the folder also holds snapshots of another run, the error names them, and the paths are the rest.
func List(folder string) (own []string, err error) {
	paths, err := snapshotfile.List(folder)
	run := snapshotfile.FolderRun(folder)
	for _, path := range paths {
		// A file that cannot be opened stays in the list, since opening it gives the reason.
		if f, unread := snapshotfile.Head(path); unread == nil && f.Run != run {
			err = errors.Join(err, run.Check(path, f.Run))
		} else {
			own = append(own, path)
		}
	}
	return own, err
}

// File is an open snapshot.
type File struct {
	Summary
	stored *snapshotfile.File
}

// Open opens a snapshot and reads its summary, in a time that does not grow with the number of drops.
func Open(path string) (*File, error) {
	stored, err := snapshotfile.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{stored: stored}
	stored.Fill(&f.Summary)
	return f, nil
}

// Close closes the file. Its Summary stays valid.
func (f *File) Close() error { return f.stored.Close() }

// Drops returns the measures of each drop.
func (f *File) Drops() ([]Drop, error) {
	table, err := f.stored.Drops()
	if err != nil || table.Rows() == 0 {
		return nil, err
	}
	return quantity.Structs[Drop](table), nil
}

// Particles returns the rigid particles, in the order of their numbers.
func (f *File) Particles() ([]Particle, error) {
	table, err1 := f.stored.Particles()
	positions, err2 := snapshotfile.ParticlePositions[[2]float64](f.stored)
	if err := cmp.Or(err1, err2); err != nil || positions == nil {
		return nil, err
	}
	particles := quantity.Structs[Particle](table)
	for k := range particles {
		particles[k].Position = positions[k]
	}
	return particles, nil
}

// Interfaces returns the boundary of each drop.
func (f *File) Interfaces() (interfaces []Interface, err error) {
	position, err1 := snapshotfile.AtPoints[[2]float64](f.stored, snapshotfile.PositionPath)
	velocity, err2 := snapshotfile.AtPoints[[2]float64](f.stored, snapshotfile.VelocityPath)
	curvature, err3 := snapshotfile.AtPoints[float64](f.stored, snapshotfile.CurvaturePath)
	concentration, err4 := snapshotfile.AtPoints[float64](f.stored, snapshotfile.ConcentrationPath)
	if err = cmp.Or(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	for k := range position {
		interfaces = append(interfaces, Interface{position[k], velocity[k], curvature[k], concentration[k]})
	}
	return interfaces, nil
}

// Solids returns the quadrature nodes of each solid and then of one period of each wall. The body
// lies to their left: a solid runs anticlockwise, the bottom wall towards −x and the top wall towards +x.
func (f *File) Solids() ([][][2]float64, error) { return snapshotfile.SolidNodes[[2]float64](f.stored) }

// Job returns the text of the job file that the run followed.
func (f *File) Job() ([]byte, error) { return f.stored.Job() }
