// SPDX-License-Identifier: GPL-2.0
/*
 * Users' own programs on the AW9120, and with them the model's processor.
 *
 * boards: aw9120-1
 */
#include <fcntl.h>
#include <poll.h>

#include "fixture.h"

#define SAMPLES		"tools/selftests/aw9120"
#define EXAMPLE		"9f03 bf00 e080 3c20 c080 3c38 0002"
/* LD RA 7, ADDI RA 1, WDR RA R2, SETPWMI 0 99, END 0 0 */
#define COUNTING	"0807 2001 1c01 a063 3400"
#define CYCLE		31250
#define QUICK_POLL_MS	20

static bool processor_has(const struct lamp *lamp, const char *line)
{
	const char *all = get(debugfs(lamp), "processor");

	return strstr(all, line) || note("no '%s' in %s", line, all);
}

/* Up in 128 steps of 2 ms, down likewise after 512 ms, and again after 896 ms more */
TEST_F(lamp, the_datasheets_example_plays_to_the_cycle)
{
	const int64_t down = 512 * MS + CYCLE, period = 1408 * MS + 3 * CYCLE;
	struct history history;
	int64_t zero;

	put(LED(1), "brightness", "50");
	put(CHIP->dir, "program", EXAMPLE);
	put(CHIP->dir, "effect", "program channels=0");
	lamp_sync(LAMP);
	wire_forget(LAMP);
	sleep_ms(2 * 1408 - 100);
	EXPECT_EQ(0, words_written(LAMP));
	EXPECT_EQ(50, pin(CHIP, 1));

	history = pin_history(CHIP, 0);
	ASSERT_EQ(1 + 2 * 256, history.count);
	zero = history.samples[1].ns - 2 * MS;
	for (unsigned int i = 0; i < 2 * 256; i++) {
		unsigned int step = i % 128 + 1;
		bool falling = i / 128 % 2;

		ASSERT_EQ(falling ? 128 - step : step, history.samples[1 + i].level[0]);
		ASSERT_EQ(i / 256 * period + falling * down + step * 2 * MS,
			  history.samples[1 + i].ns - zero);
	}
}

TEST_F(lamp, all_27_instructions_do_their_work)
{
	ASSERT_EQ(0, shell("ledbus asm " SAMPLES "/every.asm >%s/program", CHIP->dir));
	put(CHIP->dir, "effect", "program stay=1");
	ASSERT_TRUE(becomes(CHIP->dir, "program_state", "ended", 500));

	EXPECT_STREQ("74 54 150 3 5 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
	EXPECT_TRUE(processor_has(LAMP, "PC 0x24\nRA 0x36\nRB 0x4a\nRC 0x03\nRD 0x01\n"));
	EXPECT_TRUE(processor_has(LAMP, "R8 0x40"));
	EXPECT_EQ(1, model_number(CHIP, "pin_fault"));

	/* Acknowledging the interrupt must not set it going again. */
	sleep_ms(3 * POLL_MS);
	EXPECT_EQ(0, pin(CHIP, 19));
	put(CHIP->dir, "program_state", "run");
	EXPECT_TRUE(pin_shows(CHIP, 19, 255, 2));
}

TEST_F(lamp, a_program_is_stepped_one_instruction_at_a_time)
{
	put(CHIP->dir, "program", COUNTING);
	put(CHIP->dir, "effect", "program channels=0 hold=1");
	EXPECT_TRUE(processor_has(LAMP, "PC 0x00"));
	EXPECT_STREQ("held", get(CHIP->dir, "program_state"));

	put(CHIP->dir, "program_state", "step");
	EXPECT_TRUE(processor_has(LAMP, "PC 0x01\nRA 0x07"));
	put(CHIP->dir, "program_state", "repeat");
	EXPECT_TRUE(processor_has(LAMP, "PC 0x01\nRA 0x08"));
	put(CHIP->dir, "program_state", "step");
	put(CHIP->dir, "program_state", "step");
	EXPECT_TRUE(processor_has(LAMP, "R2 0x09"));
	EXPECT_TRUE(stays(CHIP->dir, "program_state", "held", 2 * POLL_MS));
	EXPECT_EQ(0, pin(CHIP, 0));
	put(CHIP->dir, "program_state", "step");
	EXPECT_TRUE(pin_shows(CHIP, 0, 99, 1));

	put(CHIP->dir, "program_state", "step");
	EXPECT_STREQ("stopped", get(CHIP->dir, "program_state"));
	EXPECT_EQ(-ESRCH, try_put(CHIP->dir, "program_state", "step"));
	sleep_ms(2 * POLL_MS);
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));
	EXPECT_TRUE(processor_has(LAMP, "R2 0x09"));
}

