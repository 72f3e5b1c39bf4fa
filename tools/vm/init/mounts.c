// SPDX-License-Identifier: GPL-2.0
/* The guest's view of the host's files, and its own file systems. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "init.h"

static void mount_new(const char *type, const char *path)
{
	mkdir(path, 0755);
	if (mount(type, path, type, 0, NULL))
		fail("cannot mount %s", path);
}

static void make_folders(char *path)
{
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0755);
		*slash = '/';
	}
	mkdir(path, 0755);
}

static void link_device(const char *target, const char *path)
{
	if (symlink(target, path))
		fail("cannot make %s", path);
}

void mount_all(const char *exchange)
{
	char *work;

	/* The kernel found no console, so keep files off the standard descriptors. */
	for (int fd = 0; fd >= 0 && fd < STDERR_FILENO;)
		fd = open("/dev/null", O_RDWR);

	mkdir(EXCHANGE, 0700);
	if (mount(exchange, EXCHANGE, NULL, MS_BIND, NULL))
		fail("cannot mount %s", exchange);

	/* Enter it first: it may lie under /run, which is about to be covered. */
	work = read_list(EXCHANGE "/directory")[0];
	if (chdir(work))
		fail("cannot enter %s", work);

	mount_new("proc", "/proc");
	mount_new("sysfs", "/sys");
	mount_new("debugfs", "/sys/kernel/debug");
	mount_new("configfs", "/sys/kernel/config");
	mount_new("tracefs", "/sys/kernel/tracing");
	mount_new("devpts", "/dev/pts");
	mount_new("tmpfs", "/dev/shm");
	mount_new("tmpfs", "/run");
	mount_new("tmpfs", "/run/tmp");
	link_device("/proc/self/fd", "/dev/fd");
	link_device("fd/0", "/dev/stdin");
	link_device("fd/1", "/dev/stdout");
	link_device("fd/2", "/dev/stderr");

	/* Working in / must not open the whole host to the guest. */
	if (strcmp(work, "/") != 0) {
		make_folders(work);
		if (mount(".", work, NULL, MS_BIND, NULL) || chdir(work))
			fail("cannot mount %s", work);
	}
	if (mount(NULL, "/", NULL, MS_REMOUNT | MS_BIND | MS_RDONLY, NULL))
		fail("cannot make the host's files read-only");
}
