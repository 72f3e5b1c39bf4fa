// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/save.h"
#include "lib/util.h"

/* Returns 0 once the file is on its medium, or an error number. */
int file_finish(FILE *file)
{
	int error = 0;

	if (fflush(file) || ferror(file) || (fsync(fileno(file)) && errno != EINVAL))
		error = errno ?: EIO;
	if (fclose(file) && !error)
		error = errno;
	return error;
}

static int save_as(const char *path, const char *mode, const void *data, size_t size)
{
	FILE *file = fopen(path, mode);

	if (!file)
		return errno;
	fwrite(data, 1, size, file);
	return file_finish(file);
}

/* NULL and "-" are standard output. A failure leaves a plain file as it was. */
int file_save(const char *path, const void *data, size_t size)
{
	char *draft __autofree = NULL;
	struct stat old;
	int error;

	if (!path || !strcmp(path, "-")) {
		fwrite(data, 1, size, stdout);
		return 0;
	}

	if (!lstat(path, &old) && !S_ISREG(old.st_mode)) {
		error = save_as(path, "we", data, size);
	} else {
		draft = xasprintf("%s.%d~", path, getpid());
		error = save_as(draft, "wxe", data, size);
		if (!error && rename(draft, path))
			error = errno;
		if (error && error != EEXIST)
			unlink(draft);
	}
	return error ? fail_errno(error, "cannot write %s", path) : 0;
}
