// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/save.h"
#include "lib/util.h"

bool file_is_same(const char *one, const char *other)
{
	struct stat a, b;

	return !stat(one, &a) && !stat(other, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* Refuses an output that would replace the input. Either may be NULL. Returns a status. */
int file_check_distinct(const char *input, const char *output)
{
	if (input && output && file_is_same(input, output))
		return fail(STATUS_USAGE, "%s is the source; give the output another name", output);
	return 0;
}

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

/* The file gets the owner and permissions of @like, as far as we may give them. */
static int save_as(const char *path, const char *mode, const struct stat *like, const void *data,
		   size_t size)
{
	FILE *file = fopen(path, mode);

	if (!file)
		return errno;

	if (like && !fchown(fileno(file), like->st_uid, like->st_gid))
		fchmod(fileno(file), like->st_mode & ACCESSPERMS);
	fwrite(data, 1, size, file);
	return file_finish(file);
}

/* NULL and "-" are standard output. A failure leaves a plain file as it was. */
int file_save(const char *path, const void *data, size_t size)
{
	char *draft __autofree = NULL;
	struct stat old;
	bool exists;
	int error;

	if (!path || !strcmp(path, "-")) {
		fwrite(data, 1, size, stdout);
		return 0;
	}

	exists = !lstat(path, &old);
	if (exists && !S_ISREG(old.st_mode)) {
		error = save_as(path, "we", NULL, data, size);
	} else {
		draft = xasprintf("%s.%d~", path, getpid());
		error = save_as(draft, "wxe", exists ? &old : NULL, data, size);
		if (!error && rename(draft, path))
			error = errno;
		if (error && error != EEXIST)
			unlink(draft);
	}
	return error ? fail_errno(error, "cannot write %s", path) : 0;
}
