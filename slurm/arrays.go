package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
)

// defaultArraySize is SLURM's default MaxArraySize. It bounds an array's indices, and not only
// their number, so every array counts from 0 and the script is told its first case.
const defaultArraySize = 1001

// An array is the cases of a sweep that are submitted together.
type array struct{ First, count int }

// Option returns the array's option of sbatch.
func (a array) Option() string { return fmt.Sprintf("--array=0-%d", a.count-1) }

// arrays divides a sweep. A user who gives --array has chosen the cases, and gets one array.
func (p *plan) arrays() (arrays []array) {
	size := p.arraySize
	if p.choosesCases() {
		size = len(p.Cases)
	}
	for first := 0; first < len(p.Cases); first += size {
		arrays = append(arrays, array{first, min(size, len(p.Cases)-first)})
	}
	return arrays
}

func (p *plan) choosesCases() bool { return readSettings(wordsOf(p.Options)).has("array") }

// fitArrays applies the cluster's limits to a sweep.
func (p *plan) fitArrays(ctx context.Context) error {
	if p.Cases == nil || p.choosesCases() {
		return nil
	}
	configuration, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output() // without it, the default holds
	limit := func(name string, otherwise int) int {
		match := regexp.MustCompile(`\b` + name + ` *= *(\d{1,9})\b`).FindSubmatch(configuration)
		if match == nil {
			return otherwise
		}
		value, _ := strconv.Atoi(string(match[1]))
		return value
	}
	size := limit("MaxArraySize", defaultArraySize)
	p.arraySize = min(size, limit("max_array_tasks", size))
	if p.arraySize == 0 {
		return errors.New("this cluster allows no job arrays; submit each case by itself, with --set and -o")
	}
	// At this limit sbatch does not fail at once, but retries for minutes.
	if most := limit("MaxJobCount", len(p.Cases)); len(p.Cases) > most {
		return fmt.Errorf("the sweep has %d cases, and this cluster holds at most %d jobs (MaxJobCount); submit it in parts", len(p.Cases), most)
	}
	return nil
}
