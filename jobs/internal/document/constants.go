package document

import (
	"maps"
	"math"
	"regexp"
	"slices"

	"dropflow/internal/model/formula"
)

// ReadConstants makes the numbers of a top-level table known to every expression. Each may name others, in any order.
func (d *Document) ReadConstants(key string) {
	d.constants = formula.Constants{}
	values, isTable := d.root[key].(map[string]any)
	if !isTable && d.root[key] != nil {
		d.Fault(key, "expected one table of names and numbers; found %s", describe(d.root[key]))
	}
	t, begun := Table{key, d, values}, map[string]bool{}
	var define func(name string)
	define = func(name string) {
		begun[name] = true
		if err := formula.CheckName(name); err != nil {
			t.Fault(name, "%v", err)
			return
		}
		text, _ := values[name].(string)
		for _, other := range identifier.FindAllString(text, -1) {
			_, defined := d.constants[other]
			switch {
			case defined || !t.Has(other) || formula.CheckName(other) != nil:
			case begun[other]:
				t.Fault(name, "is defined by way of itself")
				d.constants[name] = math.NaN()
				return
			default:
				define(other)
			}
		}
		d.constants[name] = t.Real(name, 0, Anything())
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !begun[name] {
			define(name)
		}
	}
}

// identifier matches a name, but not the exponent of a number.
var identifier = regexp.MustCompile(`\b[A-Za-z_]\w*`)
