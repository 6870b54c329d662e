package jobfile

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"dropflow/internal/text/csvfile"
	"dropflow/internal/text/textfile"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/shape"
)

// pointsFile is a file of points, the name of its copy, and how a curve is to be made of it.
type pointsFile struct {
	path, copy string
	rows       []complex128
	smooth     float64
	isDrop     bool
}

// locate returns the path of a file that the job names, perhaps with Windows' separators.
func (r *reader) locate(name string) string {
	path := name
	if !filepath.IsAbs(name) {
		path = r.folder + name // not cleaned: ".." after a link leads elsewhere
	}
	if _, err := os.Stat(path); err != nil {
		return strings.ReplaceAll(path, `\`, "/")
	}
	return path
}

// readRows parses a file that a table names under a key. It returns nil if that is at fault.
func readRows[Row any](r *reader, t document.Table, key, path string, parse func(string, []byte) ([]Row, []string, error)) (rows []Row) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a pipe or a device might never end
		t.Fault(key, "%s is not a plain file", path)
		return nil
	}
	var warnings []string
	data, err := textfile.Read(path, maxMegabytes)
	if err == nil {
		rows, warnings, err = parse(path, data)
	}
	if err != nil {
		t.Fault(key, "%v", err)
		return nil
	}
	for _, warning := range warnings {
		r.warn(t.PathOf(key), "%s", warning)
	}
	return rows
}

// readPoints reads a table's keys "points" and "smooth". It returns nil if one is at fault.
func (r *reader) readPoints(t document.Table) *pointsFile {
	name := t.String("points")
	file, known := r.points[name]
	if !known && name != "" {
		file.path = r.locate(name)
		if file.rows = readRows(r, t, "points", file.path, csvfile.ParsePoints); len(file.rows) > shape.MaxPoints {
			t.Fault("points", "%s has %d points; the limit is %d", file.path, len(file.rows), shape.MaxPoints)
			file.rows = nil
		}
		text := []byte("x,y\n")
		for _, row := range file.rows {
			text = fmt.Appendf(text, "%v,%v\n", real(row), imag(row))
		}
		file.copy = r.keepInput("points", text)
		r.points[name] = file
	}
	if file.smooth = t.Real("smooth", 0, document.Positive()); file.rows == nil || math.IsNaN(file.smooth) {
		return nil
	}
	t.Replace("points", file.copy)
	return &file
}

// keepInput adds a file to Inputs, and returns its name. That is made from its numbers, so the text of a saved job
// is enough to tell whether they have changed.
func (r *reader) keepInput(kind string, text []byte) string {
	name := fmt.Sprintf("%s-%.6x.csv", kind, sha256.Sum256(text))
	r.Inputs[name] = text
	return name
}

// throughPoints returns the curve of a file. The length is a wall's period, and 0 for a closed curve.
func (r *reader) throughPoints(key string, file *pointsFile, length float64) (s *shape.Shape, err error) {
	const noticeable, few = 1e-4, 10
	smooth, doubt, warning := file.smooth, 0.0, ""
	if smooth > 0 {
		s, warning, err = shape.Smoothed(&r.workspace, file.rows, length, smooth)
	} else {
		s, doubt, err = shape.Through(&r.workspace, file.rows, length)
	}
	if err == nil && file.isDrop && smooth > 0 {
		err = r.checkTip(s, smooth)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.path, err)
	}
	if warning != "" {
		r.warn(key, "%s: %s", file.path, warning)
	}
	isFew := smooth == 0 && len(file.rows) < few && !s.IsFlat()
	if isFew || doubt > noticeable {
		// A job that is refused shows no warnings.
		s.Remark = fmt.Sprintf("; the curve through the %d points of %s is smooth, and bulges between them if they are corners; "+
			"for a polygon, give smooth = RADIUS", len(file.rows), file.path)
	}
	if isFew {
		r.warn(key, "%s has only %d points, and the curve through them is smooth; for a polygon, give smooth = RADIUS", file.path, len(file.rows))
	} else if doubt > noticeable {
		r.warn(key, "the points of %s fix the curve between them only to about %.1g of its size; "+
			"give more of them or, if it has corners or noise, smooth = RADIUS", file.path, doubt)
	}
	return s, nil
}

// checkTip refuses a drop's outline that doubles back, as a traced one does along a stray line of
// pixels. Averaging leaves a tip there that is far sharper than smooth, and that no mesh of a drop resolves.
func (r *reader) checkTip(s *shape.Shape, smooth float64) error {
	const sharpest = 5e-5 // in radii of the drop
	at, radius := s.Tip(&r.workspace)
	if radius < sharpest*s.Radius() && radius < smooth/100 {
		return fmt.Errorf("the outline doubles back on itself near %s, and smooth = %g leaves a tip there that is too sharp for a drop; "+
			"remove those points, or give a larger smooth", place(at), smooth)
	}
	return nil
}
