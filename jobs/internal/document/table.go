package document

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dropflow/internal/text/textfile"
)

// Table is a table of the document, or an empty one in place of one that is missing.
// Its methods record a fault for each value that is not what they ask for.
type Table struct {
	Path   string
	doc    *Document
	values map[string]any
}

// Root returns the top table.
func (d *Document) Root() Table { return d.open("", "", d.root) }

// open checks that a value is a table, and that its keys are those of its kind.
func (d *Document) open(path, kind string, value any) Table {
	values, isTable := value.(map[string]any)
	if _, isList := value.([]any); isList {
		d.Fault(path, "expected one table, [%s], not a list", path)
	} else if value != nil && !isTable {
		d.Fault(path, "expected a table with the keys %s; found %s", strings.Join(d.schema[kind], ", "), describe(value))
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(d.schema[kind], key) && !d.Full() {
			d.Fault(join(path, key), "unknown key; %s", d.schema.advice(kind, key))
		}
	}
	return Table{path, d, values}
}

// Table returns the table under a key, whose kind names its keys in the schema.
func (t Table) Table(key, kind string) Table { return t.doc.open(t.PathOf(key), kind, t.values[key]) }

// Tables yields the list of tables under a key, which is also their kind. It stops once the document is [Document.Full].
func (t Table) Tables(key string) iter.Seq2[int, Table] {
	list, isList := t.values[key].([]any)
	if !isList && t.Has(key) {
		t.Fault(key, "expected a list of tables: write [[%s]], or %s.0.KEY with --set", key, key)
	}
	return func(yield func(int, Table) bool) {
		for i, value := range list {
			if table := t.doc.open(t.PathOf(key)+"."+strconv.Itoa(i), key, value); t.doc.Full() || table.Given() && !yield(i, table) {
				return
			}
		}
	}
}

// Given reports whether the table is in the document.
func (t Table) Given() bool { return t.values != nil }

// Has reports whether the key is given.
func (t Table) Has(key string) bool { return t.values[key] != nil }

// HasAny reports whether the key is given, and is not an empty list.
func (t Table) HasAny(key string) bool {
	list, isList := t.values[key].([]any)
	return t.Has(key) && (!isList || len(list) > 0)
}

// Replace changes the text under a key that is given.
func (t Table) Replace(key, text string) {
	if t.values[key] != text {
		t.values[key], t.doc.edited = text, true
	}
}

// IsTable reports whether the key holds a table.
func (t Table) IsTable(key string) bool {
	_, ok := t.values[key].(map[string]any)
	return ok
}

// IsList reports whether the key holds a list.
func (t Table) IsList(key string) bool {
	_, ok := t.values[key].([]any)
	return ok
}

// PathOf returns the path of a key.
func (t Table) PathOf(key string) string { return join(t.Path, key) }

// Fault records what is wrong with a key, or with the whole table if the key is "".
func (t Table) Fault(key, format string, arguments ...any) {
	t.doc.Fault(t.PathOf(key), format, arguments...)
}

// Require reports whether the key is given, and records a fault if not.
func (t Table) Require(key string) bool {
	if !t.Has(key) {
		t.Fault(key, "missing")
	}
	return t.Has(key)
}

// Forbid records a fault if the key is given.
func (t Table) Forbid(key, reason string) {
	if t.Has(key) {
		t.Fault(key, "%s", reason)
	}
}

// OneOf returns which of the keys is given, or "". More than one is a fault, and gives the first.
func (t Table) OneOf(keys ...string) string {
	given := ""
	for _, key := range keys {
		if t.Has(key) && given != "" {
			t.Fault(key, "cannot be given with %s; choose one of %s", given, strings.Join(keys, ", "))
		} else if t.Has(key) {
			given = key
		}
	}
	return given
}

// Bool returns a key's truth value.
func (t Table) Bool(key string, fallback bool) bool {
	value, ok := t.values[key].(bool)
	if !ok && t.Has(key) {
		t.Fault(key, "expected true or false; found %s", describe(t.values[key]))
	}
	return value || !ok && fallback
}

// String returns a key's text, or "" if it is missing or at fault.
func (t Table) String(key string) string {
	value, _ := t.values[key].(string)
	if value == "" && t.Has(key) {
		t.Fault(key, "expected a name in quotes; found %s", describe(t.values[key]))
	}
	return value
}

// Choice returns which of the choices a key holds: the first if it is missing, "" if it is at fault.
func (t Table) Choice(key string, choices ...string) string {
	if !t.Has(key) {
		return choices[0]
	}
	value, _ := t.values[key].(string)
	if choice := strings.ToLower(value); slices.Contains(choices, choice) {
		return choice
	}
	t.Fault(key, `expected "%s"; found %s`, strings.Join(choices, `" or "`), describe(t.values[key]))
	return ""
}

func describe(value any) string {
	switch v := value.(type) {
	case string:
		return strconv.Quote(textfile.Excerpt(v))
	case []any:
		return fmt.Sprintf("a list of %d", len(v))
	case map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}
