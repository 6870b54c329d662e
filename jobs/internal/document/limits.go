package document

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// The decoder's memory goes as the number of values, and its time as the square of the number of
// different keys.
const (
	maxMarks = 2_000_000
	maxKeys  = 1000
	maxDepth = 8
)

// checkSize bounds the number of values by that of the marks between them.
func checkSize(text string) error {
	marks := 0
	for _, mark := range []string{",", "=", ".", "[", "{"} {
		marks += strings.Count(text, mark)
	}
	if marks > maxMarks {
		return fmt.Errorf("it has %d commas, dots, brackets and equals signs; the limit is %d", marks, maxMarks)
	}
	return nil
}

// keySet is the paths of a document, without positions in lists.
type keySet map[string]bool

// checkKeys leaves faults of syntax to the decoder.
func checkKeys(text []byte) error {
	var parser unstable.Parser
	parser.Reset(text)
	keys, table := keySet{}, ""
	for parser.NextExpression() && len(keys) <= maxKeys {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			keys.addValue(keys.addKey(table, node), node.Value())
		} else {
			table = keys.addKey("", node)
		}
	}
	if len(keys) > maxKeys {
		return fmt.Errorf("it has more different keys than the limit of %d", maxKeys)
	}
	return nil
}

func (s keySet) addKey(path string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next() && len(s) <= maxKeys; {
		if path += "." + string(parts.Node().Data); len(path) > longestPath {
			path = fmt.Sprint(len(s)) // no real key is so long, so each counts as new
		}
		s[path] = true
	}
	return path
}

func (s keySet) addValue(path string, node *unstable.Node) {
	for children := node.Children(); children.Next() && len(s) <= maxKeys; {
		if child := children.Node(); child.Kind == unstable.KeyValue {
			s.addValue(s.addKey(path, child), child.Value())
		} else {
			s.addValue(path, child)
		}
	}
}
