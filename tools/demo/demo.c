// SPDX-License-Identifier: GPL-2.0
/*
 * The script of the demo, for the bench's car board.
 */
#include <string.h>

#include "lib/clock.h"
#include "lib/error.h"
#include "stage.h"

static void greeting(struct stage *stage)
{
	stage_say(stage, "Welcome: one animation on five buses, against one clock");
	stage_start(stage, "ledbus play welcome '*:white:*' '*:position-*' '*:rgb:*' --fps 30");
	stage_pause(stage, 600);

	stage_say(stage, "The brake light wins over the show, which goes on below it");
	stage_write(stage, "brake", "brightness", "255");
	stage_expect_light(stage, "tail.*:red:*", LIGHT_FULL, 1200);
	stage_snapshot(stage);
	stage_write(stage, "brake", "brightness", "0");
	stage_expect_light(stage, "*:brake-*", LIGHT_DARK, 0);
	stage_join(stage);
	stage_snapshot(stage);
	stage_run(stage, "ledbus set '*:beam-*' matrix '*:position-*' 30%");
}

static void turn_signal(struct stage *stage)
{
	stage_say(stage, "The running light is one LED, with members on two buses");
	stage_write(stage, "running-light", "brightness", "255");
	stage_expect_light(stage, "*:indicator-*", LIGHT_DIM, 1200);

	stage_say(stage, "A sweeping turn signal takes the indicators, front and rear in step");
	stage_start(stage, "ledbus play rainbow '*:rgb:*' --period 3200 --fps 20");
	stage_write(stage, "turn-signal", "trigger", "timer");
	for (unsigned int blink = 0; blink < 3; blink++) {
		stage_expect_light(stage, "*:indicator-*", LIGHT_FULL, 0);
		if (!blink)
			stage_snapshot(stage);
		stage_expect_light(stage, "*:indicator-*", LIGHT_DARK, 200);
	}

	stage_say(stage, "The turn signal ends, and the running light returns by itself");
	stage_write(stage, "turn-signal", "trigger", "none");
	stage_expect_light(stage, "*:indicator-*", LIGHT_DIM, 1200);
	stage_snapshot(stage);
	stage_join(stage);
	stage_write(stage, "running-light", "brightness", "0");
}

static void fades(struct stage *stage)
{
	stage_say(stage, "Fades: the chip does the work where it can, the driver where not");
	stage_run(stage, "ledbus fade '*:fog-*' '*:brake-*' 100% --time 1200ms --wait");
	stage_run(stage, "ledbus fade '*:cornering-*' '*:brake-*' off --time 1200ms --wait");
}

static void own_effects(struct stage *stage)
{
	stage_say(stage, "The chips' own engines: these move with no levels on the wire");
	stage_run(stage,
		  "ledbus effect --engine chip 'cabin.*:rgb:*' breathe period=1500 level=cyan");
	stage_run(stage, "ledbus effect headlamp.13 flow step_us=30000 after=8 repeat=forever");
	stage_remember_pins(stage);
	stage_expect_pins(stage, false);
	stage_pause(stage, 3000);
	stage_snapshot(stage);
	stage_run(stage, "ledbus effect headlamp.13 'cabin.*:rgb:*' none");
	stage_run(stage, "ledbus set 'cabin.*:rgb:*' amber");
}

static void broken_led(struct stage *stage)
{
	stage_say(stage, "An LED breaks, and 'ledbus watch' says which");
	stage_inject(stage, "headlamp/5", "open 7");
	stage_expect(stage, "beam-87: faults open");
	stage_mark(stage, "*:beam-87", "X");
	stage_pause(stage, 2000);
	stage_snapshot(stage);
	stage_inject(stage, "headlamp/5", "heal 7");
	stage_expect(stage, "beam-87: faults none");
	stage_mark(stage, "*:beam-87", "");
	stage_pause(stage, 800);
}

static void power_cut(struct stage *stage)
{
	stage_say(stage, "A chip loses its power, and the driver notices");
	stage_remember_pins(stage);
	stage_inject(stage, "headlamp/3", "power off");
	stage_expect(stage, "headlamp.3: offline");
	stage_expect_pins(stage, false);
	stage_pause(stage, 1500);
	stage_snapshot(stage);

	stage_say(stage, "The power returns, and the driver restores the chip by itself");
	stage_inject(stage, "headlamp/3", "power on");
	stage_expect(stage, "headlamp.3: online");
	stage_expect_pins(stage, true);
	stage_pause(stage, 1500);
	stage_snapshot(stage);

	stage_say(stage, "Every pin is as it was. 'make shell' lets you try it yourself");
	stage_pause(stage, 1500);
}

int main(int argc, char **argv)
{
	bool record = argc == 3 && !strcmp(argv[1], "--record");
	struct stage *stage;
	int status;

	if (argc > 1 && !record)
		return fail(STATUS_USAGE, "usage: ledbus-demo [--record FILE.svg]");
	stage = stage_open(record ? argv[2] : NULL, &status);
	if (!stage)
		return status;

	greeting(stage);
	turn_signal(stage);
	fades(stage);
	own_effects(stage);
	broken_led(stage);
	power_cut(stage);

	status = stage_close(stage);
	interrupts_pass_on();
	return status;
}