TEST_F(lamp, a_held_program_goes_on_from_where_it_was)
{
	put(CHIP->dir, "program", EXAMPLE);
	put(CHIP->dir, "effect", "program");
	sleep_ms(100);
	put(CHIP->dir, "program_state", "hold");
	sleep_ms(2000);
	EXPECT_EQ(128, pin(CHIP, 0));
	EXPECT_STREQ("held", model_state(CHIP, "program"));

	put(CHIP->dir, "program_state", "run");
	EXPECT_TRUE(pin_shows(CHIP, 0, 0, 260));
}

TEST_F(lamp, a_held_program_goes_on_from_where_pcr_is_set)
{
	put(CHIP->dir, "program", "a063 a107");
	put(CHIP->dir, "effect", "program hold=1 stay=1");
	lamp_sync(LAMP);
	put(debugfs(LAMP), "register", "PCR 1");
	put(CHIP->dir, "program_state", "run");
	EXPECT_TRUE(pin_shows(CHIP, 1, 7, 1));
	EXPECT_TRUE(pin_went(CHIP, 0, "0"));
}

/* LD RA 0x05, WDR RA GMSK1, WDR RA GMSK2, WDR RA GMSK3, SETPWMI 0x1E 7 */
TEST_F(lamp, the_group_is_the_programs_channels_that_are_not_masked)
{
	put(CHIP->dir, "program", "0805 1c0d 1c0e 1c0f be07");
	put(CHIP->dir, "effect", "program channels=0-18 stay=1");
	ASSERT_TRUE(becomes(CHIP->dir, "program_state", "ended", 2 * POLL_MS));
	EXPECT_STREQ("0 7 0 7 7 7 7 7 0 7 0 7 0 7 0 7 7 7 7 0", get(CHIP->model, "outputs"));
}

/* SETPWMI 0 200, WAITI 1 20, and no END of its own */
TEST_F(lamp, the_end_wakes_poll_and_gives_the_channels_back)
{
	struct pollfd files[] = {
		{ open_in(CHIP->dir, "program_state", O_RDONLY), POLLPRI },
		{ open_in(CHIP->dir, "effect", O_RDONLY), POLLPRI },
	};
	char state[64];
	int64_t began;

	put(CHIP->dir, "program", "a0c8 3c14");
	put(CHIP->dir, "effect", "program channels=0");
	began = now();
	put(LED(0), "brightness", "7");
	ASSERT_TRUE(pin_shows(CHIP, 0, 200, 10));

	for (unsigned int i = 0; i < COUNT_OF(files); i++)
		ASSERT_GT(read(files[i].fd, state, sizeof(state)), 0);
	for (unsigned int i = 0; i < COUNT_OF(files); i++)
		ASSERT_EQ(1, poll(&files[i], 1, 1000));
	EXPECT_TRUE(within("the end, in ms", (now() - began) / MS, 320, 330 + POLL_MS));
	EXPECT_STREQ("stopped", get(CHIP->dir, "program_state"));
	EXPECT_STREQ("none", get(CHIP->dir, "effect"));
	EXPECT_TRUE(pin_shows(CHIP, 0, 7, 5));
}

