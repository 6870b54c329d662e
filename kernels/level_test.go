package kernels

import (
	"flag"
	"slices"
	"strings"
	"testing"
)

var expectedLevel = flag.String("level", "", "the best level that this CPU, or emulator, is known to have")

func TestChoose(t *testing.T) {
	available := Available()
	best, err := Choose("auto")
	if err != nil || best != slices.Max(available) || *expectedLevel != "" && best.String() != *expectedLevel {
		t.Errorf("auto chose %v of %v (%v); -level is %q", best, available, err, *expectedLevel)
	}
	for name, level := range map[string]Level{"portable": Portable, "avx2": AVX2, "avx512": AVX512} {
		switch got, err := Choose(name); {
		case level <= best && (got != level || err != nil):
			t.Errorf("%s: got %v, %v", name, got, err)
		case level > best && (err == nil || !strings.Contains(err.Error(), "cannot run the "+name)):
			t.Errorf("%s on a CPU with %v: got %v, %v", name, available, got, err)
		}
	}
	if _, err := Choose("sse"); err == nil || !strings.Contains(err.Error(), `unknown kernel "sse"`) {
		t.Errorf("got %v", err)
	}
}

func TestEachLevelRunsItsOwnRoutines(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		if got, want := level.routines().lanes, map[Level]int{Portable: 1, AVX2: 4, AVX512: 8}[level]; got != want {
			t.Errorf("%d lanes, want %d", got, want)
		}
	})
}
