// SPDX-License-Identifier: GPL-2.0
/*
 * Storms on the car. In the first case programs use every lamp in every way, while
 * noise, power cuts, stalls, interface flaps and suspends strike, and the lamps must be
 * right afterwards. In the second they use only frames, layers and groups, so that it is
 * known what each pin should show, and the guarantees must hold at every moment.
 *
 * boards: car
 */
#include <glob.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "abuse.h"
#include "lib/layer.h"
#include "lib/storm.h"

#define LAMPS		5
#define MAX_LEDS	512
#define STORM_MS	700
#define MEND_MS		2000
#define LONGEST_FADE_MS	600

/* The low 32 bits of jiffies wrap this long after boot. */
#define JIFFIES_WRAP	(300 * SECOND)

/**
 * struct site - a lamp in the storm
 * @lamp: the lamp
 * @leds: its LEDs
 * @victim: the LED that is kept lit and is broken in each storm, or NULL
 * @count: how many LEDs it has
 * @users: the processes that use it, and the one that strikes it
 */
struct site {
	struct lamp lamp;
	struct led *leds[MAX_LEDS];
	struct led *victim;
	unsigned int count;
	pid_t users[5];
};

static struct site sites[LAMPS];

#define for_each_site(s)	for (struct site *(s) = sites; (s) < sites + LAMPS; (s)++)

static struct chip *any_chip(struct site *site)
{
	return &site->lamp.chips[random_below(site->lamp.count)];
}

static void set_interface(struct lamp *lamp, bool up)
{
	struct ifreq request = { .ifr_flags = up ? IFF_UP : 0 };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", get(lamp->wire, "device"));
	if (ioctl(fd, SIOCSIFFLAGS, &request))
		fail("cannot change %s: %m", request.ifr_name);
	close(fd);
}

static void write_frames(struct site *site)
{
	struct frame frame;

	frame_random(&site->lamp, &frame);
	for (unsigned int i = 0; i < site->lamp.length; i++)
		if (random_below(3) == 0 || (site->victim && i == site->victim->index[0]))
			frame.level[i] = KEEP;
	frame_write(&site->lamp, &frame);
	if (random_below(20) == 0)
		try_lamp_sync(&site->lamp);
}

/* Much of this is refused, as by a chip that has no engine for it. */
static void use_an_led(struct site *site)
{
	static const char * const triggers[] = { "none", "none", "timer", "heartbeat", "pattern" };
	struct led *led = site->leds[random_below(site->count)];

	if (led == site->victim)
		return;

	switch (random_below(4)) {
	case 0:
		put(led->dir, "trigger", "%s", ONE_OF(triggers));
		try_put(led->dir, "delay_on", "%u", random_below(200));
		try_put(led->dir, random_below(2) ? "hw_pattern" : "pattern", "%u 64 %u 0 0 64 0 0",
			led->max, led->max);
		break;
	case 1:
		put(led->dir, "fade_ms", "%u", random_below(LONGEST_FADE_MS));
		try_put(led->dir, "multi_intensity", "%u 0 %u", led->max, random_below(led->max));
		/* fall through */
	default:
		put(led->dir, "brightness", "%u", random_below(led->max + 1));
	}
}

static void use_a_chip(struct site *site)
{
	static const char * const modes[] = { "run", "run", "run", "limp-home", "standby" };
	const char *effect = lamp_trait(&site->lamp, "effect");
	struct chip *chip = any_chip(site);
	const char *name = basename(chip->dir);

	switch (random_below(8)) {
	case 0:
		put(site->lamp.dir, "mode", "%s", ONE_OF(modes));
		break;
	case 1:
		try_put(chip->dir, "effect", "%s", effect && random_below(2) ? effect : "none");
		break;
	case 2:
		try_get(text("/sys/bus/nvmem/devices/%s", name), "nvmem");
		break;
	case 3:
		try_get(text("/sys/kernel/debug/ledbus/%s", name), "registers");
		break;
	case 4:
		try_put(chip->dir, "pwm_frequency", "%u", 240 + random_below(800));
		break;
	case 5:
		try_put(chip->dir, "restart", "1");
		break;
	default:
		if (chip_hwmon(chip))
			try_get(chip_hwmon(chip), "temp1_input");
	}
}

/* The process is killed at the end of the storm, and must leave no trace of its layer. */
static void use_a_layer(struct site *site)
{
	static int layer = -1;
	struct frame frame;

	if (layer >= 0 && !random_below(4)) {
		close(layer);
		layer = -1;
		return;
	}
	if (layer < 0)
		layer = layer_open(&site->lamp, 1 + random_below(LEDBUS_MAX_PRIORITY),
				   random_below(2) * random_below(200), 0);

	frame_random(&site->lamp, &frame);
	for (unsigned int i = 0; i < site->lamp.length; i++)
		if (random_below(4) || (site->victim && i == site->victim->index[0]))
			frame.level[i] = UNCOVER;
	layer_write(&site->lamp, layer, &frame);
}

