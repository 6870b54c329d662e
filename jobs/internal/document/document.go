// Package document reads a TOML file key by key, and collects every fault with its line and key.
//
// A path names a value by its keys and list positions, joined by dots: "drop.0.radius".
package document

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"dropflow/internal/model/formula"
	"dropflow/internal/text/textfile"
)

// Document is a parsed file, with the changes made to it and the faults found in it.
type Document struct {
	Name      string // of the file, for messages
	text      string
	root      map[string]any
	schema    Schema
	constants formula.Constants
	overrides []override
	edited    bool
	faults    []fault
}

// Schema lists the keys of each kind of table. The kind of the root is "".
type Schema map[string][]string

type override struct{ path, text string }

// Parse reads the bytes of the named file. It fails only if they are not TOML.
func Parse(name string, data []byte, schema Schema) (*Document, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d := &Document{Name: name, text: text, schema: schema}
	if d.root, err = decode(d.text); err != nil { // the text may have been through a word processor or a web page
		d.text = strings.NewReplacer("\u00a0", " ", "\u200b", "", "“", `"`, "”", `"`, "‘", "'", "’", "'", "−", "-").Replace(text)
		d.root, err = decode(d.text)
	}
	if err != nil {
		return nil, d.syntaxError(err)
	}
	return d, nil
}

func decode(text string) (map[string]any, error) {
	if err := checkSize(text); err != nil {
		return nil, err
	}
	root := map[string]any{}
	err := toml.Unmarshal([]byte(text), &root)
	return root, err
}

func (d *Document) syntaxError(err error) error {
	message := strings.TrimPrefix(err.Error(), "toml: ")
	syntax, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %s", d.Name, message)
	}
	row, _ := syntax.Position()
	lines := strings.SplitN(d.text, "\n", row+1)
	line := strings.TrimSpace(lines[min(max(row, 1), len(lines))-1])
	return fmt.Errorf("%s:%d: %s, in `%s`%s", d.Name, row, message, textfile.Excerpt(line), syntaxHint(line))
}

func syntaxHint(line string) string {
	_, value, _ := strings.Cut(line, "=")
	value, _, _ = strings.Cut(value, "#")
	switch {
	case strings.Contains(value, `\`):
		return "; write a path with / or in single quotes"
	case strings.ContainsAny(value, `"'`):
		return ""
	case strings.ContainsAny(value, "*/^(") || strings.Contains(value, "pi"):
		return `; an expression goes in quotes, like "2*pi"`
	case strings.Contains(value, ",") && !strings.ContainsAny(value, "[{"):
		return "; a number has a decimal point, and a list has brackets"
	}
	return ""
}

// Override applies "path=value", in which the value is TOML or else a string.
func (d *Document) Override(assignment string) {
	path, text, found := strings.Cut(assignment, "=")
	path, text = strings.TrimSpace(path), strings.TrimSpace(text)
	var value any = text
	if parsed, err := decode("value = " + text); err == nil && len(parsed) == 1 {
		value = parsed["value"]
	}
	err := errors.New("expected key=value, like time.end=2")
	if keys := strings.Split(path, "."); found && len(keys) <= maxDepth {
		_, err = insert(d.root, keys, 0, value)
	}
	if err != nil {
		d.add(fault{place: "--set " + textfile.Excerpt(assignment), message: err.Error()})
		return
	}
	d.overrides, d.edited = append(d.overrides, override{path, assignment}), true
}

// insert returns the container, which keys[:depth] name, with the value set within it. It makes tables on the way,
// and the position just past a list's end adds to the list.
func insert(container any, keys []string, depth int, value any) (any, error) {
	if depth == len(keys) {
		return value, nil
	}
	key, parent := keys[depth], strings.Join(keys[:depth], ".")
	if key == "" {
		return nil, errors.New("part of the key is empty")
	}
	index, notIndex := strconv.Atoi(key)
	if container == nil && notIndex == nil {
		container = []any{}
	}
	switch c := container.(type) {
	case map[string]any:
		child, err := insert(c[key], keys, depth+1, value)
		if err == nil {
			c[key] = child
		}
		return c, err
	case []any:
		if notIndex != nil || index < 0 || index > len(c) {
			return nil, fmt.Errorf("%s is a list of %d, numbered from 0, and has no %q", parent, len(c), key)
		}
		if index == len(c) {
			c = append(c, nil)
		}
		child, err := insert(c[index], keys, depth+1, value)
		if err == nil {
			c[index] = child
		}
		return c, err
	}
	return insert(map[string]any{}, keys, depth, value)
}

// Text returns the document as TOML: the file itself, comments and all, unless it has been changed.
func (d *Document) Text() ([]byte, error) {
	if !d.edited {
		return []byte(d.text), nil
	}
	var sections [][]byte
	for _, key := range d.schema[""] {
		value, given := d.root[key]
		if list, isList := value.([]any); !given || isList && len(list) == 0 {
			continue
		}
		section, err := toml.Marshal(map[string]any{key: value})
		if err != nil {
			return nil, err
		}
		sections = append(sections, section)
	}
	return bytes.Join(sections, []byte("\n")), nil
}
