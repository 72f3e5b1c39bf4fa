// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the command. Output that is not for a terminal goes through pipes into
 * files: unlike a UML console, those lose nothing and never make the guest wait
 * while its simulated time runs on.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "init.h"

#define INPUT_POLL_MS	200
/* A paced guest notices a key only when it wakes. */
#define KEY_POLL_MS	20

struct stream {
	int pipe[2];
	int file;
};

/* Moves one buffer, and tells whether there was anything to move. */
static bool copy_some(int from, int to)
{
	static char buffer[65536];
	ssize_t length = read(from, buffer, sizeof(buffer));

	return length > 0 && write(to, buffer, length) == length;
}

static void open_stream(struct stream *stream, const char *path)
{
	stream->file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
	if (stream->file < 0 || pipe2(stream->pipe, O_CLOEXEC) ||
	    fcntl(stream->pipe[0], F_SETFL, O_NONBLOCK))
		fail("cannot open %s", path);
}

/* The host names the file once its own standard input has ended. */
static int open_input(void)
{
	int ends[2], file;

	if (!has_option("stdin"))
		return open("/dev/null", O_RDONLY | O_CLOEXEC);
	if (pipe2(ends, O_CLOEXEC))
		fail("cannot open standard input");
	if (fork()) {
		close(ends[1]);
		return ends[0];
	}
	close(ends[0]);
	while ((file = open(EXCHANGE "/stdin", O_RDONLY)) < 0)
		sleep_ms(INPUT_POLL_MS);
	while (copy_some(file, ends[1]))
		;
	_exit(EXIT_SUCCESS);
}

static int open_terminal(void)
{
	int fd = open("/dev/tty1", O_RDWR | O_NOCTTY | O_CLOEXEC);
	char **size = read_list(EXCHANGE "/terminal");
	struct winsize window = {
		.ws_row = strtoul(size[0], NULL, 10),
		.ws_col = strtoul(size[1], NULL, 10),
	};

	if (fd < 0 || ioctl(fd, TIOCSWINSZ, &window))
		fail("cannot open the terminal");
	return fd;
}

static void start(const int fds[3], int terminal)
{
	char **command = read_list(EXCHANGE "/command");
	sigset_t none;
	int error;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	setsid();
	if (terminal >= 0)
		ioctl(terminal, TIOCSCTTY, 0);
	for (int i = 0; i < 3; i++)
		dup2(fds[i], i);
	execvp(command[0], command);
	error = errno;
	fprintf(stderr, "run: %s: %s\n", command[0], strerror(error));
	_exit(error == ENOENT ? 127 : 126);
}

/* Copies the output until the process ends, and gives its status as a shell does. */
static int relay(const struct stream streams[2], int signals, pid_t pid)
{
	struct pollfd fds[] = {
		{ .fd = streams[0].pipe[0], .events = POLLIN },
		{ .fd = streams[1].pipe[0], .events = POLLIN },
		{ .fd = signals, .events = POLLIN },
	};
	struct signalfd_siginfo info;
	int status;
	pid_t ended;

	for (;;) {
		poll(fds, 3, has_option("paced") ? KEY_POLL_MS : -1);
		for (int i = 0; i < 2; i++)
			if (fds[i].revents && !copy_some(fds[i].fd, streams[i].file))
				fail("cannot pass the output on");
		if (!fds[2].revents || read(signals, &info, sizeof(info)) < 0)
			continue;
		while ((ended = waitpid(-1, &status, WNOHANG)) > 0)
			if (ended == pid)
				return WIFEXITED(status) ? WEXITSTATUS(status) :
							   128 + WTERMSIG(status);
	}
}

int run_command(void)
{
	int terminal = has_option("stdout-terminal") ? open_terminal() : -1;
	int fds[3], signals, status;
	struct stream streams[2];
	sigset_t child;
	pid_t pid;

	fds[0] = has_option("stdin-terminal") ? terminal : open_input();
	open_stream(&streams[0], EXCHANGE "/stdout");
	open_stream(&streams[1], EXCHANGE "/stderr");
	fds[1] = terminal >= 0 ? terminal : streams[0].pipe[1];
	fds[2] = has_option("stderr-terminal") ? terminal : streams[1].pipe[1];
	/* One pipe keeps the order, where the host has one file for both. */
	if (has_option("merged"))
		fds[2] = fds[1];

	sigemptyset(&child);
	sigaddset(&child, SIGCHLD);
	sigprocmask(SIG_BLOCK, &child, NULL);
	signals = signalfd(-1, &child, SFD_CLOEXEC);
	pid = signals < 0 ? -1 : fork();
	if (pid < 0)
		fail("cannot start the command");
	if (!pid)
		start(fds, terminal);
	status = relay(streams, signals, pid);

	kill(-1, SIGKILL);
	while (wait(NULL) > 0)
		;
	for (int i = 0; i < 2; i++)
		while (copy_some(streams[i].pipe[0], streams[i].file))
			;
	if (terminal >= 0)
		tcdrain(terminal);
	return status;
}