TEST_F(lamp, a_program_comes_through_the_firmware_loader)
{
	put("/sys/module/firmware_class/parameters", "path", "/run");
	ASSERT_EQ(0, shell("ledbus asm " SAMPLES "/example.asm -o /run/example.bin"));
	ASSERT_EQ(0, shell("printf abc >/run/odd; head -c 514 /dev/zero >/run/long"));

	put(CHIP->dir, "program_firmware", "example.bin\n");
	EXPECT_EQ(-ENOENT, try_put(CHIP->dir, "program_firmware", "absent.bin"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "program_firmware", "../run/example.bin"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "program_firmware", "odd"));
	EXPECT_EQ(-EFBIG, try_put(CHIP->dir, "program_firmware", "long"));
	EXPECT_STREQ("9f03\nbf00\ne080\n3c20\nc080\n3c38\n0002", get(CHIP->dir, "program"));

	put(CHIP->dir, "effect", "program");
	EXPECT_TRUE(pin_shows(CHIP, 0, 128, 300));
}

TEST_F(lamp, all_256_words_can_be_used)
{
	char words[257 * 5 + 1];

	for (unsigned int i = 0; i < 257; i++)
		sprintf(words + 5 * i, "%04x\n", i == 255 ? 0x3400 : 0xa000 + i % 256);
	EXPECT_EQ(-EFBIG, try_put(CHIP->dir, "program", "%s", words));

	put(CHIP->dir, "program", "%.*s", 256 * 5, words);
	put(CHIP->dir, "effect", "program start=200 stay=1");
	ASSERT_TRUE(becomes(CHIP->dir, "program_state", "ended", 500));
	EXPECT_EQ(1 + 55, pin_history(CHIP, 0).count);
	EXPECT_EQ(254, pin(CHIP, 0));
}

TEST_F(lamp, a_wrong_program_is_refused_with_its_cause_and_the_old_one_stays)
{
	static const char *const wrong[][2] = {
		{ "\n", "it is empty" },
		{ "0100 10", "word 1 is not four hex digits" },
		{ "01000", "word 0 is not four hex digits" },
		{ "0100 0200", "word 1, 0200, is no instruction" },
		{ "0002", "jumps beyond the program's end" },
		{ "b400", "names a channel that does not exist" },
	};

	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "program"));
	EXPECT_TRUE(klog_has("there is no program"));

	put(CHIP->dir, "program", "A0ff\r\n0001\r\n");
	for (unsigned int i = 0; i < COUNT_OF(wrong); i++) {
		EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "program", "%s", wrong[i][0]));
		EXPECT_TRUE(klog_has(wrong[i][1]));
	}
	EXPECT_STREQ("a0ff\n0001", get(CHIP->dir, "program"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "program start=2"));
}

TEST_F(lamp, programs_and_patterns_take_turns)
{
	put(CHIP->dir, "program", EXAMPLE);
	put(LED(1), "trigger", "timer");
	lamp_sync(LAMP);
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "program channels=0"));
	EXPECT_TRUE(klog_has("the processor plays blinks or patterns"));

	put(LED(1), "trigger", "none");
	put(CHIP->dir, "effect", "program channels=0");
	EXPECT_EQ(-EBUSY, try_put(CHIP->dir, "program", COUNTING));
	put(LED(1), "trigger", "timer");
	put(LED(2), "engine_choice", "chip");
	put(LED(2), "trigger", "pattern");
	EXPECT_EQ(-EINVAL, try_put(LED(2), "hw_pattern", "0 500 255 500"));
	EXPECT_TRUE(klog_has("the chip runs a user's program"));

	EXPECT_TRUE(pin_shows(CHIP, 0, 128, 300));
	EXPECT_EQ(255, pin(CHIP, 1));
	EXPECT_TRUE(pin_shows(CHIP, 1, 0, 300));
}

TEST_F(lamp, a_program_begins_anew_after_a_reset_and_after_standby)
{
	put(CHIP->dir, "program", EXAMPLE);
	put(CHIP->dir, "effect", "program channels=0");
	ASSERT_TRUE(pin_shows(CHIP, 0, 128, 300));

	inject(CHIP, "brownout 2");
	ASSERT_TRUE(pin_shows(CHIP, 0, 0, 1));
	EXPECT_TRUE(pin_shows(CHIP, 0, 128, 400));

	put(LAMP->dir, "mode", "standby");
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));
	EXPECT_EQ(-EIO, try_put(CHIP->dir, "program_state", "hold"));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 0, 128, 300));

	put(CHIP->dir, "effect", "none");
	EXPECT_TRUE(pin_shows(CHIP, 0, 0, 5));
	EXPECT_STREQ("stopped", model_state(CHIP, "program"));
}

