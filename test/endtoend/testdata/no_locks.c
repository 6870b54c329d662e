// Preloaded, this stands for a file system whose locks fail.
#include <errno.h>

int flock(int file, int operation) {
	errno = ENOLCK;
	return -1;
}
