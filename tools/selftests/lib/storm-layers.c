// SPDX-License-Identifier: GPL-2.0
/* The actors of a storm that cover the base: programs with a layer, and a group. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/layer.h"
#include "lib/storm.h"

#define GROUP_PRIORITY	100
#define LAYER_PRIORITY	200
/* The group has this channel of the first few chips. Layers cover it too. */
#define GROUP_CHANNEL	2
#define GROUP_CHIPS	4
/* Each is longer than a chip may take to show a change, so that a missed one is seen. */
#define COVER_MS	400
#define UNCOVER_MS	300

static struct cover *log_cover(struct storm *storm, unsigned int priority)
{
	unsigned int index = storm->cover_count++;
	struct cover *cover = &storm->covers[index];

	if (index >= MAX_COVERS)
		fail("the storm has too many covers");
	cover->priority = priority;
	frame_fill(storm->lamp, &cover->written.frame, KEEP);
	return cover;
}

/* Covers half of the channels, and then hangs until it is killed. */
static _Noreturn void run_program(struct storm *storm, struct cover *cover, unsigned int timeout_ms)
{
	const struct lamp *lamp = storm->lamp;
	struct written *written = &cover->written;
	int layer = layer_open(lamp, LAYER_PRIORITY, timeout_ms, 0);

	frame_random(lamp, &written->frame);
	for (unsigned int i = 0; i < lamp->length; i++)
		if (i % lamp->channels % 4 < GROUP_CHANNEL)
			written->frame.level[i] = KEEP;

	written->start = now();
	layer_write(lamp, layer, &written->frame);
	written->end = now();
	written->sync_error = fsync(layer) ? -errno : 0;
	written->synced = now();
	for (;;)
		pause();
}

/* Every second program has a timeout, which ends its cover well before it is killed. */
void storm_run_layers(struct storm *storm, unsigned int unused)
{
	for (unsigned int turn = 0; storm_pause(storm, UNCOVER_MS + random_below(100)); turn++) {
		struct cover *cover = log_cover(storm, LAYER_PRIORITY);
		unsigned int timeout_ms = turn % 2 ? COVER_MS : 0;
		pid_t program = spawn();
		int status;

		if (!program)
			run_program(storm, cover, timeout_ms);

		sleep_ms(COVER_MS + (timeout_ms ? UNCOVER_MS : 0) + random_below(100));
		cover->ending = now();
		if (kill(program, SIGKILL) || waitpid(program, &status, 0) < 0 ||
		    !WIFSIGNALED(status))
			fail("the program with a layer has failed");
		cover->ended = now();

		if (!cover->written.end)
			fail("a layer's first write() has blocked");
		if (timeout_ms) {
			cover->ending = cover->written.start + timeout_ms * MS;
			cover->ended = cover->written.end + timeout_ms * MS;
		}
	}
}

void storm_blink_group(struct storm *storm, unsigned int unused)
{
	struct lamp *lamp = storm->lamp;
	char name[32], members[512] = "";
	struct frame levels;
	const char *group;

	frame_fill(lamp, &levels, KEEP);
	for (unsigned int i = 0; i < lamp->count && i < GROUP_CHIPS; i++) {
		const struct led *led = lamp_led(lamp, lamp->chips[i].first + GROUP_CHANNEL);
		size_t length = strlen(members);

		snprintf(members + length, sizeof(members) - length, " \"%s\"", basename(led->dir));
		for (unsigned int color = 0; color < led->count; color++)
			levels.level[led->index[color]] = led->max;
	}
	snprintf(name, sizeof(name), "storm-%s", lamp->name);
	group = group_add(name, "members%s\npriority %u", members, GROUP_PRIORITY);

	while (storm_pause(storm, UNCOVER_MS + random_below(300))) {
		struct cover *cover = log_cover(storm, GROUP_PRIORITY);

		cover->written.frame = levels;
		cover->written.start = now();
		put(group, "brightness", "255");
		cover->written.end = now();

		/* At the end of the storm the group is removed while it is lit. */
		storm_pause(storm, COVER_MS + random_below(300));
		cover->ending = now();
		if (storm->over)
			group_remove(name);
		else
			put(group, "brightness", "0");
		cover->ended = now();
	}
	group_remove(name);
}
