// SPDX-License-Identifier: GPL-2.0
/* Loads the modules, waits for the chips, and looks for leaks at the end. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "init.h"

#define KMEMLEAK		"/sys/kernel/debug/kmemleak"
/* kmemleak reports no object younger than five seconds. */
#define KMEMLEAK_AGE_MS		5100
#define ONLINE_TIMEOUT_MS	5000
#define UNLOAD_TIMEOUT_MS	1000
#define ONLINE_POLL_MS		20

static bool file_starts_with(const char *path, const char *text)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char start[32] = "";

	if (fd < 0)
		return false;
	if (read(fd, start, sizeof(start) - 1) < 0)
		start[0] = '\0';
	close(fd);
	return !strncmp(start, text, strlen(text));
}

/* The list holds a path and its parameters for each module. */
void load_modules(void)
{
	for (char **module = read_list(EXCHANGE "/modules"); *module; module += 2) {
		int fd = open(module[0], O_RDONLY | O_CLOEXEC);

		if (fd < 0 || syscall(SYS_finit_module, fd, module[1], 0))
			fail("cannot load %s", basename(module[0]));
		close(fd);
	}
}

void wait_for_chips(void)
{
	unsigned int waited = 0;
	glob_t states;

	if (glob("/sys/class/ledbus/*/state", 0, NULL, &states))
		return;
	for (size_t i = 0; i < states.gl_pathc; i++) {
		while (!file_starts_with(states.gl_pathv[i], "online")) {
			if (waited >= ONLINE_TIMEOUT_MS) {
				notice("%s is not 'online'; going on", states.gl_pathv[i]);
				globfree(&states);
				return;
			}
			sleep_ms(ONLINE_POLL_MS);
			waited += ONLINE_POLL_MS;
		}
	}
	globfree(&states);
}

/* Newest first, which is how /proc/modules lists them. */
static void unload_modules(void)
{
	char *list = read_list("/proc/modules")[0], *line;

	while ((line = strsep(&list, "\n")) && *line) {
		const char *name = strsep(&line, " ");
		unsigned int waited = 0;

		/* A closed tty lets go of its driver from a work item. */
		while (syscall(SYS_delete_module, name, O_NONBLOCK)) {
			if (errno != EAGAIN || waited++ == UNLOAD_TIMEOUT_MS)
				fail("cannot unload %s", name);
			sleep_ms(1);
		}
	}
}

/*
 * Passes over the objects from before the first process. Linux 6.1 takes the
 * devicetree's for leaks, and they come first, as they are the oldest.
 */
static const char *since_boot(const char *report)
{
	char comma[2];

	while (report && sscanf(report, "%*[^\n] comm \"swapper\", pid 1%1[,]", comma) == 1)
		report = strstr(report + 1, "unreferenced object");
	return report;
}

static bool scan_finds_leaks(void)
{
	const char *report;

	if (!write_text(KMEMLEAK, "scan"))
		fail("cannot scan for leaks");
	report = since_boot(read_list(KMEMLEAK)[0]);
	if (report && !write_text(EXCHANGE "/leaks", report))
		fail("cannot record the leaks");
	return report;
}

/*
 * An object counts as leaked only when two scans find it unchanged. Those
 * before the unloading can still name the functions of the modules.
 */
void check_for_leaks(void)
{
	bool scan = !access(KMEMLEAK, F_OK);

	if (scan) {
		sleep_ms(KMEMLEAK_AGE_MS);
		for (int i = 0; i < 2; i++)
			if (scan_finds_leaks())
				return;
	}
	unload_modules();
	if (scan) {
		sleep_ms(KMEMLEAK_AGE_MS);
		if (!scan_finds_leaks())
			scan_finds_leaks();
	}
}
