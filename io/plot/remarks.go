package plot

import (
	"cmp"
	"maps"
	"slices"
)

// remarksOn takes why each case of a sweep ended, and returns a remark on those that did not end as the others did.
// Their values are no results of the same kind: those that stopped at a deformation, say, all have that deformation.
func remarksOn(reasons map[string]string, means bool) map[string]string {
	endings := map[string]string{"": "unfinished", "signal": "unfinished", "wall_time": "unfinished", "failed": "failed", "end": "not steady at the end"}
	usual, remarks := usualEnding(reasons), map[string]string{}
	for name, reason := range reasons {
		bothSettled := means && usual == "steady" && reason == "end" // a mean does not need a run to be steady
		if reason != usual && !bothSettled {
			remarks[name] = cmp.Or(endings[reason], "stopped by "+reason)
		}
	}
	return remarks
}

// usualEnding is the steady state if any case reached it, or else time.end, or else the commonest condition of [stop].
// Cases that failed or were cut short are never usual, however many they are.
func usualEnding(reasons map[string]string) string {
	counts := map[string]int{}
	for _, reason := range reasons {
		counts[reason]++
	}
	for _, reason := range []string{"", "failed", "signal", "wall_time"} {
		delete(counts, reason)
	}
	switch {
	case counts["steady"] > 0:
		return "steady"
	case counts["end"] > 0 || len(counts) == 0:
		return "end"
	}
	return slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return cmp.Compare(counts[a], counts[b]) })
}
