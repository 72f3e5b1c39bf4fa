// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/error.h"
#include "lib/output.h"

/* Call this before anything is opened. */
void output_init(void)
{
	/*
	 * If standard output were closed, the next file that we open would take its
	 * number, and get our reports. That file could be a chip's memory.
	 */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
			_exit(STATUS_FAILED);

	/* A file that exceeds the user's limit gives an error, as on a full disk. */
	signal(SIGXFSZ, SIG_IGN);
}

/*
 * Returns a status, which stays a failure once any output has been lost. The cause
 * is reported once. After a caught SIGPIPE it is not: the reader has had enough.
 */
int output_flush(void)
{
	static bool failed;
	int error;

	if (failed)
		return STATUS_FAILED;

	/* An earlier write may have failed and left nothing to flush. Write again for the cause. */
	if (ferror(stdout))
		putchar('\n');
	error = fflush(stdout) ? errno : 0;
	if (!error && !ferror(stdout))
		return STATUS_OK;

	failed = true;
	if (error == EPIPE && interrupted())
		return STATUS_FAILED;
	return fail(STATUS_FAILED, "cannot write the output: %s", strerror(error ?: EIO));
}
