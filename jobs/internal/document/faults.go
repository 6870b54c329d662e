package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dropflow/internal/text/textfile"
)

// maxFaults is how many faults are listed.
const maxFaults = 100

type fault struct {
	path, message string
	place         string // the file and line, or the override; found from the path if empty
	line          int
}

func (d *Document) add(f fault) {
	if !d.Full() {
		d.faults = append(d.faults, f)
	}
}

// Fault records what is wrong with the value at a path.
func (d *Document) Fault(path, format string, arguments ...any) {
	d.add(fault{path: path, message: fmt.Sprintf(format, arguments...)})
}

// Full reports whether so many faults are known that a search for more is in vain.
func (d *Document) Full() bool { return len(d.faults) >= maxFaults }

// Err returns the faults, one to a line and in the order of the file, or nil if there are none.
func (d *Document) Err() error {
	if len(d.faults) == 0 {
		return nil
	}
	faults, wanted := slices.Clone(d.faults), map[string]bool{}
	for _, f := range faults {
		for path := f.path; path != ""; path = parentOf(path) {
			wanted[path] = true
		}
	}
	offsets := findPaths(d.text, wanted)
	for i := range faults {
		d.locate(&faults[i], offsets)
	}
	slices.SortStableFunc(faults, func(a, b fault) int { return cmp.Compare(a.line, b.line) })
	var lines []string
	for _, f := range faults {
		if f.path != "" {
			f.place += ": " + textfile.Excerpt(f.path)
		}
		lines = append(lines, f.place+": "+f.message)
	}
	if d.Full() {
		lines = append(lines, fmt.Sprintf("%s: stopped after %d faults", d.Name, maxFaults))
	}
	return errors.New(strings.Join(lines, "\n"))
}

func within(path, ancestor string) bool {
	return path == ancestor || strings.HasPrefix(path, ancestor+".")
}

func parentOf(path string) string { return path[:max(strings.LastIndexByte(path, '.'), 0)] }

// locate blames the override that set a value, or else its line, or else the nearest table around it.
func (d *Document) locate(f *fault, offsets map[string]int) {
	f.place = cmp.Or(f.place, d.Name)
	for path := f.path; path != ""; path = parentOf(path) {
		offset, inText := offsets[path]
		for _, o := range slices.Backward(d.overrides) {
			if within(path, o.path) || within(o.path, path) && (!inText || isElement(o.path, path)) {
				f.place = "--set " + textfile.Excerpt(o.text)
				return
			}
		}
		if inText {
			f.line = 1 + strings.Count(d.text[:offset], "\n")
			f.place = d.Name + ":" + strconv.Itoa(f.line)
			return
		}
	}
}

func isElement(path, list string) bool {
	_, err := strconv.Atoi(strings.TrimPrefix(path, list+"."))
	return err == nil
}

func join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}
