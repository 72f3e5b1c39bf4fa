// SPDX-License-Identifier: GPL-2.0
/*
 * Each reading that a model can play changes the chip as its page says. No driver takes
 * part. probes/MODEL.txt has a probe for each, which runs on a new chip without the
 * reading and then on one with it:
 *
 *	[parallel]
 *	write 01 03
 *	pin 4 => 512 | 0
 *
 * What follows "=>" is the step's result in the two runs, or in both. The steps above the
 * first heading start every probe. A heading may also name another option or none, and a
 * title may follow it. hosts.h has the steps that use the wire, and do_step() the others.
 *
 * boards: empty
 */
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "models/hosts.h"

#define WIRE		"/sys/kernel/config/ledbus-sim/desk"
#define PROBES		"tools/selftests/models/probes"
#define MAX_PROBES	256

struct probe {
	const struct host *host;
	char *heading;
	const char *first_steps;
	const char *steps;
};

static struct lamp desk = { .wire = "/sys/kernel/debug/ledbus-sim/desk", .count = 1 };
static struct chip *const chip = desk.chips;

static void make_wire(const struct host *host, const char *options)
{
	/* A second SA33756 shows what chips do to each other. */
	const char *neighbour = strcmp(host->model, "sa33756") ? "" :
				text("sa33756 1 powered-off %s", options);

	if (mkdir(WIRE, 0755))
		fail("cannot make " WIRE ": %m");
	put(WIRE, "chips", "%s %u %s\n%s", host->model, host->address, options, neighbour);
	put(WIRE, "live", "1");

	target = host->address;
	chip->lamp = &desk;
	snprintf(chip->model, sizeof(chip->model), "%.100s/%u", desk.wire, target);
	desk.channels = get_numbers(chip->model, "outputs", chip->bench.pins_then, MAX_CHANNELS);
	host->open(get(WIRE, "device"));
}

/* The host's part of the log: how many lines, the end of the last, and the wait for its reply */
struct traffic {
	unsigned int packets;
	int64_t end;
	int64_t reply_ns;
};

static struct traffic read_traffic(void)
{
	struct traffic traffic = {};
	FILE *log = wire_open(&desk);
	struct packet packet;

	while (wire_next(log, &packet)) {
		if (packet.from_host) {
			traffic.packets++;
			traffic.end = packet.end;
		} else {
			traffic.reply_ns = packet.start - traffic.end;
		}
	}
	return traffic;
}

/* When the pins last changed, or for @back = 1 the time before */
static int64_t changed_at(unsigned int back)
{
	struct history history = chip_history(chip);

	if (history.count < back + 2)
		fail("the pins have changed only %u times", history.count - 1);
	return history.samples[history.count - 1 - back].ns;
}

static const char *nvm_byte(unsigned int offset)
{
	int fd = open_in(chip->model, "nvm", O_RDONLY);
	uint8_t byte;

	if (pread(fd, &byte, 1, offset) != 1)
		fail("cannot read the memory: %m");
	close(fd);
	return hex_bytes(&byte, 1);
}

static const char *wire_step(const struct host *host, const char *verb, const char *words)
{
	struct numbers numbers = {};
	char *end;

	for (; *words && numbers.count < MAX_NUMBERS; words = end)
		numbers.at[numbers.count++] = strtoul(words, &end, 16);
	return host->step(verb, &numbers);
}

/* The steps that look at the bench. Returns NULL for another verb. */
static const char *look(const char *verb, const char *words)
{
	long decimal = strtol(words, NULL, 10), hex = strtol(words, NULL, 16);

	if (!strcmp(verb, "pin"))
		return text("%u", pin(chip, decimal));
	if (!strcmp(verb, "state"))
		return strtok((char *)model_state(chip, words), " ");
	if (!strcmp(verb, "register"))
		return text("%lx", model_register(chip, hex));
	if (!strcmp(verb, "nvm"))
		return nvm_byte(hex);
	if (!strcmp(verb, "packets"))
		return text("%u", read_traffic().packets);
	if (!strcmp(verb, "reply-us"))
		return text("%lld", read_traffic().reply_ns / US);
	if (!strcmp(verb, "changes"))
		return text("%u", chip_history(chip).count - 1);
	if (!strcmp(verb, "last-change-us"))
		return text("%lld", (changed_at(0) - changed_at(1)) / US);
	/* How many periods of so many microseconds began between the last packet and its effect */
	if (!strcmp(verb, "periods-late"))
		return text("%lld", (changed_at(0) - read_traffic().end + decimal * US - 1) /
				    (decimal * US));
	return NULL;
}

static const char *do_step(const struct host *host, const char *verb, const char *words)
{
	const char *result = look(verb, words);

	if (result)
		return result;
	if (has_word(host->verbs, verb))
		return wire_step(host, verb, words);

	if (!strcmp(verb, "inject"))
		inject(chip, "%s", words);
	else if (!strcmp(verb, "inject-neighbour"))
		put(desk.wire, "1/inject", "%s", words);
	else if (!strcmp(verb, "wait-ms"))
		sleep_ms(strtoul(words, NULL, 10));
	else if (!strcmp(verb, "break-us"))
		tty_break(strtoul(words, NULL, 10));
	else if (!strcmp(verb, "rate"))
		tty_set(strcmp(words, "half") ? B1000000 : B500000, 0);
	else if (!strcmp(verb, "to"))
		target = strtoul(words, NULL, 16);
	else
		fail("there is no step '%s'", verb);
	return "done";
}