/* A reset clears RUNMD, as an END does. */
TEST_F(lamp, a_reset_before_the_next_poll_does_not_pass_for_the_end)
{
	put(CHIP->dir, "program", EXAMPLE);
	put(CHIP->dir, "effect", "program channels=0");
	ASSERT_TRUE(pin_shows(CHIP, 0, 128, 300));

	postpone_poll(LAMP, POLL_MS);
	inject(CHIP, "brownout 2");
	sleep_ms(20);
	EXPECT_EQ(-EIO, try_put(CHIP->dir, "program_state", "hold"));
	EXPECT_TRUE(pin_shows(CHIP, 0, 128, 400));
	EXPECT_STREQ("running", get(CHIP->dir, "program_state"));
}

TEST_F(lamp, an_end_before_the_next_poll_does_not_pass_for_a_hold)
{
	put(CHIP->dir, "program", COUNTING);
	postpone_poll(LAMP, POLL_MS);
	put(CHIP->dir, "effect", "program channels=0");
	ASSERT_TRUE(pin_shows(CHIP, 0, 99, 20));
	sleep_ms(1);

	EXPECT_EQ(-ESRCH, try_put(CHIP->dir, "program_state", "hold"));
	EXPECT_TRUE(pin_shows(CHIP, 0, 0, 5));
}

TEST_F(lamp, limp_home_takes_the_channels_from_a_program)
{
	put(CHIP->dir, "program", "a063 0001");
	put(CHIP->dir, "effect", "program channels=0");
	ASSERT_TRUE(pin_shows(CHIP, 0, 99, 20));

	put(LAMP->dir, "mode", "limp-home");
	EXPECT_EQ(0, pin(CHIP, 0));
	EXPECT_EQ(-EIO, try_put(CHIP->dir, "program_state", "hold"));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 0, 99, 30));
}

/* Both requests wait behind a stalled command, and are then served with no frame between them. */
TEST_F(lamp, a_step_right_behind_the_start_finds_the_program_loaded)
{
	put(CHIP->dir, "program", "a063");
	postpone_poll(LAMP, 1000);
	inject_wire(LAMP, "stall host 200000");
	put(LED(1), "brightness", "1");

	EXPECT_EQ(0, shell("cd %s; echo program channels=0 hold=1 >effect & sleep 0.05; %s",
			   CHIP->dir, "echo step >program_state"));
	EXPECT_TRUE(pin_shows(CHIP, 0, 99, 1));
}

/* Plays a program from standby and back, and tells whether it set its levels and ended. */
static bool plays_through(struct lamp *lamp, const char *mishap)
{
	const struct frame wanted = { { 10, 20, 30 } };
	struct chip *chip = lamp->chips;
	bool played;

	postpone_poll(lamp, QUICK_POLL_MS);
	wire_forget(lamp);
	inject_wire(lamp, "%s", mishap);
	put(chip->dir, "effect", "program stay=1");
	sleep_ms(3 * QUICK_POLL_MS);
	played = pins_show(lamp, &wanted, 0) && becomes(chip->dir, "program_state", "ended", 0);

	put(chip->dir, "effect", "none");
	sleep_ms(2 * QUICK_POLL_MS);
	return played || note("after '%s'", mishap);
}

/* WDATA is one bit from WADDR and from SADDR. Words that are alike can hide the damage. */
TEST_F(lamp, a_program_plays_whichever_write_goes_to_the_wrong_register)
{
	struct write writes[20];

	put(CHIP->dir, "program", "a00a a114 a00a a21e");
	ASSERT_TRUE(plays_through(LAMP, "heal"));
	ASSERT_GE(find_writes(LAMP, writes, COUNT_OF(writes)), COUNT_OF(writes));

	for (unsigned int i = 0; i < COUNT_OF(writes); i++) {
		EXPECT_TRUE(plays_through(LAMP, text("flip host 01 %u", writes[i].place)));
		EXPECT_TRUE(plays_through(LAMP, text("flip host 20 %u", writes[i].place)));
	}
}

TEST_HARNESS_MAIN
