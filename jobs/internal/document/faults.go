package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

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
	faults := slices.Clone(d.faults)
	offsets := d.findOffsets()
	for i := range faults {
		if faults[i].place == "" {
			d.locate(&faults[i], offsets)
		}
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
		lines = append(lines, fmt.Sprintf("%s: stopped after %d faults", d.name, maxFaults))
	}
	return errors.New(strings.Join(lines, "\n"))
}

func within(path, ancestor string) bool {
	return path == ancestor || strings.HasPrefix(path, ancestor+".")
}

func parentOf(path string) string { return path[:max(strings.LastIndexByte(path, '.'), 0)] }

// locate blames the override that set a value, or else its line, or else the nearest table around it.
func (d *Document) locate(f *fault, offsets map[string]int) {
	f.place = d.name
	for path := f.path; path != ""; path = parentOf(path) {
		for _, o := range slices.Backward(d.overrides) {
			if within(path, o.path) || within(o.path, path) && (offsets[path] < 0 || isElement(o.path, path)) {
				f.place = "--set " + textfile.Excerpt(o.text)
				return
			}
		}
		if offset := offsets[path]; offset >= 0 {
			f.line = 1 + strings.Count(d.text[:offset], "\n")
			f.place = d.name + ":" + strconv.Itoa(f.line)
			return
		}
	}
}

func isElement(path, list string) bool {
	_, err := strconv.Atoi(strings.TrimPrefix(path, list+"."))
	return err == nil
}

// offsetFinder notes where in the text the wanted paths first appear.
type offsetFinder struct {
	offsets map[string]int // −1 until found
	lengths map[string]int // of the lists of tables so far
}

// findOffsets locates the path of each fault, and the tables around it.
func (d *Document) findOffsets() map[string]int {
	f := offsetFinder{map[string]int{}, map[string]int{}}
	for _, fault := range d.faults {
		for path := fault.path; path != ""; path = parentOf(path) {
			f.offsets[path] = -1
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(d.text))
	table := ""
	for parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			f.value(f.key(table, node), node.Value())
		} else {
			table = f.key("", node)
		}
	}
	return f.offsets
}

func (f *offsetFinder) note(path string, node *unstable.Node) {
	if f.offsets[path] < 0 && node.Raw.Length > 0 {
		f.offsets[path] = int(node.Raw.Offset)
	}
}

// key follows the dotted key of a header or an assignment, and returns the path that it reaches.
func (f *offsetFinder) key(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next() && len(path) < longestPath; {
		path = join(path, string(parts.Node().Data))
		f.note(path, parts.Node())
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			f.lengths[path]++
		}
		if length := f.lengths[path]; length > 0 {
			path = join(path, strconv.Itoa(length-1))
			f.note(path, parts.Node())
		}
	}
	return path
}

// longestPath stops the search in tables nested without end.
const longestPath = 200

func (f *offsetFinder) value(path string, node *unstable.Node) {
	if _, wanted := f.offsets[path]; !wanted {
		return
	}
	f.note(path, node)
	for i, children := 0, node.Children(); children.Next(); i++ {
		if child := children.Node(); child.Kind == unstable.KeyValue {
			f.value(f.key(path, child), child.Value())
		} else {
			f.value(join(path, strconv.Itoa(i)), child)
		}
	}
}

func join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}