static void strike(struct site *site)
{
	static const char * const power[] = {
		"brownout 2", "brownout 60", "power off", "power on",
	};
	static const char * const senders[] = { "host", "chip" };
	struct lamp *lamp = &site->lamp;

	switch (random_below(6)) {
	case 0:
		put(lamp->wire, "noise_ppm", "%u", random_below(2) * random_below(20000));
		break;
	case 1:
		inject(any_chip(site), "%s", ONE_OF(power));
		break;
	case 2:
		if (lamp_can(lamp, "can"))
			inject_wire(lamp, "bus-off");
		else
			inject_wire(lamp, "stall %s %u %u", ONE_OF(senders), random_below(5000),
				    random_below(40));
		break;
	case 3:
		if (lamp_can(lamp, "can"))
			set_interface(lamp, random_below(3));
		else
			inject_wire(lamp, "cut");
		break;
	default:
		inject_wire(lamp, "heal");
	}
}

static pid_t keep_doing(struct site *site, void (*deed)(struct site *site), unsigned int every_ms)
{
	pid_t child = spawn();

	if (child)
		return child;

	for (;;) {
		sleep_until(now() + random_below(2 * every_ms * 1000) * US);
		deed(site);
	}
}

static void begin_storm(struct site *site)
{
	if (site->victim) {
		put(site->victim->dir, "brightness", "%u", site->victim->max * 15 / 16);
		inject(site->victim->chip, "open %u", site->victim->channel);
	}
	site->users[0] = keep_doing(site, write_frames, 15);
	site->users[1] = keep_doing(site, use_an_led, 15);
	site->users[2] = keep_doing(site, use_a_chip, 60);
	site->users[3] = keep_doing(site, strike, 80);
	site->users[4] = keep_doing(site, use_a_layer, 80);
}

/* This sets no level but those of the LEDs that had a trigger. */
static void calm(struct site *site)
{
	struct lamp *lamp = &site->lamp;

	for (size_t i = 0; i < COUNT_OF(site->users); i++)
		load_stop(site->users[i]);

	for (unsigned int i = 0; i < site->count; i++)
		put(site->leds[i]->dir, "trigger", "none");
	for_each_chip(chip, lamp)
		try_put(chip->dir, "effect", "none");
	put(lamp->dir, "mode", "run");

	put(lamp->wire, "noise_ppm", "0");
	inject_wire(lamp, "heal");
	inject_all(lamp, "power on");
	if (lamp_can(lamp, "can"))
		set_interface(lamp, true);
}

static bool is_mended(struct site *site)
{
	struct frame wanted;

	frame_read(&site->lamp, &wanted);
	if (site->victim)
		wanted.level[site->victim->index[0]] = KEEP;

	return pins_show(&site->lamp, &wanted, 0) && lamp_becomes(&site->lamp, "online", 0) &&
	       (!site->victim || gains(site->victim->dir, "faults_latched", "open", 0)) &&
	       no_violations(&site->lamp);
}

static void heal_victim(struct site *site)
{
	if (!site->victim)
		return;

	inject(site->victim->chip, "heal %u", site->victim->channel);
	if (!becomes(site->victim->dir, "faults", "none", MEND_MS))
		fail("%s has not healed", site->victim->dir);
	put(site->victim->dir, "faults_latched", "all");
}

static void find_leds(struct site *site)
{
	struct lamp *lamp = &site->lamp;
	glob_t found;

	if (glob(text("/sys/class/leds/%s.*", lamp->label), 0, NULL, &found))
		fail("%s has no LEDs", lamp->label);

	/* A few get all the attention, so that its kinds meet. */
	for (size_t i = 0; i < found.gl_pathc; i += 1 + found.gl_pathc / 24)
		site->leds[site->count++] = lamp_led_named(lamp, basename(found.gl_pathv[i]));
	globfree(&found);
	site->victim = lamp_can(lamp, "open") ? site->leds[0] : NULL;
}

/* Unbound, the lamps cost nothing while the time passes. */
static void open_car(void)
{
	for_each_site(site)
		if (!lamp_open_number(&site->lamp, site - sites))
			fail("the car lacks a lamp");

	if (!strcmp(getenv("LEDBUS_TIME") ?: "real", "simulated")) {
		for_each_site(site)
			lamp_unbind(&site->lamp);
		sleep_until(JIFFIES_WRAP - SECOND);
		for_each_site(site)
			lamp_bind(&site->lamp);
	}
	for_each_site(site)
		find_leds(site);
}

/* A soak ends after a simulated day, or when the file that LEDBUS_SOAK names appears. */
static bool goes_on(unsigned int storms)
{
	const char *stop = getenv("LEDBUS_SOAK");

	return stop ? now() < 24 * 3600 * SECOND && access(stop, F_OK) : storms < 3;
}

