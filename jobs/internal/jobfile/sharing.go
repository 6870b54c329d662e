package jobfile

import "dropflow/internal/model"

// Outline is as much of a File as a rank needs that neither writes the run's folder nor places its drops.
type Outline struct {
	Problem       *model.Problem
	Schedule      model.Schedule
	Start         string
	Warnings      []string
	StrainIsGiven bool
}

// Outline returns the file's.
func (f *File) Outline() Outline {
	return Outline{f.Problem, f.Schedule, f.Start, f.Warnings, f.strainIsGiven}
}

// File returns a file that has only the outline, which has come from another process.
func (o Outline) File() (*File, error) {
	for k := range o.Problem.Signals {
		if err := o.Problem.Signals[k].Compile(); err != nil {
			return nil, err
		}
	}
	return &File{Problem: o.Problem, Schedule: o.Schedule, Start: o.Start, Warnings: o.Warnings, strainIsGiven: o.StrainIsGiven}, nil
}
