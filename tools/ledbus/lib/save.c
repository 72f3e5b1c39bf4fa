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

	if (like && fchown(fileno(file), like->st_uid, like->st_gid))
		errno = 0;
	if (like)
		fchmod(fileno(file), like->st_mode & ACCESSPERMS);
	fwrite(data, 1, size, file);
	return file_finish(file);
}

/**
 * struct target - a file that is to be replaced
 * @exists: there is such a file, and @old describes it
 * @old: its owner and permissions
 * @path: where it really is, after any symbolic links
 * @draft: the new file, until it is whole; NULL if @path must be written in place
 */
struct target {
	bool exists;
	struct stat old;
	char *path;
	char *draft;
};

static void target_free(struct target *target)
{
	free(target->path);
	free(target->draft);
}

/* Returns 0 or a negative error. */
static int target_find(struct target *target, const char *path)
{
	/* A name such as /dev/stdout stands for an open file, which a rename would miss. */
	bool in_place = !strncmp(path, "/dev/std", strlen("/dev/std")) ||
			!strncmp(path, "/dev/fd/", strlen("/dev/fd/")) ||
			!strncmp(path, "/proc/", strlen("/proc/"));
	struct stat link;

	target->exists = !stat(path, &target->old);
	if (target->exists && S_ISDIR(target->old.st_mode))
		return -EISDIR;
	if (target->exists && access(path, W_OK))
		return -errno;

	/* Devices and pipes cannot be replaced, and a dangling link has nothing to lose. */
	if (target->exists ? !S_ISREG(target->old.st_mode) : !lstat(path, &link))
		in_place = true;

	target->path = target->exists && !in_place ? realpath(path, NULL) : xstrdup(path);
	if (!target->path)
		return -errno;
	if (!in_place)
		target->draft = xasprintf("%s.%d~", target->path, getpid());
	return 0;
}

/* For a command that works for a long time before it calls file_save(). Returns a status. */
int file_check_writable(const char *path)
{
	struct target target __cleanup(target_free) = {};
	int error = target_find(&target, path);

	if (!error && target.draft) {
		error = save_as(target.draft, "wxe", NULL, "", 0);
		if (error != EEXIST)
			unlink(target.draft);
	}
	return error ? fail_errno(error, "cannot write %s", path) : 0;
}

static int replace(const struct target *target, const void *data, size_t size)
{
	int error;

	if (!target->draft)
		return save_as(target->path, "we", NULL, data, size);

	error = save_as(target->draft, "wxe", target->exists ? &target->old : NULL, data, size);
	if (!error && rename(target->draft, target->path))
		error = errno;
	if (error && error != EEXIST)
		unlink(target->draft);
	return error;
}

/* NULL and "-" are standard output. A failure leaves a regular file as it was. */
int file_save(const char *path, const void *data, size_t size)
{
	struct target target __cleanup(target_free) = {};
	int error;

	if (!path || !strcmp(path, "-")) {
		fwrite(data, 1, size, stdout);
		return 0;
	}

	error = target_find(&target, path);
	if (!error)
		error = replace(&target, data, size);
	return error ? fail_errno(error, "cannot write %s", path) : 0;
}