FIXTURE(car) {};
FIXTURE_SETUP(car)
{
	random_seed(1);
	open_car();
}

FIXTURE_TEARDOWN(car) {}

TEST_F_TIMEOUT(car, after_each_storm_the_pins_are_right_and_no_fault_is_lost, FOR_DAYS)
{
	unsigned int storms;

	for (storms = 0; goes_on(storms); storms++) {
		for_each_site(site)
			begin_storm(site);
		sleep_ms(random_below(STORM_MS));
		if (storms % 3 == 1 && exists("/sys/class/rtc", "rtc0"))
			suspend_for(2);
		sleep_ms(STORM_MS / 2);

		for_each_site(site)
			calm(site);
		sleep_ms(MEND_MS);

		for_each_site(site) {
			ASSERT_TRUE(is_mended(site))
				TH_LOG("%s, storm %u", site->lamp.label, storms);
		}
		for_each_site(site)
			heal_victim(site);
	}
	note("%u storms, until %lld s after boot", storms, now() / SECOND);
}

/* The first two leave no doubt about what caused a breach. */
static const struct {
	unsigned int strikes;
	unsigned int ms;
	bool suspend;
} weathers[] = {
	{ STORM_CHIPS | STORM_NEIGHBOUR, 2200 },
	{ STORM_ONE_WAY | STORM_NEIGHBOUR, 3400 },
	{ STORM_CHIPS | STORM_WIRE | STORM_NEIGHBOUR, 2000, true },
};

static void suspend_in_storms(struct storm **storms, unsigned int count)
{
	struct upset *upsets[LAMPS];

	for (unsigned int i = 0; i < count; i++)
		upsets[i] = storm_log(storms[i], UPSET_SUSPEND, NULL, "suspend");
	suspend_for(2);
	for (unsigned int i = 0; i < count; i++)
		upsets[i]->end = now();
}

/* The neighbour on CAN shares our controller, and the bench blames us for its collisions. */
static bool no_violations_of_ours(const struct lamp *lamp)
{
	if (lamp_can(lamp, "can") && shell("grep -qv collision: %s/violations", lamp->wire))
		violations_forget(lamp);
	return no_violations(lamp);
}

static bool weather_storm(unsigned int count, unsigned int number)
{
	const __auto_type weather = &weathers[number % COUNT_OF(weathers)];
	struct storm *storms[LAMPS];
	bool kept = true;

	for (unsigned int i = 0; i < count; i++)
		storms[i] = storm_prepare(&sites[i].lamp);
	for (unsigned int i = 0; i < count; i++)
		storm_begin(storms[i], weather->strikes | STORM_LAYERS);

	sleep_ms(weather->ms / 2);
	if (weather->suspend && exists("/sys/class/rtc", "rtc0"))
		suspend_in_storms(storms, count);
	sleep_ms(weather->ms / 2);

	for (unsigned int i = 0; i < count; i++)
		storm_calm(storms[i]);
	for (unsigned int i = 0; i < count; i++)
		storm_end(storms[i]);
	sleep_ms(MEND_MS + SETTLE_MS);

	for (unsigned int i = 0; i < count; i++) {
		kept &= storm_judge(storms[i]);
		kept &= lamp_becomes(&sites[i].lamp, "online", 0);
		kept &= no_violations_of_ours(&sites[i].lamp);
		storm_free(storms[i]);
	}
	return kept || note("That was storm %u.", number);
}

FIXTURE(lamps) {
	unsigned int count;
};

/* This case takes any board, so that a breach can be studied on one lamp. */
FIXTURE_SETUP(lamps)
{
	random_seed(1);
	while (self->count < LAMPS && lamp_open_number(&sites[self->count].lamp, self->count))
		ASSERT_TRUE(lamp_becomes(&sites[self->count++].lamp, "online", MEND_MS));
	ASSERT_GT(self->count, 0);
}

FIXTURE_TEARDOWN(lamps) {}

TEST_F_TIMEOUT(lamps, the_guarantees_hold_throughout_each_storm, FOR_DAYS)
{
	unsigned int storms;

	for (storms = 0; goes_on(storms); storms++)
		EXPECT_TRUE(weather_storm(self->count, storms));
	note("%u storms, until %lld s after boot", storms, now() / SECOND);
}

TEST_F(lamps, the_judge_finds_a_dark_moment_that_nothing_explains)
{
	struct storm *storm = storm_prepare(&sites->lamp);

	storm_begin(storm, 0);
	storm_calm(storm);
	storm_end(storm);
	ASSERT_TRUE(storm_judge(storm));

	inject(sites->lamp.chips, "brownout 2");
	sleep_ms(500);
	note("This breach is expected:");
	ASSERT_FALSE(storm_judge(storm));
}

TEST_HARNESS_MAIN
