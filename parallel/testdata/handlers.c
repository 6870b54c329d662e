// Preloaded in front of MPI, this takes over signals while MPI starts, as UCX does when it is loaded.
#include <mpi.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static void give_up(int number) { _exit(100 + number); }

int MPI_Init_thread(int *count, char ***arguments, int wanted, int *granted) {
	int status = PMPI_Init_thread(count, arguments, wanted, granted);
	signal(SIGHUP, give_up);
	signal(SIGSEGV, give_up);
	fprintf(stderr, "took the signals\n");
	return status;
}
