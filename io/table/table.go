// Package table reads the files of points that dropflow takes for shapes and for probes.
package table

import (
	"dropflow/internal/text/csvfile"
	"dropflow/internal/text/textfile"
)

const maxMegabytes = 512

// ReadPoints returns x + iy for each row of a table as a spreadsheet, NumPy, pandas, MATLAB or
// Fortran writes it. docs/job-file.md lists the forms. An error gives the file and the line.
// It leaves out the warnings, which [ReadPointsWithWarnings] returns.
func ReadPoints(path string) ([]complex128, error) {
	points, _, err := ReadPointsWithWarnings(path)
	return points, err
}

// ReadPointsWithWarnings is [ReadPoints], with a warning for each line that may have been meant
// otherwise than it was read.
func ReadPointsWithWarnings(path string) (points []complex128, warnings []string, err error) {
	data, err := textfile.Read(path, maxMegabytes)
	if err != nil {
		return nil, nil, err
	}
	return csvfile.ParsePoints(path, data)
}
