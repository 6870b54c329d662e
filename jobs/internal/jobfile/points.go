package jobfile

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"dropflow/internal/text/csvfile"
	"dropflow/internal/text/textfile"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/shape"
)

// pointsFile is a file of points, and the name of its copy.
type pointsFile struct {
	path, copy string
	rows       []complex128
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

// readPoints reads the file under a table's key "points". It returns nil if that is at fault.
func (r *reader) readPoints(t document.Table) *pointsFile {
	name := t.String("points")
	if name == "" {
		return nil
	}
	file, known := r.points[name]
	if !known {
		var err error
		if file, err = r.copyPoints(t.PathOf("points"), r.locate(name)); err != nil {
			t.Fault("points", "%v", err)
		}
		r.points[name] = file
	}
	if file != nil {
		t.Replace("points", file.copy)
	}
	return file
}

// readPlainFile refuses a pipe or a device, which might never end.
func readPlainFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a plain file", path)
	}
	return textfile.Read(path, maxMegabytes)
}

// copyPoints reads a file, and adds its numbers to Inputs.
func (r *reader) copyPoints(key, path string) (*pointsFile, error) {
	data, err := readPlainFile(path)
	if err != nil {
		return nil, err
	}
	rows, warnings, err := csvfile.ParsePoints(path, data)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		r.warn(key, "%s", warning)
	}
	if len(rows) > shape.MaxPoints {
		return nil, fmt.Errorf("%s has %d points; the limit is %d", path, len(rows), shape.MaxPoints)
	}
	text := []byte("x,y\n")
	for _, row := range rows {
		text = fmt.Appendf(text, "%v,%v\n", real(row), imag(row))
	}
	return &pointsFile{path, r.keepInput("points", text), rows}, nil
}

// keepInput adds a file to Inputs, and returns its name. That is made from its numbers, so the text of a saved job
// is enough to tell whether they have changed.
func (r *reader) keepInput(kind string, text []byte) string {
	name := fmt.Sprintf("%s-%.6x.csv", kind, sha256.Sum256(text))
	r.Inputs[name] = text
	return name
}

// throughPoints returns the curve of a file. The length is a wall's period, and 0 for a closed curve.
func (r *reader) throughPoints(key string, file *pointsFile, length, smooth float64) (s *shape.Shape, err error) {
	const noticeable, few = 1e-4, 10
	doubt, warning := 0.0, ""
	if smooth > 0 {
		s, warning, err = shape.Smoothed(&r.workspace, file.rows, length, smooth)
	} else {
		s, doubt, err = shape.Through(&r.workspace, file.rows, length)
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
		r.corners[s] = fmt.Sprintf("; the curve through the %d points of %s is smooth, and bulges between them if they are corners; "+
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
func (r *reader) checkTip(file *pointsFile, s *shape.Shape, smooth float64) error {
	const sharpest = 5e-5 // in radii of the drop
	at, radius := s.Tip(&r.workspace)
	if radius < sharpest*s.Radius() && radius < smooth/100 {
		return fmt.Errorf("%s: the outline doubles back on itself near %s, and smooth = %g leaves a tip there that is too sharp for a drop; "+
			"remove those points, or give a larger smooth", file.path, place(at), smooth)
	}
	return nil
}
