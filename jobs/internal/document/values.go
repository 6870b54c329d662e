package document

import (
	"fmt"
	"strconv"
	"strings"
)

// TableMark stands for a table among the [Document.Values].
const TableMark = "{}"

// Values returns all that is under the given keys, by path. Equal numbers are spelt alike however
// they were written, and text has no spaces or capitals, but ends with the values of the constants that it names.
func (d *Document) Values(keys ...string) map[string]string {
	values := map[string]string{}
	for _, key := range keys {
		d.collect(values, key, d.root[key])
	}
	return values
}

func (d *Document) collect(values map[string]string, path string, value any) {
	switch v := value.(type) {
	case nil:
	case map[string]any:
		values[path] = TableMark
		for key, child := range v {
			d.collect(values, join(path, key), child)
		}
	case []any:
		for i, child := range v {
			if _, isTable := child.(map[string]any); !isTable {
				values[path] = d.spell(v)
				return
			}
			d.collect(values, join(path, strconv.Itoa(i)), child)
		}
	default:
		values[path] = d.spell(v)
	}
}

func (d *Document) spell(value any) string {
	switch v := value.(type) {
	case []any:
		words := make([]string, len(v))
		for i, child := range v {
			words[i] = d.spell(child)
		}
		return fmt.Sprint(words)
	case map[string]any:
		words := map[string]string{}
		for key, child := range v {
			words[key] = d.spell(child)
		}
		return fmt.Sprint(words)
	case string:
		if f, err := d.constants.Parse(v); err == nil {
			return d.spell(f.At(0, 0))
		}
		spelt := strings.ToLower(strings.Join(strings.Fields(v), ""))
		for _, name := range identifier.FindAllString(v, -1) {
			if constant, named := d.constants[name]; named {
				spelt += ";" + d.spell(constant)
			}
		}
		return spelt
	case float64:
		return strconv.FormatFloat(v+0, 'f', -1, 64) // −0 + 0 is 0
	}
	return fmt.Sprint(value)
}
