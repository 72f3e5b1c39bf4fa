// SPDX-License-Identifier: GPL-2.0
/* Reads the log of a wire. */
#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bench.h"

void wire_forget(const struct lamp *lamp)
{
	put(lamp->wire, "log", "\n");
}

FILE *wire_open(const struct lamp *lamp)
{
	return fdopen(open_in(lamp->wire, "log", O_RDONLY), "r");
}

/* Takes pairs of hex digits from the start of @word. */
static void add_bytes(struct packet *packet, const char *word)
{
	while (isxdigit(word[0]) && isxdigit(word[1]) && packet->length < sizeof(packet->data)) {
		char digits[] = { word[0], word[1], '\0' };

		packet->data[packet->length++] = strtoul(digits, NULL, 16);
		word += 2;
	}
}

/* The word after the sender tells the three kinds of wire apart. */
static void parse_head(struct packet *packet, const char *word)
{
	const char *hash = strchr(word, '#');

	if (strchr(word, ':')) {
		snprintf(packet->format, sizeof(packet->format), "%s", word);
		return;
	}
	packet->id = strtoul(word, NULL, 16);

	/* In CAN FD, a second hash and a digit of flags follow. */
	if (hash)
		add_bytes(packet, hash + (hash[1] == '#' ? 3 : 1));
}

bool wire_next(FILE *log, struct packet *packet)
{
	static size_t size;
	static char *line;
	char *rest, *word;

	if (getline(&line, &size, log) < 0) {
		fclose(log);
		return false;
	}

	memset(packet, 0, offsetof(struct packet, data));
	packet->start = strtoll(line, &rest, 10);
	packet->end = strtoll(rest, &rest, 10);
	rest += strspn(rest, " ");
	packet->from_host = !strcmp(strsep(&rest, " "), "host");
	if (!rest)
		fail("the wire's log has a line that is too short");

	parse_head(packet, strsep(&rest, "\n "));
	while ((word = strsep(&rest, "\n "))) {
		if (!strcmp(word, "BRK"))
			packet->has_break = true;
		else if (!strcmp(word, "r"))
			packet->is_read = true;
		else if (strlen(word) == 2)
			add_bytes(packet, word);
	}
	return true;
}

unsigned long wire_host_bytes(const struct lamp *lamp)
{
	FILE *log = wire_open(lamp);
	unsigned long bytes = 0;
	struct packet packet;

	while (wire_next(log, &packet))
		if (packet.from_host && !packet.is_read)
			bytes += packet.length;
	return bytes;
}

unsigned long wire_load(const struct lamp *lamp)
{
	wire_forget(lamp);
	sleep_ms(1000);
	return wire_host_bytes(lamp);
}

bool as_idle(unsigned long bytes, unsigned long idle)
{
	return within("the host's traffic in bytes", bytes, 0, idle + idle / 4);
}
