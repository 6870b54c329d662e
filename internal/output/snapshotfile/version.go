package snapshotfile

import "dropflow/internal/model"

// formatVersion is the latest that can be read.
const formatVersion = 2

// versionFor returns the format version of a problem's snapshots. It is 2 only if a reader of
// version 1, which skips what it does not know, would take them for those of another problem.
func versionFor(p *model.Problem) int {
	if len(p.Signals) > 0 {
		return 2
	}
	return 1
}
