package snapshotfile

import (
	"slices"

	"dropflow/internal/model"
)

// formatVersion is the latest that can be read.
const formatVersion = 2

// versionFor returns the format version of a problem's snapshots. It is 2 only if a reader of
// version 1, which skips what it does not know, would take them for those of another problem.
func versionFor(p *model.Problem) int {
	ownSurface := func(m model.Material) bool {
		return m.Tension != 1 || m.SurfaceViscosity > 0 || m.Surfactant != nil || m.Clean && p.HasSurfactant()
	}
	if len(p.Signals) > 0 || p.Ambient != nil || p.ChangesTopology() || slices.ContainsFunc(p.Materials, ownSurface) {
		return 2
	}
	return 1
}
