// SPDX-License-Identifier: GPL-2.0
/* Sets the guest up, runs one command, records its status and powers off. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "init.h"

/* Standard error on the host, or the kernel's log until that is mounted. */
static void report(const char *format, va_list arguments, const char *cause)
{
	int fd = open(EXCHANGE "/stderr", O_WRONLY | O_APPEND | O_CLOEXEC);
	char text[512];

	if (fd < 0)
		fd = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);
	vsnprintf(text, sizeof(text), format, arguments);
	dprintf(fd, "run: %s%s%s\n", text, cause ? ": " : "", cause ? cause : "");
	close(fd);
}

void notice(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(format, arguments, NULL);
	va_end(arguments);
}

/* Ends the guest with no status, naming errno as the cause. */
void fail(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(format, arguments, strerror(errno));
	va_end(arguments);
	reboot(RB_POWER_OFF);
	_exit(EXIT_FAILURE);
}

/* The NUL-terminated strings of a file, followed by NULL. */
char **read_list(const char *path)
{
	FILE *file = fopen(path, "re");
	size_t count = 0, size;
	char **list = NULL;

	if (!file)
		fail("cannot read %s", path);
	for (;; count++) {
		list = reallocarray(list, count + 1, sizeof(*list));
		if (!list)
			fail("cannot read %s", path);
		list[count] = NULL;
		if (getdelim(&list[count], &size, '\0', file) < 0)
			break;
	}
	free(list[count]);
	list[count] = NULL;
	fclose(file);
	return list;
}

bool has_option(const char *name)
{
	static char **options;

	if (!options)
		options = read_list(EXCHANGE "/options");
	for (char **option = options; *option; option++)
		if (!strcmp(*option, name))
			return true;
	return false;
}

bool write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, text, strlen(text)) >= 0;

	if (fd >= 0)
		close(fd);
	return written;
}

void sleep_ms(unsigned int ms)
{
	struct timespec time = { ms / 1000, ms % 1000 * 1000000L };

	nanosleep(&time, NULL);
}

/* Runs tools/vm/lib/connect, which reports its own errors. */
static void connect_controllers(const char *argument)
{
	const char *script = getenv("LEDBUS_CONNECT");
	pid_t pid;

	if (!script || !has_option("connect"))
		return;

	pid = fork();
	if (pid < 0)
		fail("cannot start %s", script);
	if (!pid) {
		int fd = open(EXCHANGE "/stderr", O_WRONLY | O_APPEND | O_CLOEXEC);

		dup2(fd, STDOUT_FILENO);
		dup2(fd, STDERR_FILENO);
		execl(script, script, argument, NULL);
		fail("cannot start %s", script);
	}
	waitpid(pid, NULL, 0);
}

int main(void)
{
	/* The kernel makes variables of the parameters that it does not know. */
	const char *exchange = getenv("exchange");
	char status[16];

	if (getpid() != 1 || !exchange) {
		fputs("This is the first process of a guest; use tools/vm/run\n", stderr);
		return EXIT_FAILURE;
	}
	mount_all(exchange);
	environ = read_list(EXCHANGE "/environment");

	/* Timers are precise only once the first tick has come. */
	sleep_ms(20);
	load_modules();
	connect_controllers(NULL);
	if (has_option("wait"))
		wait_for_chips();

	snprintf(status, sizeof(status), "%d\n", run_command());
	if (has_option("leaks")) {
		connect_controllers("--undo");
		check_for_leaks();
	}
	if (!write_text(EXCHANGE "/status", status))
		fail("cannot record the exit status");
	sync();
	return reboot(RB_POWER_OFF);
}
