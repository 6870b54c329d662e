//go:build nompi

package parallel

import (
	"fmt"
	"os"
)

// Version returns the name and version of the MPI library, or "none" in a build without one.
func Version() string { return "none" }

// Exit ends the process.
func Exit(status int) { os.Exit(status) }

func joinRanks(from launcher) (*Comm, node, error) {
	return nil, node{}, fmt.Errorf("%s started several copies of a dropflow that was built without MPI; "+
		"run it without a launcher, or rebuild it without the nompi tag", from.name)
}
