package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/ranks/launch"
	"dropflow/parallel"
)

// withRanks runs body on this process's rank. All ranks must return the same error, which rank 0
// alone reports, before any of them exits and the launcher kills the rest. A panic ends every rank.
func withRanks(body func(*parallel.Comm) error) (err error) {
	comm, err := parallel.Start()
	if err != nil {
		return inputerror.Of(err)
	}
	defer func() {
		if fault := recover(); fault != nil {
			fmt.Fprintf(os.Stderr, "dropflow: internal error on rank %d: %v\n%s", comm.Rank(), fault, debug.Stack())
			comm.Abort(statusFailed)
			err = reported{fmt.Errorf("%v", fault)}
		}
	}()
	if err = body(comm); err != nil {
		if comm.Rank() == 0 && !isReported(err) {
			printError(err)
		}
		err = reported{err}
	}
	collectives.Any(comm, false) // wait for rank 0
	comm.Close()
	return err
}

// refuseUsage ends all ranks for a fault in the command line. The first rank speaks before it starts
// MPI, which may abort or hang. It must still start it, since the others may have a sound command line.
func refuseUsage(fault error) error {
	from, _ := launch.Find(os.Getenv) // withRanks reports that error
	isFirst := from.Rank == 0
	if isFirst {
		printError(fault)
	}
	return withRanks(func(comm *parallel.Comm) error {
		refusal := inputerror.Agree(comm, fault)
		if isFirst {
			return reported{refusal}
		}
		return refusal
	})
}
