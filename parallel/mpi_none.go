//go:build nompi

package parallel

import "fmt"

// Version returns the name and version of the MPI library, or "none" in a build without one.
func Version() string { return "none" }

func joinRanks(from launcher) (*Comm, node, error) {
	return nil, node{}, fmt.Errorf("%s started several copies of a dropflow that was built without MPI; "+
		"run it without a launcher, or rebuild it without the nompi tag", from.name)
}
