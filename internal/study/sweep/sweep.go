// Package sweep runs a job for every combination of the values of some keys.
package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dropflow/jobs"
	"dropflow/parallel"
)

// maxCases is the most runs in a sweep.
const maxCases = 10000

// Sweep is the cases of a job. Each runs in a folder of its own, under the sweep's, and cases.csv there lists them.
// The options that its methods take must have a Comm.
type Sweep struct {
	keys  []string
	cases []Case
	only  int // the one case to run, or −1
}

// Case is one run of a sweep.
type Case struct {
	Folder   string
	Settings []string // "key=value" for each swept key
	values   []string
	job      *jobs.Job
}

// Load reads and checks every case. Each axis is "key=value,value,…", where a comma within
// brackets or quotes belongs to its value. The last axis varies fastest. It is collective.
func Load(comm *parallel.Comm, path string, axes []string, overrides ...string) (*Sweep, error) {
	s := &Sweep{cases: []Case{{}}, only: -1}
	for _, axis := range axes {
		if err := s.addAxis(axis); err != nil {
			return nil, fmt.Errorf("--sweep %s: %w", axis, err)
		}
	}
	for i, c := range s.cases {
		var err error
		if s.cases[i].job, err = jobs.LoadOn(comm, path, slices.Concat(overrides, c.Settings)...); err != nil {
			return nil, fmt.Errorf("with %s: %w", strings.Join(c.Settings, ", "), err)
		}
	}
	return s, nil
}

func (s *Sweep) addAxis(axis string) error {
	key, list, found := strings.Cut(axis, "=")
	key, values := strings.TrimSpace(key), splitValues(list)
	distinct := map[string]bool{}
	for _, value := range values {
		distinct[identity(value)] = true
	}
	switch {
	case !found || key == "":
		return errors.New("write it as key=value,value,…")
	case slices.Contains(s.keys, key):
		return errors.New("this key is swept twice")
	case slices.Contains(values, ""):
		return errors.New("a value is empty")
	case len(distinct) < len(values):
		return errors.New("a value is repeated")
	case len(s.cases)*len(values) > maxCases:
		return fmt.Errorf("that makes %d cases, and the limit is %d", len(s.cases)*len(values), maxCases)
	}
	var cases []Case
	for _, c := range s.cases {
		for _, value := range values {
			cases = append(cases, Case{Settings: append(slices.Clip(c.Settings), key+"="+value), values: append(slices.Clip(c.values), value)})
		}
	}
	s.keys, s.cases = append(s.keys, key), cases
	return nil
}

// splitValues cuts a list at the commas that are outside brackets and quotes. A quote opens only
// where a TOML value can begin, so an apostrophe in a bare word is text.
func splitValues(list string) (values []string) {
	depth, start := 0, 0
	var quote, previous byte = 0, ','
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case quote == '"' && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case (c == '"' || c == '\'') && strings.IndexByte(",[{=", previous) >= 0:
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == ',' && depth <= 0:
			values, start = append(values, strings.TrimSpace(list[start:i])), i+1
		}
		if i < len(list) && list[i] != ' ' {
			previous = list[i]
		}
	}
	return append(values, strings.TrimSpace(list[start:]))
}

// Only narrows the sweep to one case, counted from 0, so that several processes can share it.
func (s *Sweep) Only(index int) error {
	if index < 0 || index >= len(s.cases) {
		return fmt.Errorf("there is no case %d: the sweep's are 0 to %d", index, len(s.cases)-1)
	}
	s.only = index
	return nil
}

// Memory returns the largest [jobs.Job.Memory] of the cases.
func (s *Sweep) Memory() (largest float64, err error) {
	for _, c := range s.cases {
		bytes, err := c.job.Memory()
		if err != nil {
			return 0, fmt.Errorf("with %s: %w", strings.Join(c.Settings, ", "), err)
		}
		largest = max(largest, bytes)
	}
	return largest, nil
}
