package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"dropflow/internal/numerics/fft"
	"dropflow/internal/output/hdf5"
	"dropflow/kernels"
	"dropflow/parallel"
)

// release is this version of dropflow. The Python package has the same.
const release = "0.3.0"

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, the kernel in use and the libraries",
		Example: "  dropflow version",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(command.OutOrStdout(), "dropflow %s\ncommit   %s\nkernel   %s\nMPI      %s\nHDF5     %s\nFFTW     %s\nGo       %s\n",
				release, commit(), slices.Max(kernels.Available()), parallel.Version(), hdf5.Version(), fft.Version(), runtime.Version())
			return err
		},
	}
}

// commit returns what the build recorded of the source.
func commit() string {
	recorded := map[string]string{"vcs.revision": "unknown"}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			recorded[setting.Key] = setting.Value
		}
	}
	if recorded["vcs.modified"] == "true" {
		return recorded["vcs.revision"] + ", modified"
	}
	return recorded["vcs.revision"]
}
