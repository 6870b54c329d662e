//go:build nompi

package parallel

import (
	"fmt"
	"os"

	"dropflow/internal/ranks/launch"
)

// Version returns the name and version of the MPI library, or "none" in a build without one.
func Version() string { return "none" }

// Exit ends the process.
func Exit(status int) { os.Exit(status) }

func joinRanks(from launch.Launcher) (*Comm, float64, error) {
	return nil, 0, fmt.Errorf("%s asks for MPI, but this dropflow was built without it; "+
		"rebuild it without MPI=none or the nompi tag, or set %s=off to run each process by itself", from.Name, launch.Switch)
}
