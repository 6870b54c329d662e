package document

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// The decoder's memory goes as the number of values, and its time as the square of the number of
// different keys.
const (
	maxMarks    = 2_000_000
	maxKeys     = 1000
	maxDepth    = 8
	longestPath = 200 // far longer than that of any real key
)

// checkSize bounds the number of values by that of the marks between them, and counts the different keys.
// It leaves faults of syntax to the decoder.
func checkSize(text string) error {
	marks := 0
	for _, mark := range []string{",", "=", ".", "[", "{"} {
		marks += strings.Count(text, mark)
	}
	if marks > maxMarks {
		return fmt.Errorf("it has %d commas, dots, brackets and equals signs; the limit is %d", marks, maxMarks)
	}
	if len(findPaths(text, nil)) > maxKeys {
		return fmt.Errorf("it has more different keys than the limit of %d", maxKeys)
	}
	return nil
}

// A pathFinder walks the syntax of a text, and notes where paths first appear.
type pathFinder struct {
	wanted  map[string]bool // or nil for all
	offsets map[string]int
	lengths map[string]int // of the lists of tables so far
}

// findPaths returns the offsets of the wanted paths in a text. With nil, it returns those of all keys, up to one more than
// maxKeys, by paths that leave out the positions in lists.
func findPaths(text string, wanted map[string]bool) map[string]int {
	f := pathFinder{wanted, map[string]int{}, map[string]int{}}
	var parser unstable.Parser
	parser.Reset([]byte(text))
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

// enter returns the path of a key or a position that appears at a node. A path that is too long counts as a new one.
func (f *pathFinder) enter(path, key string, node *unstable.Node) string {
	if path = join(path, cmp.Or(key, `""`)); len(path) > longestPath {
		path = fmt.Sprint(node.Raw.Offset)
	}
	if _, noted := f.offsets[path]; !noted && node.Raw.Length > 0 && (f.wanted[path] || f.wanted == nil && len(f.offsets) <= maxKeys) {
		f.offsets[path] = int(node.Raw.Offset)
	}
	return path
}

// key follows the dotted key of a header or an assignment, and returns the path that it reaches.
func (f *pathFinder) key(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next(); {
		path = f.enter(path, string(parts.Node().Data), parts.Node())
		if f.wanted != nil && node.Kind == unstable.ArrayTable && parts.IsLast() {
			f.lengths[path]++
		}
		if length := f.lengths[path]; length > 0 {
			path = f.enter(path, strconv.Itoa(length-1), parts.Node())
		}
	}
	return path
}

// value walks what an inline table or a list holds.
func (f *pathFinder) value(path string, node *unstable.Node) {
	for i, children := 0, node.Children(); children.Next(); i++ {
		switch child := children.Node(); {
		case child.Kind == unstable.KeyValue:
			f.value(f.key(path, child), child.Value())
		case f.wanted == nil:
			f.value(path, child)
		case f.wanted[path]:
			f.value(f.enter(path, strconv.Itoa(i), child), child)
		}
	}
}