/* Ends @line at @mark, and returns what follows that, or NULL. */
static char *cut(char *line, const char *mark)
{
	char *at = strstr(line, mark);

	if (!at)
		return NULL;
	*at = '\0';
	return at + strlen(mark);
}

static void do_steps(const struct host *host, const char *steps, bool with_option)
{
	char *rest = strdupa(steps);

	for (char *line; (line = strsep(&rest, "\n"));) {
		char *wanted = cut(line, " => "), *words = cut(line, " ");
		char *other = wanted ? cut(wanted, " | ") : NULL;
		const char *result;

		if (!*line || *line == '#')
			continue;

		result = do_step(host, line, words ?: "");
		if (with_option && other)
			wanted = other;
		if (wanted && strcmp(result, wanted))
			fail("%s the option, '%s %s' gives '%s', not '%s'",
			     with_option ? "with" : "without", line, words ?: "", result, wanted);
	}
}

static void run_probe(const struct probe *probe)
{
	char *options = strdupa(probe->heading);

	cut(options, "]");
	if (*options && !strstr(probe->steps, " | "))
		fail("this probe expects no difference");

	for (int with_option = 0; with_option <= !!*options; with_option++) {
		make_wire(probe->host, with_option ? options : "");
		do_steps(probe->host, probe->first_steps, with_option);
		do_steps(probe->host, probe->steps, with_option);
		close(port);
		rmdir(WIRE);
	}
}

static bool is_named_after(const char *reading, const char *assumption)
{
	size_t length = strlen(assumption);

	return !strncmp(reading, assumption, length) && strchr("-=", reading[length]);
}

/* Each assumption on the chip's page has a reading, and each reading has an assumption. */
static void check_names(const char *model, const char *list)
{
	const char *names = "sed -n '/^Assumptions/,/^Features/s/^   \\* - ``\\(.*\\)``$/\\1/p'";
	char *readings[MAX_PROBES], *rest = strdupa(list);
	bool named[MAX_PROBES] = {};
	unsigned int count = 0;

	while (rest && count < MAX_PROBES)
		readings[count++] = strsep(&rest, "\n");

	shell("%s Documentation/chips/%s.rst >/run/assumptions", names, model);
	rest = strdupa(get("/run", "assumptions"));
	for (char *assumption; (assumption = strsep(&rest, "\n"));) {
		/* An iND83080 tears under update-late, which is named after another row. */
		bool played = !strcmp(assumption, "tearing");

		for (unsigned int i = 0; i < count; i++) {
			if (is_named_after(readings[i], assumption)) {
				named[i] = true;
				played = true;
			}
		}
		if (!played)
			fail("no reading denies the assumption '%s'", assumption);
	}

	/* A blank memory is a fact of new chips, and denies nothing. */
	for (unsigned int i = 0; i < count; i++)
		if (!named[i] && strcmp(readings[i], "blank"))
			fail("%s is not named after an assumption", readings[i]);
}

/* No reading lacks a probe or a line in the manual. */
static void check_lists(const struct probe *probe)
{
	const struct host *host = probe->host;
	char *probes, *page, *list;

	make_wire(host, "");
	probes = strdupa(get(PROBES, text("%s.txt", host->model)));
	page = strdupa(get("Documentation/models", text("%s.rst", host->model)));
	list = strdupa(get(chip->model, "available_readings"));
	check_names(host->model, list);

	for (char *reading; (reading = strsep(&list, "\n"));) {
		if (!strstr(probes, text("\n[%s]", reading)))
			fail("%s has no probe", reading);
		if (!strstr(page, text("\n``%s%s``", reading, cut(reading, "=") ? "=N" : "")))
			fail("the model's page does not list %s", reading);
	}
}

/* The library ends the process on an error, so each case has its own. */
static bool passes(const struct probe *probe)
{
	int status;
	pid_t pid;

	fflush(stdout);
	pid = fork();
	if (!pid) {
		if (probe->steps)
			run_probe(probe);
		else
			check_lists(probe);
		exit(0);
	}
	if (pid < 0 || waitpid(pid, &status, 0) != pid)
		fail("cannot run a case: %m");

	rmdir(WIRE);
	return !status;
}

static unsigned int load_probes(const struct host *host, struct probe *probes, unsigned int room)
{
	char *first_steps = strdup(get(PROBES, text("%s.txt", host->model)));
	char *next = cut(first_steps, "\n[");
	unsigned int count = 0;

	probes[count++] = (struct probe){ host, "] readings, probes and manual agree" };
	for (; next; count++) {
		char *heading = next;

		if (count + COUNT_OF(hosts) == room)
			fail("there are too many probes");
		next = cut(heading, "\n[");
		probes[count] = (struct probe){ host, heading, first_steps, cut(heading, "\n") };
	}
	return count;
}

int main(int argc, char **argv)
{
	static struct probe probes[MAX_PROBES];
	unsigned int count = 0, failed = 0;

	for (const struct host *host = hosts; host < hosts + COUNT_OF(hosts); host++)
		if (argc < 2 || !strcmp(argv[1], host->model))
			count += load_probes(host, probes + count, MAX_PROBES - count);

	printf("KTAP version 1\n1..%u\n", count);
	for (unsigned int i = 0; i < count; i++) {
		bool passed = passes(&probes[i]);

		printf("%sok %u %s [%s\n", passed ? "" : "not ", i + 1, probes[i].host->model,
		       probes[i].heading);
		failed += !passed;
	}

	return !!failed;
}
